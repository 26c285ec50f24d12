"""The measurements, each made inside a real `pd -batch` at 48 kHz, in CPU time.

A patch runs once, so these take a `build` function that fills a fresh harness.Patch.
"""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from harness import Patch, Result, error_db
from places import ROOT

RATE = 48000
BLOCK_MS = 64 / RATE * 1000
RUNS = 5
RUN_CPU_SECONDS = 0.1  # what one timed run should cost: long beside the clock, short beside a wait

Source = int | tuple[int, int]  # a box, or (box, outlet)
Check = Callable[[Result], None]  # asserts that a run did what it was meant to do


def run(patch: Patch, ms: float, **options: Any) -> Result:
    """Patch.run with the objects of meters.c loaded."""
    return patch.run(ms, RATE, flags=["-lib", ROOT / "build/probe/meters"], timeout=600, **options)


def readings(result: Result, name: str) -> list[float]:
    return [message.atoms[0] for message in result.messages[name]]


def sounds_like(formula: Callable[[np.ndarray], np.ndarray], db: float) -> Check:
    """The output is within `db` of formula(seconds); or, if it has a feed, of formula(feed)."""
    def check(result: Result) -> None:
        output = result.audio[0]
        error = error_db(output, formula(result.audio.get(1, np.arange(len(output)) / RATE)))
        assert error <= db, f"the timed patch is {error:.1f} dB from its formula, not {db}"
    return check


class Racer(Protocol):
    def verify(self) -> None:
        """Asserts that it makes the right sound."""

    def cpu_seconds(self, seconds: int, empty: bool) -> float:
        """The cost of that much sound; if `empty`, of all but the work that is being timed."""

    copies: int


@dataclass
class Sound:
    """A patch to time. build(patch) adds it and returns its output. With `feed`, the text of a
    box such as "noise~", the call is build(patch, that box), and the feed's cost is taken off.
    It is built `copies` times, unmixed, as one cheap object is lost in Pd's own cost.
    `check` gets 1 s after `warm_up_ms`, from time 0: audio[0] is the output, audio[1] the feed."""
    build: Callable[..., Source]
    check: Check
    copies: int = 1
    feed: str | None = None
    warm_up_ms: float = 0
    env: dict[str, str] | None = None

    def verify(self) -> None:
        patch, signals = self._patch(self.copies)
        for signal in signals:
            patch.record(signal)
        self.check(run(patch, self.warm_up_ms + 1000, env=self.env))

    def cpu_seconds(self, seconds: int, empty: bool) -> float:
        patch, _ = self._patch(0 if empty else self.copies)
        meter, end = patch.obj("cpu"), self.warm_up_ms + seconds * 1000
        patch.watch("cpu", meter)
        patch.at(self.warm_up_ms, meter, "bang")
        patch.at(end, meter, "bang")
        before, after = readings(run(patch, end, env=self.env), "cpu")
        return (after - before) / 1000

    def _patch(self, copies: int) -> tuple[Patch, list[Source]]:
        patch = Patch()
        feed = [patch.obj(self.feed)] if self.feed else []
        outputs = [self.build(patch, *feed) for _ in range(copies)]
        return patch, outputs[-1:] + feed


def race(*racers: Racer | None, runs: int = RUNS) -> list[float | None]:
    """CPU ns for each sample of one copy of each: the least of `runs` interleaved runs, less the
    least empty run. None, a peer that is not installed, gives None."""
    present = [racer for racer in racers if racer]
    for racer in present:
        racer.verify()
    lengths = [_fitting_seconds(racer) for racer in present]
    costs = np.min([[[racer.cpu_seconds(seconds, empty) for empty in (False, True)]
                     for racer, seconds in zip(present, lengths)] for _ in range(runs)], axis=0)
    figures = (float(full - empty) / (seconds * RATE * racer.copies) * 1e9
               for racer, seconds, (full, empty) in zip(present, lengths, costs))
    return [next(figures) if racer else None for racer in racers]


