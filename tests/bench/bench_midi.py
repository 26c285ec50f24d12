"""Loading a MIDI file: jp.score."""
from __future__ import annotations

import io
import time
from collections.abc import Iterator

import mido

from harness import Patch, Result
from measure import message_ms, tenfold
from midi_files import midi
from rows import Row, at_most

TRACKS = 8
# Two notes and a press of the pedal, in 24 bytes.
FIGURE = bytes.fromhex("0190 3c50 77 3c00 01 4050 77 4000 00b0407f 00 4000 00b00764")


def piece(megabytes: int) -> tuple[bytes, int]:
    figures = megabytes * 1_000_000 // (TRACKS * len(FIGURE))
    return midi(*[FIGURE * figures] * TRACKS), 2 * figures * TRACKS


def loading_ms(data: bytes, notes: int) -> float:
    def build(patch: Patch) -> int:
        patch.files["long.mid"] = data
        box = patch.obj("jp.score")
        patch.watch("reports", (box, 2))
        return box

    def check(result: Result) -> None:
        assert [report.atoms[:2] for report in result.messages["reports"]] == [["loaded", notes]]
    return message_ms(build, "read long.mid", check, runs=1)


def bench_midi_loading() -> Iterator[Row]:
    small, growth = tenfold(lambda: loading_ms(*piece(1)), lambda: loading_ms(*piece(10)))
    start = time.process_time()
    mido.MidiFile(file=io.BytesIO(piece(1)[0]))
    peer_ms = 1000 * (time.process_time() - start)
    yield at_most("Loading 1 MB of MIDI", small, "ms", 50)
    yield at_most("Time to load 10 MB of MIDI, relative to 1 MB", growth, "times", 13)
    yield at_most("Time to load 1 MB of MIDI, relative to mido", small / peer_ms, "times", 1)
