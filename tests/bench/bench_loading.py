"""Loading a jianpu file: jp.score."""
from __future__ import annotations

from collections.abc import Callable, Iterator

from harness import Patch, Result
from measure import BLOCK_MS, Check, message_ms, usage
from rows import Row, at_most, figure

TEN_NOTES = "q1 q2 3 s5 s6 q1' 5, | 3[ q1 q2 q3 ] 0 - - |\n"


def holding(notes: int) -> Callable[[Patch], int]:
    def build(patch: Patch) -> int:
        patch.files["long.jly"] = "1=D 4/4\n" + TEN_NOTES * (notes // 10)
        box = patch.obj("jp.score")
        patch.watch("reports", (box, 2))
        return box
    return build


def check_for(notes: int) -> Check:
    def check(result: Result) -> None:
        assert [report.atoms[:2] for report in result.messages["reports"]] == [["loaded", notes]]
    return check


def bench_loading() -> Iterator[Row]:
    small, medium, large = (message_ms(holding(notes), "read long.jly", check_for(notes))
                            for notes in (1000, 80_000, 800_000))
    yield at_most("Loading 1000 notes", small, "ms", BLOCK_MS)
    yield figure("Loading 800,000 notes", large, "ms")
    yield at_most("Time to load 800,000 notes, relative to 80,000", large / medium, "times", 13)


def bench_loading_memory() -> Iterator[Row]:
    def build(patch: Patch) -> None:
        patch.at(1, holding(800_000)(patch), "read long.jly")
    peak = usage(build, 10, check_for(800_000), runs=1, dsp=False).peak_mb
    yield at_most("Pd's peak memory, loading 800,000 notes", peak, "MB", 200)
