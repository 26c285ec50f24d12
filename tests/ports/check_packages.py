"""`make check-ports`: the packages of `make dist-all`, unzipped and used as their users would."""
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import binaries
from harness import Patch, error_db, read_wav
from places import ROOT
from porting import PORTS, SCORE, build, debian, run

ZIG = os.environ.get("ZIG", "zig")
MAX_KEY2FREQ_BYTES = 150_000
MINGW = "x86_64-w64-mingw32"
PD_PACKAGES = "libc6 libgcc-s1 libasound2 libdb5.3 libjack0 libportaudio2 puredata-core"
RENDERS = [["--timbre", "piano", "--room", 1000], ["--timbre", "mellow", "--dry"]]
# Wine starts Pd slowly, so this is a choice: each object, and all that touches files and names.
WINE_TESTS = [ROOT / f"tests/pd/test_{name}.py" for name in """
    adsr harmonic keys key2freq_signal reverb synth analyze_tools transcribe record score_loading
    score_encodings writing_files""".split()]
NOT_FOR_WINE = [
    "test_a_link", "test_a_full_disk", "test_a_crash", "test_the_longest_name",  # POSIX only
    "test_limits_are_refused",  # Wine cannot start in so little address space.
    "test_a_tilde",  # Wine hides HOME.
    "test_encodings_line_ends", "test_song_texts", "hkscs"]  # Wine lacks these code pages.


def unzip(port, folder, name="简谱 库"):
    [package] = (ROOT / "build/dist").glob(f"*({port}-32)*.dek")
    zipfile.ZipFile(package).extractall(folder / name)
    return folder / name / "jianpu"


def assert_renders_as_here(command, folder, floatsize=32, **env):
    """A double-precision Pd rounds its messages otherwise, so it cannot come as near."""
    shutil.copy(SCORE, folder / "曲 谱.jly")
    for options in RENDERS:
        options = [*options, "--bits", 32]
        run(ROOT / "cli/jianpu", "render", SCORE, folder / "here.wav", *options)
        run(*command, "render", "曲 谱.jly", "声 音.wav", *options, cwd=folder, **env)
        difference = error_db(read_wav(folder / "声 音.wav")[0], read_wav(folder / "here.wav")[0])
        print(f"difference: {difference:.1f} dB")
        assert difference < (-100 if floatsize == 32 else -60)


@pytest.mark.parametrize("name", ["Linux-amd64", "Linux-arm64", "Linux-armv7", "Windows-amd64",
                                  "Darwin-amd64", "Darwin-arm64"])
def test_a_package_is_whole_and_needs_only_its_system_and_pd(name, tmp_path):
    port = PORTS / "release" / name
    assert not list(binaries.port_faults(port, ZIG))
    sizes = [file.stat().st_size for file in port.glob("lib/jp.key2freq.*")]
    assert len(sizes) == 2 and max(sizes) < MAX_KEY2FREQ_BYTES  # one for each precision
    library = unzip(name, tmp_path)
    for file in [*port.glob("lib/*"), *ROOT.glob("abstractions/*"), *ROOT.glob("help/*.pd")]:
        assert (library / file.name).read_bytes() == file.read_bytes()
    assert (library / ("jianpu.exe" if "Windows" in name else "bin/jianpu")).is_file()


def test_the_macos_check_finds_an_unknown_name_and_a_changed_byte(tmp_path):
    (tmp_path / "bad.c").write_text("void absent(void); void setup(void) { absent(); }")
    binary = tmp_path / "bad.pd_darwin"
    run(ZIG, "cc", "-target", "aarch64-macos.11.0", "-O3", "-shared", "-undefined",
        "dynamic_lookup", tmp_path / "bad.c", "-o", binary)
    assert list(binaries.macos_faults(binary, ZIG)) == ["needs _absent"]
    binary.write_bytes(binary.read_bytes().replace(b"_setup", b"_setuq"))
    assert "signature" in list(binaries.macos_faults(binary, ZIG))[-1]


@pytest.mark.parametrize("floatsize", [32, 64])
@pytest.mark.parametrize("port, architecture, qemu", [
    ("Linux-amd64", "amd64", ""), ("Linux-arm64", "arm64", "qemu-aarch64"),
    ("Linux-armv7", "armhf", "qemu-arm")])
