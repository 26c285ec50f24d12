"""`make dist`, unpacked as deken would."""
import hashlib
import re
import subprocess
import tarfile
import zipfile

import pytest

from harness import read_wav
from places import ROOT


def test_the_deken_package_renders_a_tune(tmp_path):
    subprocess.run(["make", "-s", "dist", "dist.folder=build/test-dist"], cwd=ROOT, check=True,
                   stdout=subprocess.DEVNULL)
    [package] = (ROOT / "build/test-dist").glob("*.dek")
    assert re.fullmatch(r"jianpu\[v[0-9.]+\]\(Linux-\w+-(32|64)\)\(Sources\)\.dek", package.name)
    assert (package.with_suffix(".dek.sha256").read_text().strip()
            == hashlib.sha256(package.read_bytes()).hexdigest())
    listed = dict(line.split("\t") for line in package.with_suffix(".dek.txt").open())
    objects = [*ROOT.glob("externals/jp.*.c"), *ROOT.glob("abstractions/*.pd")]
    assert set(listed) == {source.stem for source in objects}

    zipfile.ZipFile(package).extractall(tmp_path)
    assert [top.name for top in tmp_path.iterdir()] == ["jianpu"]
    assert (tmp_path / "jianpu/jp.out~.pd").is_file()
    subprocess.run(["sh", "jianpu", "render", "examples/scores/jasmine.jly", "../out.wav"],
                   cwd=tmp_path / "jianpu", check=True, timeout=60)
    assert abs(read_wav(tmp_path / "out.wav")[0]).max() > 0.1

    [sources] = (tmp_path / "jianpu").glob("*.tar.gz")
    archived = {name.split("/", 1)[-1] for name in tarfile.open(sources).getnames()}
    needed = [*ROOT.glob("externals/**/*.[ch]"), *ROOT.glob("mk/**/*.*"), ROOT / "Makefile"]
    assert {str(path.relative_to(ROOT)) for path in needed} <= archived


@pytest.mark.parametrize("triplet, floatsize, flavour, extension", [
    ("x86_64-unknown-freebsd14.0", 32, "FreeBSD-amd64-32", "so"),
    ("x86_64-w64-windows-gnu", 32, "Windows-amd64-32", "dll"),
    ("x86_64-w64-mingw32", 64, "Windows-amd64-64", "windows-amd64-64.dll"),
    ("arm64-apple-darwin23.1.0", 32, "Darwin-arm64-32", "pd_darwin"),
    ("aarch64-linux-gnu", 64, "Linux-arm64-64", "linux-arm64-64.so"),
    ("armv7l-unknown-linux-gnueabihf", 32, "Linux-armv7-32", "pd_linux")])
def test_a_build_is_named_for_its_compiler(tmp_path, triplet, floatsize, flavour, extension):
    for name in "Makefile", "mk":
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "cc").write_text(f"echo {triplet}")
    printed = subprocess.run(["make", "-s", "CC=sh cc", f"floatsize={floatsize}", "name",
                              "--eval=.DEFAULT_GOAL = all\nname:;@echo $(flavour) $(extension)"],
                             cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert printed.split()[-2:] == [flavour, extension]
