#!/usr/bin/python3
"""Measures the built-in timbres with jp.analyze, and prints how near they are to the recordings.

usage: measure_timbres.py NOTES [OUT]

NOTES is a folder of <instrument>_<MIDI number>.wav. With OUT, such as examples/timbres, each
timbre is written there. Run `make test-programs` first, and `make` afterwards.
"""
from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parent.parent / "tests"
sys.path[:0] = [str(TESTS), str(TESTS / "pd")]
from analyze_runs import copy_distances, learn  # noqa: E402

EDITED = "edited by N. Brosowsky for tonejs-instruments"
CC_BY = "CC-BY-3.0, https://creativecommons.org/licenses/by/3.0/"
CC0 = "CC0-1.0, https://creativecommons.org/publicdomain/zero/1.0/"
VERSILIAN = f"Versilian Studios (VSCO-2 CE), {EDITED}", CC_BY
CREDITS = {
    "piano": VERSILIAN,
    "guitar": (f"the University of Iowa Electronic Music Studios, {EDITED}", CC_BY),
    "harp": VERSILIAN,
    "lyre": ("Karoryfer Samples (Cithara Barbarica)", CC0),
    "organ": VERSILIAN,
    "flute": VERSILIAN,
}


def credited(name: str, text: str) -> str:
    author, licence = CREDITS[name]
    version, body = text.split("\n", 1)
    return (f"{version}\n# {name}: measured with jp.analyze by tools/measure_timbres.py\n"
            f"# From recordings by {author}\n# Licence: {licence}\n{body}")


def measure(name: str, notes: Path, scratch: Path) -> tuple[str, list[list[float]]]:
    """The timbre, and each note's distance from it: with that note, without it, and unblended."""
    recordings = sorted(notes.glob(f"{name}_*.wav"))
    if len(recordings) < 2:
        sys.exit(f"{notes} must hold two or more {name}_*.wav")
    whole = scratch / "whole.timbre"
    hz = [reply.reports["pitch"][0] for reply in learn(recordings, whole)]
    partial = [scratch / f"without-{path.stem}.timbre" for path in recordings]
    for left_out, timbre in zip(recordings, partial):
        learn([path for path in recordings if path != left_out], timbre)
    found = [copy_distances(recordings, timbres, hz) for timbres in ([whole] * len(hz), partial)]
    for timbre in partial:  # only harmonics are blended
        timbre.write_text(timbre.read_text().replace("harmonic", "partial"))
    return whole.read_text(), found + [copy_distances(recordings, partial, hz)]


def main(notes: Path, out: Path | None = None) -> None:
    print("| Timbre | Notes | Distance, dB | Worst | Left out | Left out, nearest only |")
    print("|---" * 6 + "|")
    for name in CREDITS:
        with tempfile.TemporaryDirectory() as scratch:
            text, (own, left_out, nearest) = measure(name, notes, Path(scratch))
        if out:
            (out / f"{name}.timbre").write_text(credited(name, text))
        print(f"| `{name}` | {len(own)} | {np.mean(own):.2f} | {max(own):.2f} "
              f"| {np.mean(left_out):.2f} | {np.mean(nearest):.2f} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
