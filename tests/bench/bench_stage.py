"""Playing a score: jp.score."""
from __future__ import annotations

from collections.abc import Iterator

from harness import Patch, Result
from measure import BLOCK_MS, message_ms, slowest_block_ms, usage
from rows import Row, at_most, figure

BAR = "s1 s2 s3 s4 s5 s6 s7 s1' " * 2
MILLION = "4=60 " + BAR * 62500
LIBERTIES = "swing 0.6, humanize 10 0.1, rubato 1"


def player(patch: Patch, text: str, start: str) -> int:
    patch.files["score.jly"] = text
    score = patch.obj("jp.score score.jly")
    patch.at(0, score, start)
    patch.watch("bars", patch.obj("route bar", (score, 2)))
    return score


def reaches(bar: int, result: Result) -> None:
    assert result.messages["bars"][-1].atoms == [bar]


def bench_goto() -> Iterator[Row]:
    def build(patch: Patch) -> int:
        return player(patch, MILLION, f"{LIBERTIES}, play")

    def jump(patch: Patch) -> None:
        patch.at(10, build(patch), "goto 60000 3")

    def check(result: Result) -> None:
        reaches(60000, result)
    yield at_most("goto in a score of a million notes",
                  message_ms(build, "goto 60000 3", check, runs=3), "ms", BLOCK_MS)
    yield at_most("Slowest block: that goto and its first note",
                  slowest_block_ms(jump, 30, check, runs=3), "ms", BLOCK_MS)


def bench_reload() -> Iterator[Row]:
    def reload(patch: Patch) -> None:
        patch.at(10, player(patch, "4=6000 " + BAR * 63, f"{LIBERTIES}, watch 1, play"), "reload")

    yield at_most("Slowest block: reloading 1000 notes in play",
                  slowest_block_ms(reload, 150, lambda result: reaches(4, result), runs=3), "ms",
                  BLOCK_MS / 2)


def bench_notes() -> Iterator[Row]:
    bars = 5000
    for name, start in ("as written", "play"), ("with swing, humanising and rubato",
                                                f"{LIBERTIES}, play"):
        used = usage(lambda patch: player(patch, "4=6000 " + BAR * bars, start), 40 * bars,
                     lambda result: reaches(bars, result), runs=3, dsp=False)
        yield figure(f"Playing one note {name}", 1000 * used.cpu_ms / (16 * bars), "us")
