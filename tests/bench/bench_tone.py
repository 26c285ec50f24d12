"""The oscillator and the envelope: jp.harmonic~ and jp.adsr~."""
from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import outside
import racers
import vanilla
import workloads
from harness import Patch, Result
from measure import RATE, Sound, Source, race, slowest_block_ms, sounds_like
from rows import NS, Curve, Row, at_most, faster, figure, slowest_block
from sound_formulas import harmonic_sum, words
from workloads import ATTACK_MS, BANK_HZ, DECAY_MS, NOTE_MS, RELEASE_MS, SUSTAIN

SWEEP = "phasor~ 3"  # as a frequency, it differs at every sample
LOW_HZ = 20.0  # every one of 1024 harmonics is under the band limit


def levels(harmonics: int) -> np.ndarray:
    return 1 / np.arange(1, harmonics + 1)


def oscillator(patch: Patch, harmonics: int, hz: float | None, feed: Source | None = None) -> int:
    box = patch.obj(f"jp.harmonic~ {words(levels(harmonics))}", feed)
    patch.at(0, box, "normalize 0" if hz is None else f"normalize 0, {hz}")
    return box


def steady(harmonics: int, copies: int, hz: float = BANK_HZ) -> Sound:
    def formula(seconds: np.ndarray) -> np.ndarray:
        return harmonic_sum(levels(harmonics), np.full(len(seconds), hz), RATE, False)
    return Sound(lambda patch: oscillator(patch, harmonics, hz), sounds_like(formula, -110), copies)


def moving(harmonics: int, copies: int) -> Sound:
    return Sound(lambda patch, hz: oscillator(patch, harmonics, None, hz),
                 sounds_like(lambda hz: harmonic_sum(levels(harmonics), hz, RATE, False), -110),
                 copies, SWEEP)


def bench_steady() -> Iterator[Row]:
    for harmonics, times, csound_times in (64, 18, 8), (8, 10, None):
        ours, pd, csound = race(steady(harmonics, 4), racers.osc_bank(harmonics),
                                outside.adsynt_bank(harmonics))
        yield faster(f"{harmonics} steady harmonics", ours, "osc~", pd, times)
        yield faster(f"{harmonics} steady harmonics", ours, "Csound", csound, csound_times)


def bench_moving() -> Iterator[Row]:
    for harmonics, times in (64, 12), (8, None):
        ours, pd = race(moving(harmonics, 4), racers.moving_osc_bank(harmonics, SWEEP))
        yield faster(f"{harmonics} harmonics, moving frequency", ours, "osc~", pd, times)


def bench_unheard() -> Iterator[Row]:
    few, many = race(steady(8, 4, 2700), steady(1024, 4, 2700))
    yield at_most("Cost of 1024 harmonics with only 8 under Nyquist, relative to 8", many / few,
                  "times", 1.5)


def bench_growth() -> Iterator[Row | Curve]:
    counts = [8, 64, 256, 640]
    lines = {"jp.harmonic~": race(*[steady(count, 1, LOW_HZ) for count in counts], runs=3),
             "moving frequency": race(*[moving(count, 1) for count in counts], runs=3),
             "osc~": race(*[racers.osc_bank(count, hz=LOW_HZ) for count in counts], runs=3)}
    yield Curve("harmonics", counts, lines)
    for kind, costs in zip(("steady", "moving"), lines.values()):
        yield at_most(f"Cost of 640 {kind} harmonics, relative to 64", costs[3] / costs[1],
                      "times", 12)


def bench_worst_block() -> Iterator[Row]:
    def build(patch: Patch) -> Source:
        box = oscillator(patch, 1024, LOW_HZ)
        patch.at(20, box, f"amps {words(-levels(1024))}, {LOW_HZ + 1}")
        return box

    def check(result: Result) -> None:
        assert result.audio[0][0] > 7 and result.audio[0][20 * 48 + 240:].min() < -7
    yield slowest_block("1024 new amplitudes and a new pitch", slowest_block_ms(build, 100, check))


def enveloped(patch: Patch, signal: Source, playing: bool = True) -> Source:
    note = patch.msg(f"1 {NOTE_MS}", vanilla.note_clock(patch)) if playing else None
    shape = f"-times {ATTACK_MS} {DECAY_MS} {SUSTAIN} {RELEASE_MS}"
    return patch.obj("*~", signal, patch.obj(f"jp.adsr~ {shape}", note))


def bench_envelope() -> Iterator[Row]:
    def silent(result: Result) -> None:
        assert not result.audio[0].any()
    shaped = sounds_like(lambda ones: workloads.envelope(np.arange(len(ones)) / RATE), -110)
    ours, pd, resting, floor = race(
        Sound(enveloped, shaped, 100, "sig~ 1"), racers.vline_envelope(),
        Sound(lambda patch, one: enveloped(patch, one, False), silent, 100, "sig~ 1"),
        Sound(lambda patch, one: patch.obj("*~", one, patch.obj("sig~")), silent, 100, "sig~ 1"))
    yield faster("An envelope and its *~", ours, "vline~", pd, 4)
    yield figure("An idle envelope and its *~", resting, NS)
    yield figure("For scale: sig~ and its *~", floor, NS)
