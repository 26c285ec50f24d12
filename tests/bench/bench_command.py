"""The jianpu command."""
from __future__ import annotations

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from measure import RATE, tenfold
from outside import SOUNDFONT
from places import ROOT
from rows import Row, at_least, at_most, faster

COMMAND = ROOT / "cli/jianpu"
DUET = "4=100 R15{ q1 q3 q5 q1' 6 5 | 4 2 5 - } NextPart R15{ 1, 5, 4, 1, | 2, 4, 5, - }"
SCORES, RUNS = 8, 3
# Four bars of each part of a quartet, which last 8 s. It has 7.6 notes a second.
PARTS = ("q1' q3' q5' q3' 6' 5' | q4' q6' q2' q4' 5' - | "
         "q3' q5' q1' q3' 4' 2' | q7 q2' q5' q7 1' -",
         "5 3 4 3 | 2 4 2 7, | 1 3 6 4 | 5 4 3 -",
         "3, 5, 1 5, | 6, 4, 7, 5, | 5, 1 6, 4, | 2, 5, 5, -",
         "1, - 4,, 1, | 2, - 5,, - | 1, - 4,, - | 5,, - 1,, -")
PHRASE_SECONDS, PHRASES = 8, 23
FIRST_CHORD_HZ = (523.3, 392.0, 164.8, 130.8)


def write_quartet(path: Path, phrases: int) -> Path:
    path.write_text("4=120 " + " NextPart ".join(" | ".join([part] * phrases) for part in PARTS))
    return path


def cpu_seconds(*words: str | Path) -> float:
    """Of a whole program and its children, from start to exit."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, check=True, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def check_quartet(path: Path, phrases: int) -> float:
    """Each phrase begins on time with its chord, and a stereo room rings on. Returns the peak."""
    rate, sound = wavfile.read(path, mmap=True)
    end = phrases * PHRASE_SECONDS * RATE
    assert rate == RATE and sound.shape[1] == 2 and RATE < len(sound) - end < 4 * RATE
    for start in range(0, end, PHRASE_SECONDS * RATE):
        chord = sound[start:start + RATE // 4].sum(1) * np.hanning(RATE // 4)
        spectrum = np.abs(np.fft.rfft(chord, RATE))[:1000]  # a bin is 1 Hz
        assert all(spectrum[round(hz)] > 5 * np.median(spectrum) for hz in FIRST_CHORD_HZ)
    left, right = sound[end + RATE // 2:end + RATE].T
    assert left.any() and right.any() and abs(np.corrcoef(left, right)[0, 1]) < 0.9
    return max(int(sound.max()), -int(sound.min())) / 2**15


def bench_render() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        score, midi, sound = (Path(name, file) for file in ("a.jly", "a.mid", "a.wav"))

        def ours(phrases: int) -> float:
            cost = cpu_seconds(COMMAND, "render", write_quartet(score, phrases), sound, "--timbre",
                               "piano", "--stereo", "--room", "1500", "--normalize")
            assert abs(check_quartet(sound, phrases) - 0.98) < 1e-4
            return cost

        def fluidsynth() -> float:
            cost = cpu_seconds("fluidsynth", "-niq", "-r", str(RATE), "--reverb=1", "--chorus=0",
                               "-F", sound, SOUNDFONT, midi)
            check_quartet(sound, PHRASES)
            return cost

        subprocess.run([COMMAND, "convert", write_quartet(score, PHRASES), midi], check=True)
        has_peer = shutil.which("fluidsynth") and SOUNDFONT.exists()
        costs = [(ours(PHRASES), fluidsynth() if has_peer else 0) for _ in range(RUNS)]
        short, peer = map(min, zip(*costs))
        yield faster("Rendering 3 minutes of four piano parts in a stereo room, normalised", short,
                     "FluidSynth", peer or None, 4, "s")
        _, growth = tenfold(lambda: ours(PHRASES), lambda: ours(10 * PHRASES), runs=1)
        yield at_most("Time to render 30 minutes, relative to 3", growth, "times", 12)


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
    """The peak of the command or of its Pd. The command frees a sound before it starts Pd.
    A small Python starts it, since a child's peak begins at that of its parent."""
    starter = ("import resource, subprocess, sys;"
               "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
               "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    peak_kib = subprocess.check_output([sys.executable, "-c", starter, COMMAND, *words])
    return int(peak_kib) * 1024 / 1e6


def bench_memory() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        sound = Path(name) / "long.wav"
        subprocess.run(["sox", "-n", "-r", "48000", "-c", "2", "-b", "16", sound, "synth", "600",
                        "saw", "220", "vol", "0.5"], check=True)
        yield at_most("Peak memory, comparing two ten-minute stereo files",
                      peak_mb("compare", sound, sound), "MB", 500)
