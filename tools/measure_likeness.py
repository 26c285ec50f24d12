#!/usr/bin/python3
"""Prints how like its recording each learned note is, for docs/internals/timbre-analysis.md.

usage: measure_likeness.py FOLDER LIKENESS.py

FOLDER holds <instrument>_<number>[_soft|_loud].wav, and LIKENESS.py is the measure. Run
`make test-programs` first.
"""
from __future__ import annotations

import runpy
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parent.parent / "tests"
sys.path[:0] = [str(TESTS), str(TESTS / "pd")]
from analyze_runs import key_of, load, play, serve  # noqa: E402

KINDS = {"Held": "erhu flute organ shanai violin voice",
         "Plucked or struck": "dulcimer folkharp guitar guzheng harp lyre piano",
         "Hits": "cymbal drum woodblock"}
HIT_KEY = 40
# The analysis's settings were chosen on these, so they are reported apart.
TUNING_SET = """erhu_62_loud erhu_74_soft flute_76 shanai_72 violin_69 voice_43 dulcimer_67
    folkharp_50_loud folkharp_74_soft guzheng_57 cymbal_52 drum_42_loud woodblock_73_loud
    violin_76 violin_81 voice_48 erhu_62_soft""".split()


def learn_each(paths: list[Path], is_hit: bool, scratch: Path) -> list[float | None]:
    """Writes a timbre of each recording, and returns their pitches in Hz."""
    arrays, requests = {}, []
    for path in paths:
        arrays[path.stem], rate = load(path)
        requests += ["clear", f"{'hit' if is_hit else 'note'} {path.stem} {rate}",
                     f"write {path.stem}"]
    replies, _ = serve(arrays, requests, folder=scratch)
    return [None if is_hit else reply.reports["pitch"][0] for reply in replies[1::3]]


def timbre_without(path: Path, paths: list[Path], scratch: Path) -> Path:
    """Joins the timbres of the other pitches that were played as loudly."""
    texts = [(scratch / other.stem).read_text() for other in paths
             if other != path and other.stem.split("_")[2:] == path.stem.split("_")[2:]]
    by_key = {text.split()[3]: text for text in texts}  # two may have been heard as one pitch
    bodies = [text.split("\n", 1)[1].removesuffix("end\n") for text in by_key.values()]
    joined = scratch / f"without-{path.stem}"
    joined.write_text("jianpu-timbre 2\n" + "".join(bodies) + "end\n")
    return joined


def measure(paths: list[Path], kind: str, likeness: Callable, scratch: Path,
            found: dict[str, list[float]]) -> None:
    for path, hz in zip(paths, learn_each(paths, kind == "Hits", scratch)):
        sound, rate = load(path)
        timbres = [scratch / path.stem] + ([timbre_without(path, paths, scratch)] if hz else [])
        own, *others = play([(timbre, key_of(hz) if hz else HIT_KEY) for timbre in timbres],
                            1000 * len(sound) / rate, rate)
        scores = likeness(sound, own, rate, hz if kind == "Held" else None)
        found["tuned" if path.stem in TUNING_SET else "unseen"].append(scores["total"])
        found["left out"] += [likeness(sound, other, rate)["total"] for other in others]
        if kind == "Held":
            found["vibrato"].append(abs(scores["depth"] - scores["depth_ref"]))
        print(path.stem, *(f"{name} {db:.2f}" for name, db in scores.items()), file=sys.stderr)


def main(folder: str, measure_file: str) -> None:
    likeness = runpy.run_path(measure_file)["likeness"]
    for kind, names in KINDS.items():
        found: dict[str, list[float]] = defaultdict(list)
        for name in names.split():
            paths = sorted(Path(folder).glob(f"{name}_*.wav"))
            with tempfile.TemporaryDirectory() as scratch:
                if paths:
                    measure(paths, kind, likeness, Path(scratch), found)
        for label, values in found.items():
            if values:
                print(f"{kind}, {label}: mean {np.mean(values):.2f}, worst {max(values):.2f}, "
                      f"of {len(values)}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
