"""Finding the notes of a melody: jp.transcribe, and learn in jp.analyze."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from analyze_runs import analyzer
from harness import Patch, Result
from measure import RATE, Check, Usage, slowest_block_ms, usage
from places import ROOT
from rows import Row, at_least, at_most, slowest_block
from transcribe_runs import allowed_ms, render, reports, transcriber

START_MS = 2
Build = Callable[[Patch], None]


@cache
def recording(seconds: int) -> np.ndarray:
    """The Ode to Joy again and again, two notes a second, with echoes to take out and some hiss."""
    tune, _ = render(ROOT / "examples/scores/ode-to-joy.jly", "piano", "jp.reverb~", RATE)
    hiss = np.random.default_rng(1).normal(0, 1e-4, len(tune))
    return np.resize((tune + hiss).astype(np.float32), seconds * RATE)


def asking(text: str, seconds: int) -> Build:
    maker = analyzer if text.startswith("learn") else transcriber
    return lambda patch: patch.at(START_MS, maker(patch, {"a": recording(seconds)}), text)


def found_notes(seconds: int) -> Check:
    def check(result: Result) -> None:
        assert 1.7 * seconds < len(reports(result, "note")) < 2.1 * seconds
        assert reports(result, "tonic") == [["D"]] and reports(result, "done")
    return check


def learned_pitches(result: Result) -> None:
    keys = [atoms[1] for atoms in reports(result, "pitch", "analyze")]
    assert keys == [37, 42, 44, 46, 47, 49]


def end_ms(seconds: int) -> float:
    return START_MS + allowed_ms(recording(seconds), RATE)


def cost(selector: str, seconds: int, check: Check) -> Usage:
    return usage(asking(f"{selector} a {RATE}", seconds), end_ms(seconds), check, START_MS, runs=2,
                 dsp=False)


def bench_speed() -> Iterator[Row]:
    short, long = (cost("melody", seconds, found_notes(seconds)) for seconds in (60, 600))
    yield at_least("melody on 60 s of sound", 60000 / short.cpu_ms, "x real time", 100)
    work = "melody on 600 s of sound, relative to 60 s"
    yield at_most(f"Time for {work}", long.cpu_ms / short.cpu_ms, "times", 11)
    yield at_most(f"Memory for {work}", long.growth_mb / short.growth_mb, "times", 10)
    yield at_least("learn on 60 s of sound", 60000 / cost("learn", 60, learned_pitches).cpu_ms,
                   "x real time", 20)


def bench_slices() -> Iterator[Row]:
    cases = [(f"melody a {RATE}", seconds, found_notes(seconds)) for seconds in (5, 60, 600)]
    cases += [(f"melody a {RATE}, write out.jly", seconds, found_notes(seconds))
              for seconds in (60, 600)]
    for text, seconds, check in cases + [(f"learn a {RATE}", 60, learned_pitches)]:
        names = " and ".join(request.split()[0] for request in text.split(", "))
        yield slowest_block(f"{names} on {seconds} s",
                            slowest_block_ms(asking(text, seconds), end_ms(seconds), check, runs=2))
