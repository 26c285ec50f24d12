"""`make dist`, unpacked as deken would."""
import hashlib
import re
import subprocess
import tarfile
import zipfile

from harness import read_wav
from places import ROOT


def test_the_deken_package_renders_a_tune(tmp_path):
    subprocess.run(["make", "-s", "dist"], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    [package] = (ROOT / "build/dist").glob("*.dek")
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
    needed = [*ROOT.glob("externals/**/*.[ch]"), *ROOT.glob("mk/**/*.mk"), ROOT / "Makefile"]
    assert {str(path.relative_to(ROOT)) for path in needed} <= archived
