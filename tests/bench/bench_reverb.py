"""[jp.reverb~] beside its peers, and its slowest blocks."""
from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

import outside
import racers
import workloads
from harness import Patch, Result, error_db
from measure import RATE, Sound, Source, race, slowest_block_ms, sounds_like, tick_ms
from rows import NS, Curve, Row, faster, figure, slowest_block
from workloads import TAPS_MS, Taps, scattered_taps

ROOM_ENERGY = 0.2
MOST_TAPS, LONGEST_MS = 16384, 30000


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
    counts = [4, 16, 64, 256, 1024, 4096, MOST_TAPS]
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
    yield figure("A room of 2 s, its line silent", *race(idle, runs=3), NS)


def bench_changes() -> Iterator[Row]:
    def change_room(patch: Patch) -> int:
        reverb = room(patch, patch.obj("noise~"), 2000)
        patch.at(2000, reverb, "room 3000 2")
        return reverb
    yield slowest_block("a new room", slowest_block_ms(change_room, 4000, has_a_rooms_level))

    most = scattered_taps(MOST_TAPS, LONGEST_MS)
    random.Random(1).shuffle(most)

    def change_taps(patch: Patch) -> int:
        reverb = patch.obj("jp.reverb~", patch.obj("osc~ 375"))
        patch.at(500, reverb, f"taps {words(most)}")
        return reverb

    def has_the_new_taps(result: Result) -> None:
        tone = np.cos(2 * np.pi * 375 * np.arange(len(result.audio[0])) / RATE)
        expected = tone + workloads.echoes(tone, most)
        assert error_db(result.audio[0][RATE:], expected[RATE:]) < -80

    def message_alone(patch: Patch) -> None:
        patch.at(500, patch.obj("spigot"), f"taps {words(most)}")
    whole = tick_ms(change_taps, 3000, has_the_new_taps)
    box = tick_ms(message_alone, 3000, lambda result: None)
    yield slowest_block("3 taps become 16384 over 30 s, unsorted", (whole - box).max())
    yield figure("Pd's message box takes, to send those taps, a further", box.max(), "ms")
