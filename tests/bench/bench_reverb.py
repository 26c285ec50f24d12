"""The reverb: jp.reverb~."""
from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

import outside
import racers
import workloads
from harness import Patch, Result, error_db
from measure import (BLOCK_MS, RATE, Sound, Source, message_ms, race, slowest_block_ms, sounds_like,
                     tick_ms)
from rows import NS, Curve, Row, faster, figure, slowest_block
from workloads import TAPS_MS, Taps, scattered_taps

ROOM_ENERGY = 0.2
MAX_TAPS, LONGEST_MS = 16384, 30000


def words(taps: Taps) -> str:
    return " ".join(f"{delay * 1000 / RATE:.9g} {gain:.9g}" for delay, gain in taps)


def tapped(taps: Taps, copies: int = 1) -> Sound:
    def formula(noise: np.ndarray) -> np.ndarray:
        return noise + workloads.echoes(noise, taps)
    return Sound(lambda patch, noise: patch.obj(f"jp.reverb~ {words(taps)}", noise),
                 sounds_like(formula, -110), copies, "noise~", TAPS_MS)


def bench_taps() -> Iterator[Row]:
    """One copy, and more runs where it is cheap: several lines would not fit the cache."""
    for count, times, runs in ((3, 8, 12), (64, 16, 8), (4096, 20, 2)):
        taps = scattered_taps(count)
        ours, pd, csound = race(tapped(taps), racers.delread_taps(taps), outside.multitap(taps),
                                runs=runs)
        yield faster(f"{count} taps", ours, "delread~", pd, times)
        yield faster(f"{count} taps", ours, "Csound", csound)
    taps = scattered_taps(3)
    ours, pd = race(tapped(taps, 32), racers.delread_taps(taps, 32))
    yield faster("3 taps, in each of 32 reverbs that share the cache", ours, "delread~", pd)


def bench_curve() -> Iterator[Curve]:
    counts = [4, 16, 64, 256, 1024, 4096, MAX_TAPS]
    sets = [scattered_taps(count) for count in counts]
    yield Curve("taps", counts, {"jp.reverb~": race(*map(tapped, sets), runs=3),
                                 "delread~": race(*map(racers.delread_taps, sets[:-1]), runs=2)})


def room(patch: Patch, signal: Source, decay_ms: float) -> int:
    reverb = patch.obj("jp.reverb~", signal)
    patch.at(0, reverb, f"dry 0, room {decay_ms}")
    return reverb


def has_a_rooms_level(result: Result) -> None:
    """In the last half second, with [noise~], whose power is 1/3, going in."""
    assert abs(3 * np.mean(result.audio[0][-RATE // 2:]**2) / ROOM_ENERGY - 1) < 0.2


def bench_rooms() -> Iterator[Row]:
    for ms in (2000, LONGEST_MS):
        sound = Sound(lambda patch, noise: room(patch, noise, ms), has_a_rooms_level,
                      feed="noise~", warm_up_ms=ms)
        yield figure(f"A room of {ms // 1000} s", *race(sound, runs=3), NS)

    def is_silent(result: Result) -> None:
        assert not result.audio[0].any()
    idle = Sound(lambda patch, silence: room(patch, silence, 2000), is_silent, 4, "sig~", 1000)
    yield figure("A room of 2 s with no sound in it", *race(idle, runs=3), NS)


def bench_new_room() -> Iterator[Row]:
    def slowest(old_ms: float, new_ms: float, runs: int) -> float:
        def build(patch: Patch) -> int:
            reverb = room(patch, patch.obj("noise~"), old_ms)
            patch.at(old_ms, reverb, f"room {new_ms} 2")
            return reverb
        return slowest_block_ms(build, old_ms + 2000, has_a_rooms_level, runs=runs)
    yield slowest_block("a new room", slowest(2000, 3000, 5))
    yield slowest_block("a new room of 30 s, while another sounds",
                        slowest(LONGEST_MS, LONGEST_MS, 3))


def bench_new_taps() -> Iterator[Row]:
    """A message box is slow to send so long a list, so our part of that block is timed apart."""
    taps = scattered_taps(MAX_TAPS, LONGEST_MS)
    random.Random(1).shuffle(taps)
    text = f"taps {words(taps)}"

    def before(patch: Patch) -> int:
        return patch.obj("jp.reverb~", patch.obj("osc~ 375"))

    def build(patch: Patch) -> int:
        reverb = before(patch)
        patch.at(500, reverb, text)
        return reverb

    def check(result: Result) -> None:
        tone = np.cos(2 * np.pi * 375 * np.arange(len(result.audio[0])) / RATE)
        expected = tone + workloads.echoes(tone, taps)
        assert error_db(result.audio[0][RATE:], expected[RATE:]) < -80

    ticks = tick_ms(build, 3000, check)
    change = round(500 / BLOCK_MS) - 1
    later = ticks[change + 1:]  # the first of them computes what the block of the change did
    own = message_ms(before, text, lambda result: None, at=500) + later[0]
    yield slowest_block("16384 unsorted taps, spanning 30 s, replace 3", max(own, later.max()))
    yield figure("The same block, including the message box that sends them", ticks[change], "ms")
