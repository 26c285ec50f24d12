"""Showing a score: jp.view. There is no GUI, so Pd's writing to its socket is not counted."""
from __future__ import annotations

import random
from collections.abc import Iterator

from bench_stage import BAR, MILLION, reaches
from harness import Patch
from measure import slowest_block_ms
from midi_files import midi, note, tempo
from rows import Row, slowest_block


def slowest(text: str | bytes, bar: int) -> float:
    """The window opens after 10 ms, and is large enough for 1000 notes."""
    def build(patch: Patch) -> None:
        patch.files["score"] = text
        score = patch.obj("jp.score -name tune score")
        patch.obj("jp.view tune 1200 1200")
        patch.at(0, score, f"goto {bar}, continue")
        patch.at(10, None, "; pd-test.pd map 1")
        patch.watch("bars", patch.obj("route bar", (score, 2)))
    return slowest_block_ms(build, 500, lambda result: reaches(bar, result), runs=3)


def performance(count: int) -> bytes:
    """A MIDI file of sixteenth notes, each a little off its beat."""
    chance = random.Random(1)
    return midi(tempo(0, 60) + [event for i in range(count) for event in note(
        i / 4 + chance.uniform(0, 0.04), 0.2, chance.choice([60, 62, 64, 65, 67, 69, 71, 72]))])


def bench_drawing() -> Iterator[Row]:
    yield slowest_block("drawing 1000 notes", slowest("4=60 " + BAR * 63, 1))
    yield slowest_block("drawing bar 60000 of a million notes", slowest(MILLION, 60000))
    yield slowest_block("quantising and drawing 1000 notes", slowest(performance(1000), 1))
