"""Analysing a sound: jp.analyze."""
from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from analyze_runs import analyzer, replies
from harness import Patch, Result, symbol
from made_notes import noise, tone
from measure import RATE, Check, Usage, slowest_block_ms, usage
from places import ROOT
from rows import Row, at_least, at_most, slowest_block

START_MS = 2
REQUESTS = {"note": "note a", "denoise": "denoise a b", "spectrum": "spectrum a graph",
            "compare": "compare a a"}


def recording(seconds: int, hz: float = 110) -> np.ndarray:
    """A held note with 60 harmonics and some breath. Each second is the same."""
    second = tone(hz, 1100, RATE, 1 / np.arange(1, 61))[-RATE:] + noise(RATE, 1e-3)
    return np.tile(second.astype(np.float32), seconds)


def asking(text: str, sound: np.ndarray) -> Callable[[Patch], None]:
    def build(patch: Patch) -> None:
        if "denoise" in text:
            patch.obj(f"table b {len(sound)}")
            patch.msg("; b const 0.1", patch.obj("loadbang"))
        patch.at(START_MS, analyzer(patch, {"a": sound, "graph": np.zeros(512)}), text)
    return build


def all_done(count: int) -> Check:
    def check(result: Result) -> None:
        assert [reply.error for reply in replies(result)] == [None] * count
    return check


def allowed_ms(seconds: int) -> float:
    return START_MS + 100 + 100 * seconds


def cost(text: str, seconds: int) -> Usage:
    return usage(asking(f"{text} {RATE}", recording(seconds)), allowed_ms(seconds), all_done(1),
                 START_MS, runs=3, dsp=False)


def bench_speed() -> Iterator[Row]:
    for name, text in REQUESTS.items():
        yield at_least(f"{name} on 3 s of sound", 3000 / cost(text, 3).cpu_ms, "x real time", 20)


def bench_growth() -> Iterator[Row]:
    for name in ("note", "compare"):
        short, long = cost(REQUESTS[name], 6), cost(REQUESTS[name], 60)
        work = f"{name} on 60 s of sound, relative to 6 s"
        yield at_most(f"Time for {work}", long.cpu_ms / short.cpu_ms, "times", 11)
        yield at_most(f"Memory for {work}", long.growth_mb / short.growth_mb, "times", 11)


def bench_slices() -> Iterator[Row]:
    cases = [(name, 3, 110) for name in REQUESTS] + [("note", 1, 28), ("note", 600, 110)]
    for name, seconds, hz in cases:
        build = asking(f"{REQUESTS[name]} {RATE}", recording(seconds, hz))
        yield slowest_block(f"{name} on {seconds} s at {hz} Hz",
                            slowest_block_ms(build, allowed_ms(seconds), all_done(1), runs=3))
    piano = symbol(ROOT / "examples/timbres/piano.timbre")
    build = asking(f"read {piano}, write copy.timbre", np.zeros(1))
    yield slowest_block("reading and writing the piano timbre",
                        slowest_block_ms(build, 100, all_done(2)))