def _fitting_seconds(racer: Racer) -> int:
    cost = racer.cpu_seconds(2, False) / 2
    return int(np.clip(RUN_CPU_SECONDS / max(cost, 1e-9), 1, 600))


def message_ms(build: Callable[[Patch], int], text: str, check: Check, at: float = 10,
               runs: int = RUNS) -> float:
    """The least CPU ms of one message, with all that it sets off at once. It is sent at time
    `at` to the box that `build` returns."""
    def once() -> float:
        patch = Patch()
        sink, stopwatch = build(patch), patch.obj("stopwatch")
        patch.connect(stopwatch, sink)
        patch.watch("stopwatch", (stopwatch, 1))
        patch.at(at, stopwatch, text)
        result = run(patch, at + 10)
        check(result)
        return readings(result, "stopwatch")[0]
    return min(once() for _ in range(runs))


def tenfold(small: Callable[[], float], large: Callable[[], float],
            runs: int = 3) -> tuple[float, float]:
    """The least cost of a work, and how many times as much ten times that work costs. A short run
    is likelier than a long one to meet the machine at its fastest, so for the second figure each
    large run is set against the mean of the ten small ones around it."""
    costs, ratios = [], []
    for _ in range(runs):
        before, cost, after = [small() for _ in range(5)], large(), [small() for _ in range(5)]
        costs += before + after
        ratios.append(cost / np.mean(before + after))
    return min(costs), float(np.median(ratios))


@dataclass
class Usage:
    cpu_ms: float  # of all threads
    peak_mb: float  # of the whole of Pd, at the end
    growth_mb: float  # how far the peak rose


def usage(build: Callable[[Patch], object], ms: float, check: Check, start: float = 0,
          runs: int = RUNS, dsp: bool = True) -> Usage:
    """What a patch uses from time `start` to time `ms`: the least of each figure. Loading it,
    arrays included, is left out; its own cues at `start` are in."""
    def once() -> tuple[float, float, float]:
        patch = Patch()
        for meter in ("memory", "cpu"):
            box = patch.obj(meter)
            patch.watch(meter, box)
            patch.at(start, box, "bang")
            patch.at(ms, box, "bang")
        build(patch)
        result = run(patch, ms, dsp=dsp)
        check(result)
        cpu, memory = readings(result, "cpu"), readings(result, "memory")
        return cpu[1] - cpu[0], memory[1], memory[1] - memory[0]
    return Usage(*np.min([once() for _ in range(runs)], axis=0).tolist())


def tick_ms(build: Callable[[Patch], Source | None], ms: float, check: Check,
            flush_to_zero: bool = True, runs: int = RUNS) -> np.ndarray:
    """The CPU ms of each tick after the first: its messages and its 64 samples. A tick does the
    same work in each run, so its least time is free of the machine's own hiccups.
    `build` returns the last signal of the patch, if it has one; `check` gets it as audio[0]."""
    def once(recorded: bool) -> Result:
        patch = Patch()
        output = build(patch)
        ticks = patch.obj("ticks~", output)
        patch.watch("ticks", ticks)
        patch.at(ms, ticks, "bang")
        if not flush_to_zero:
            patch.watch("denormals", patch.obj("denormals", patch.cue(0)))
        if recorded and output is not None:
            patch.record(output)
        result = run(patch, ms)
        assert flush_to_zero or readings(result, "denormals") == [1], "flush-to-zero stayed on"
        return result
    check(once(recorded=True))
    return np.min([readings(once(recorded=False), "ticks") for _ in range(runs)], axis=0)


def slowest_block_ms(build: Callable[[Patch], Source | None], ms: float, check: Check,
                     flush_to_zero: bool = True, runs: int = RUNS) -> float:
    """The largest of tick_ms. Cue the event after 2 ms, as the first tick is not timed."""
    return float(tick_ms(build, ms, check, flush_to_zero, runs).max())
