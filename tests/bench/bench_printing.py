"""Printing a score as SVG: jp.score."""
from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Patch, Result
from measure import message_ms
from rows import Row, at_most

NOTES = 1000
BAR = "q1 q3, 5' s6 ( s5 ) q#4 3[ q2 q1 q7, ] g[2] 1 | "
DIGITS_IN_BAR = 11


def bench_printing() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "song.svg"

        def build(patch: Patch) -> int:
            bars = NOTES // DIGITS_IN_BAR + 1
            patch.files["song.jly"] = f"5/4 {BAR * bars}\nH: {'茉莉花' * 3 * bars}"
            return patch.obj("jp.score song.jly")

        def check(_: Result) -> None:
            assert page.read_bytes().count(b'class="note"') >= NOTES
        ms = message_ms(build, f"write {page}", check)
    yield at_most(f"Printing {NOTES} notes with lyrics as SVG", ms, "ms", 100)
