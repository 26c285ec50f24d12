"""Runs each cmocka program: the cores, without Pd, under ASan and UBSan."""
import subprocess

import pytest

from places import ROOT

PROGRAMS = sorted(source.stem for source in (ROOT / "tests/unit").glob("test_*.c"))


@pytest.mark.parametrize("program", PROGRAMS)
def test_core(program):
    done = subprocess.run([ROOT / "build/unit" / program], cwd=ROOT, timeout=300, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    assert done.returncode == 0 and "[  PASSED  ]" in done.stdout, done.stdout
