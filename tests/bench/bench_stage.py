"""Playing a score: jp.score."""
from __future__ import annotations

from collections.abc import Iterator

from bench_midi import FIGURE
from bench_musicxml import BAR as XML_BAR
from harness import Patch, Result
from measure import BLOCK_MS, message_ms, slowest_block_ms, usage
from midi_files import midi
from musicxml_files import score
from rows import Row, at_most, figure

BAR = "s1 s2 s3 s4 s5 s6 s7 s1' " * 2
MILLION = "4=60 " + BAR * 62500
LIBERTIES = "swing 0.6, humanize 10 0.1, rubato 1"


def player(patch: Patch, text: str | bytes, start: str) -> int:
    patch.files["score.jly"] = text
    box = patch.obj("jp.score score.jly")
    patch.at(0, box, start)
    patch.watch("bars", patch.obj("route bar", (box, 2)))
    return box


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
    """Bars are long, as a reload that meets a bar line is finished at once."""
    texts = {"": "4=600 " + BAR * 63, " of MIDI": midi(FIGURE * 500),
             " of MusicXML": score(*[XML_BAR] * 250)}
    for name, text in texts.items():
        def reload(patch: Patch) -> None:
            box = player(patch, text, f"tempo 600, {LIBERTIES}, watch 1, play")
            patch.watch("loaded", patch.obj("route loaded", (box, 2)))
            patch.at(10, box, "reload")

        def check(result: Result) -> None:
            reaches(3, result)
            assert result.messages["loaded"][-1].atoms[0] >= 1000
            assert result.messages["loaded"][-1].ms >= 10
        yield at_most(f"Slowest block: reloading 1000 notes{name} in play",
                      slowest_block_ms(reload, 1000, check, runs=3), "ms", BLOCK_MS / 2)


def bench_notes() -> Iterator[Row]:
    bars = 5000
    for name, start in ("as written", "play"), ("with swing, humanising and rubato",
                                                f"{LIBERTIES}, play"):
        used = usage(lambda patch: player(patch, "4=6000 " + BAR * bars, start), 40 * bars,
                     lambda result: reaches(bars, result), runs=3, dsp=False)
        yield figure(f"Playing one note {name}", 1000 * used.cpu_ms / (16 * bars), "us")
