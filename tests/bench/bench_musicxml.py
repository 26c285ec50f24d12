"""Loading MusicXML: jp.score."""
from __future__ import annotations

from collections.abc import Iterator

from bench_loading import check_for
from harness import Patch
from measure import message_ms, tenfold
from musicxml_files import note, score
from rows import Row, at_most

BAR = "".join(note(name, 1, "<voice>1</voice><type>quarter</type><stem>up</stem>") + "\n"
              for name in ("C4", "E4", "G4", "D5"))


def loading_ms(megabytes: int) -> float:
    bars = megabytes * 1_000_000 // len(BAR)

    def build(patch: Patch) -> int:
        patch.files["long.musicxml"] = score(*[BAR] * bars)
        box = patch.obj("jp.score")
        patch.watch("reports", (box, 2))
        return box
    return message_ms(build, "read long.musicxml", check_for(4 * bars), runs=1)


def bench_musicxml() -> Iterator[Row]:
    small, growth = tenfold(lambda: loading_ms(1), lambda: loading_ms(10))
    yield at_most("Loading 1 MB of MusicXML", small, "ms", 50)
    yield at_most("Time to load 10 MB of MusicXML, relative to 1 MB", growth, "times", 13)
