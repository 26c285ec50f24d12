"""Replays what `make fuzz` has found, and its seeds, under the sanitizers."""
import subprocess

import pytest

from places import ROOT

FUZZ = ROOT / "tests/fuzz"
TARGETS = sorted(source.stem.removeprefix("fuzz_") for source in FUZZ.glob("fuzz_*.c"))


@pytest.mark.parametrize("target", TARGETS)
def test_replay(target):
    folders = [FUZZ / "findings" / target, FUZZ / "seeds", ROOT / "examples/scores"]
    files = [str(path) for folder in folders for path in sorted(folder.glob("*"))]
    done = subprocess.run([ROOT / "build/replay" / target, *files], timeout=300,
                          capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout[-200:] + done.stderr
    assert done.stdout.splitlines() == files
