"""binaries.py ZIG PORT_FOLDER...: checks that each binary asks its system and Pd only for what they
have. A linker does not: it leaves any unknown name in an object for Pd to supply."""
import hashlib
import re
import struct
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MAX_GLIBC = (2, 28)
LINUX_LIBRARIES = r"lib(c|m|dl|pthread)\.so\.\d|ld-linux.*"
WINDOWS_LIBRARIES = r"(?i)(kernel32|shell32|advapi32|msvcrt)\.dll"
MACOS_LIBRARIES = {"/usr/lib/libSystem.B.dylib", "/usr/lib/libiconv.2.dylib"}


def output(*command):
    return subprocess.check_output(command, text=True)


def pd_exports(binary):
    """The command runs outside Pd, so it may use none."""
    is_command = binary.parent.name == "bin"
    return set() if is_command else set((ROOT / "build/ports/pd-exports").read_text().split())


def linux_faults(binary, zig):
    for library in re.findall(r"NEEDED +(\S+)", output("llvm-objdump", "-p", binary)):
        if not re.fullmatch(LINUX_LIBRARIES, library):
            yield f"needs {library}"
    from_pd = pd_exports(binary)
    for name in re.findall(r" U (\S+)", output("llvm-nm", "-Du", binary)):
        version = re.search(r"@GLIBC_(\d+)\.(\d+)", name)
        if tuple(map(int, version.groups())) > MAX_GLIBC if version else name not in from_pd:
            yield f"needs {name}"


def windows_faults(binary, zig):
    """Here the linker has already refused every unknown name."""
    pd = "pd64.dll" if binary.name.endswith("-64.dll") else "pd.dll"
    for library in re.findall(r"DLL Name: (\S+)", output("llvm-objdump", "-p", binary)):
        if not (re.fullmatch(WINDOWS_LIBRARIES, library) or library == pd and pd_exports(binary)):
            yield f"needs {library}"


def macos_exports(zig):
    library = Path(re.search(r'lib_dir\W+"(.*)"', output(zig, "env"))[1])
    stubs = (library / "libc/darwin/libSystem.tbd", ROOT / "mk/ports/libiconv.tbd")
    lists = re.findall(r"symbols: +\[(.*?)\]", "".join(map(Path.read_text, stubs)), re.DOTALL)
    return set(re.findall(r"[\w$]+", " ".join(lists)))


def is_signed(binary, headers):
    """Whether the code directory holds the true SHA-256 of every page before the signature."""
    found = re.search(r"LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)", headers)
    if not found:
        return False
    data, start = binary.read_bytes(), int(found[1])
    directory = data[start + struct.unpack_from(">I", data, start + 16)[0]:]
    magic, hashes, signed_size, page_bits = struct.unpack_from(">I12xI12xI3xB", directory)
    pages = (data[at:min(at + (1 << page_bits), start)] for at in range(0, start, 1 << page_bits))
    expected = b"".join(hashlib.sha256(page).digest() for page in pages)
    return magic == 0xfade0c02 and signed_size == start and directory.startswith(expected, hashes)


def macos_faults(binary, zig):
    headers = output("llvm-objdump", "--macho", "-p", binary)
    for library in re.findall(r"LC_LOAD_DYLIB\s+cmdsize \d+\s+name (\S+)", headers):
        if library not in MACOS_LIBRARIES:
            yield f"needs {library}"
    known = macos_exports(zig) | {f"_{name}" for name in pd_exports(binary)}
    for name in set(output("llvm-nm", "-u", binary).split()) - known:
        yield f"needs {name}"
    if "ARM64" in headers and not is_signed(binary, headers):
        yield "has no valid signature, which Apple's ARM machines demand"


FAULTS = {"Linux": linux_faults, "Windows": windows_faults, "Darwin": macos_faults}


def port_faults(folder, zig):
    binaries = [*folder.glob("lib/*"), *folder.glob("bin/jianpu"), *folder.glob("bin/*.exe")]
    for name in ["jianpu", *(source.stem for source in ROOT.glob("externals/jp.*.c"))]:
        if not any(folder.glob(f"lib/{name}.*")):
            yield f"{folder} lacks {name}"
    for binary in binaries:
        for fault in FAULTS[folder.name.split("-")[0]](binary, zig):
            yield f"{binary} {fault}"


if __name__ == "__main__":
    faults = [fault for port in sys.argv[2:] for fault in port_faults(Path(port), sys.argv[1])]
    sys.exit("\n".join(faults) or 0)
