"""`make check-ports`: other Pds, compilers and flags. Each build has its own copy of the tree."""
import os
import re
import shutil
import sys

import numpy as np
import pytest

from harness import Canvas, error_db, read_wav
from places import ROOT
from porting import SCORE, build, debian, run

CORE_TESTS = sorted(f"build/unit/{test.stem}" for test in (ROOT / "tests/unit").glob("test_*.c"))
# These Pds come without their GUI. `make check-gui` tests the windows in the newer one.
NO_WINDOWS = "PYTESTFLAGS=--ignore-glob=*_window.py"


def render(tree, pd, folder):
    run(tree / "examples/batch/jianpu", "render", SCORE, folder / "out.wav", "--timbre", "piano",
        "--room", 1000, PD=str(pd))
    return read_wav(folder / "out.wav")[0]


def assert_renders_as_here(tree, pd, folder):
    difference = error_db(render(tree, pd, folder), render(ROOT, "pd", folder))
    print(f"difference: {difference:.1f} dB")
    assert difference < -60


@pytest.fixture(scope="module")
def newer_pd():
    here = run("dpkg", "--print-architecture").decode().strip()
    return debian("pd-0.55", "bookworm-backports", here,
                  "puredata-core puredata64-core puredata-dev libpd0")


def test_the_same_binaries_in_a_newer_pd(newer_pd, tmp_path):
    assert_renders_as_here(ROOT, newer_pd / "bin/puredata", tmp_path)
    print(run("make", "-s", "check", NO_WINDOWS,
              PD=str(newer_pd / "bin/puredata")).decode()[-2000:])


def test_double_precision(newer_pd, tmp_path):
    pd = newer_pd / "bin/puredata64"
    tree = build("double", "floatsize=64", "check", NO_WINDOWS, PD=str(pd))
    assert_renders_as_here(tree, pd, tmp_path)


def test_double_precision_with_a_newer_builder(newer_pd, tmp_path):
    builder = debian("builder-0.7", "trixie", "amd64", "pd-lib-builder") / "share/pd-lib-builder"
    tree = build("newer-builder", "floatsize=64", f"PDLIBBUILDER_DIR={builder}")
    assert_renders_as_here(tree, newer_pd / "bin/puredata64", tmp_path)


def test_a_packagers_flags_and_destdir(tmp_path):
    tree = build("packaged", "CFLAGS=-O2 -g -ffast-math -fstack-protector-strong",
                 "CPPFLAGS=-D_FORTIFY_SOURCE=2", "LDFLAGS=-Wl,-z,relro", "check")
    run("make", "-s", "install", f"DESTDIR={tmp_path}", "prefix=/usr",
        "pkglibdir=/usr/lib/pd/extra", cwd=tree)
    assert os.readlink(tmp_path / "usr/bin/jianpu") == "/usr/lib/pd/extra/jianpu/jianpu"
    assert (tmp_path / "usr/lib/pd/extra/jianpu/jp.score.pd_linux").exists()
    assert (tmp_path / "usr/share/man/man1/jianpu.1").exists()


def assert_plays_in_libpd(newer_pd, library, tmp_path):
    patch = Canvas()
    score = patch.obj(f"jp.score {SCORE.name}", patch.msg("play; pd dsp 1", patch.obj("loadbang")))
    patch.obj("dac~ 1", patch.obj("jp.synth~", score))
    (tmp_path / "tune.pd").write_text(patch.text())
    shutil.copy(SCORE, tmp_path)
    played = np.frombuffer(run(sys.executable, "tests/ports/libpd_host.py",
                               next(newer_pd.glob("lib/*/libpd.so.0")), library,
                               tmp_path / "tune.pd", 10), "f4")
    run("examples/batch/jianpu", "render", SCORE, tmp_path / "out.wav", "--dry")
    expected = read_wav(tmp_path / "out.wav")[0][:len(played), 0]
    assert error_db(played * abs(expected).max() / abs(played).max(), expected) < -60


def test_libpd(newer_pd, tmp_path):
    assert_plays_in_libpd(newer_pd, ROOT / "jianpu.pd_linux", tmp_path)


def test_the_cores_on_arm():
    usr = debian("arm64-cmocka", "bookworm", "arm64",
                 "libc6 libcmocka0 libcmocka-dev libkissfft-float131 libkissfft-dev "
                 "libexpat1-dev zlib1g-dev")
    libraries = usr / "lib/aarch64-linux-gnu"
    # The sanitizers' shadow memory does not fit qemu-user.
    tree = build("arm", "PLATFORM=aarch64-linux-gnu", f"sanitizers=-O2 -L{libraries}", "all",
                 f"XML_CFLAGS=-idirafter {usr}/include -idirafter {usr}/include/aarch64-linux-gnu",
                 f"XML_LIBS={libraries}/libexpat.a {libraries}/libz.a -Wl,--exclude-libs,ALL",
                 *CORE_TESTS)
    for program in CORE_TESTS:
        output = run("qemu-aarch64", "-L", usr.parent, program, cwd=tree)
        assert b"[       OK ]" in output
    assert b"fmla" in run("aarch64-linux-gnu-objdump", "-d", tree / "jp.synth~.pd_linux")


def test_the_instructions_for_compiling_into_libpd(newer_pd, tmp_path):
    page = (ROOT / "docs/building.md").read_text()
    [commands] = re.findall(r"```sh\n([^`]*libjianpu[^`]*)```", page)
    tree = build("embedded", "clean")
    run("sh", "-ec", commands, cwd=tree)
    assert_plays_in_libpd(newer_pd, tree / "libjianpu.so", tmp_path)
