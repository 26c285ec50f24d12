"""The jianpu command."""
from __future__ import annotations

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from places import ROOT
from rows import Row, at_least, at_most

COMMAND = ROOT / "cli/jianpu"
DUET = "4=100 R15{ q1 q3 q5 q1' 6 5 | 4 2 5 - } NextPart R15{ 1, 5, 4, 1, | 2, 4, 5, - }"
SCORES, RUNS = 8, 3


def bench_jobs() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scores = [folder / f"{number}.jly" for number in range(SCORES)]
        for score in scores:
            score.write_text(DUET)

        def seconds(jobs: int) -> float:
            start = time.perf_counter()
            subprocess.run([COMMAND, "render", *scores, "--into", folder / str(jobs), "--jobs",
                            str(jobs), "--timbre", "piano", "--room", "1200"], check=True)
            return time.perf_counter() - start
        one, two = map(min, zip(*[(seconds(1), seconds(2)) for _ in range(RUNS)]))
        renders = [path.read_bytes() for path in folder.glob("*/*.wav")]
        assert len(renders) == 2 * SCORES and len(set(renders)) == 1 and any(renders[0][44:])
    yield at_least(f"Speed of rendering {SCORES} scores with two jobs, relative to one", one / two,
                   "times", 1.7)


def peak_mb(*words: str | Path) -> float:
    """The peak of the command or of its Pd. The command frees a sound before it starts Pd."""
    process = subprocess.Popen([COMMAND, *words], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_maxrss * 1024 / 1e6


def bench_memory() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        sound = Path(name) / "long.wav"
        subprocess.run(["sox", "-n", "-r", "48000", "-c", "2", "-b", "16", sound, "synth", "600",
                        "saw", "220", "vol", "0.5"], check=True)
        yield at_most("Peak memory, comparing two ten-minute stereo files",
                      peak_mb("compare", sound, sound), "MB", 500)