def test_a_linux_package_renders(port, architecture, qemu, floatsize, tmp_path):
    usr = debian(architecture, "bookworm", architecture, PD_PACKAGES)
    real_pd = usr / "bin/puredata"
    if floatsize == 64:
        real_pd = debian(f"{architecture}-double", "bookworm-backports", architecture,
                         "puredata64-core") / "bin/puredata64"
    pd, program = tmp_path / "pd", unzip(port, tmp_path) / "bin/jianpu"
    pd.write_text(f'#!/bin/sh\nexec {qemu} "{real_pd}" "$@"\n')
    pd.chmod(0o755)
    if qemu:
        program.chmod(0o755)  # The launcher would do this.
    command = [qemu, program] if qemu else ["sh", program.parents[1] / "jianpu"]
    assert_renders_as_here(command, tmp_path, floatsize, PD=str(pd), QEMU_LD_PREFIX=str(usr.parent))


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """The environment for Wine, with Pd where its installer puts it, and the package unzipped."""
    if not (PORTS / "windows-pd/bin/pd.com").exists():
        run("sh", "tools/build-windows-pd.sh", PORTS / "windows-pd")
    pd = PORTS / "wine/drive_c/Program Files/Pd"
    # By itself, Pd on Windows loads no object from a folder with a Chinese name.
    library = unzip("Windows-amd64", tmp_path_factory.mktemp("windows"), "my externals")
    env = dict(WINEPREFIX=str(PORTS / "wine"), WINEDEBUG="-all", LC_ALL="C.UTF-8",
               WINEDLLOVERRIDES="winealsa.drv,winepulse.drv=",  # They print among Pd's lines.
               WINDOWS_PD=str(pd / "bin/pd.com"), WINDOWS_LIBRARY=str(library))
    apart = dict(env={**os.environ, **env}, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    subprocess.run(["wineboot"], **apart)
    shutil.copytree(PORTS / "windows-pd", pd, dirs_exist_ok=True)
    # An idle Pd keeps Wine's services up. Else each test would start them, and wait for them to
    # let go of its pipes.
    idle = subprocess.Popen(["wine", pd / "bin/pd.com", "-nogui", "-noaudio", "-nomidi"], **apart)
    run(f"{MINGW}-gcc", "-shared", f"-I{pd}/src", "tests/pd/probe.c", pd / "bin/pd.dll",
        "-o", "build/probe/probe.dll")
    yield env
    run("wineserver", "-k", **env)
    idle.wait()


def windows_command(folder):
    return ["wine", unzip("Windows-amd64", folder) / "jianpu.exe"]


def test_the_windows_package_finds_pd_and_renders(wine, tmp_path):
    assert_renders_as_here(windows_command(tmp_path), tmp_path, **wine)


def test_the_windows_package_renders_in_double_precision(wine, tmp_path):
    """Debian 12's source of Pd does not yet know the ending of such binaries, so they lose it."""
    pd = PORTS / "windows-pd64/bin/pd.com"
    if not pd.exists():
        run("sh", "tools/build-windows-pd.sh", pd.parents[1], 64)
    command = windows_command(tmp_path)
    for binary in command[1].parent.glob("*.windows-amd64-64.dll"):
        binary.replace(str(binary).replace(".windows-amd64-64", ""))
    assert_renders_as_here(command, tmp_path, 64, PD=f"Z:{pd}", **wine)


def test_the_windows_command_takes_drive_letters_and_code_pages(wine, tmp_path):
    (tmp_path / "谱.jly").write_bytes("title=茉莉花\n1=C\n4/4\n1 2 3 4\n".encode("gbk"))
    (tmp_path / "新.jly").write_text("to be replaced")
    folder = "Z:" + str(tmp_path).replace("/", "\\")
    run(*windows_command(tmp_path), "convert", f"{folder}\\谱.jly", f"{folder}\\新.jly", **wine)
    run(ROOT / "cli/jianpu", "convert", tmp_path / "谱.jly", tmp_path / "here.jly")
    assert "茉莉花" in (tmp_path / "新.jly").read_text()
    assert (tmp_path / "新.jly").read_bytes() == (tmp_path / "here.jly").read_bytes()


def test_a_take_replaces_a_file_that_is_open_in_the_windows_pd(wine, tmp_path, monkeypatch):
    monkeypatch.setattr("harness.PD", ROOT / "tests/ports/wine-pd.sh")
    patch = Patch()
    patch.files["take.wav"] = "an older take"
    patch.at(0, patch.obj("file handle"), f"open {tmp_path}/take.wav")
    recorder = patch.obj("jp.record~", patch.obj("sig~ 0.5"))
    patch.at(0, recorder, "open take.wav, start")
    patch.at(10, recorder, "stop")
    patch.run(20, folder=tmp_path, env=wine)
    assert read_wav(tmp_path / "take.wav")[0][:, 0] == pytest.approx([0.5] * 480, abs=1e-4)
    assert not list(tmp_path.glob("*.part"))


def test_the_objects_in_the_windows_pd(wine):
    """One at a time: a Windows Pd skips its -lib if it finds another that is starting."""
    choice = " and ".join(f"not {name}" for name in NOT_FOR_WINE)
    print(run(sys.executable, "-m", "pytest", "-k", choice, *WINE_TESTS,
              PD=str(ROOT / "tests/ports/wine-pd.sh"), **wine).decode()[-2000:])


def test_a_plain_make_for_windows(wine, tmp_path):
    # Debian has no expat for Windows, so the port lends its own, and its zlib.
    libraries = (PORTS / "release/Windows-amd64/32/build/ports/sources").rglob("*.o")
    tree = build("mingw", f"PLATFORM={MINGW}", f"PDDIR={PORTS}/windows-pd",
                 f"XML_CFLAGS=-I{PORTS}/sources/expat/expat/lib -I{PORTS}/sources/zlib",
                 f"XML_LIBS={' '.join(map(str, libraries))}")
    run(f"{MINGW}-strip", tree / "jp.key2freq.dll")  # as `make install` does on Windows
    assert (tree / "jp.key2freq.dll").stat().st_size < MAX_KEY2FREQ_BYTES
    assert_renders_as_here(["wine", tree / "build/bin/jianpu.exe"], tmp_path, **wine)


def test_the_workflow():
    actionlint = shutil.which("actionlint", path=f"{ROOT}/build/tools/bin:{os.environ['PATH']}")
    if not actionlint:
        pytest.skip("actionlint is not installed")
    run(actionlint, *ROOT.glob(".github/workflows/*.yml"))
