#!/usr/bin/python3
"""Fits the settings of note finding on the tuning part of the labelled melodies, and rewrites
externals/analysis/melody/fitted.c.

usage: fit_melody.py played|sung [GENERATIONS]

It starts from the present settings, and prints the errors by kind before and after. With 0
generations it only prints. It needs ../shared, FluidSynth and `make test-programs`.
"""
from __future__ import annotations

import ctypes
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "tests/pd")]
from labelled_melodies import Clip, tuning_set  # noqa: E402
from transcribe_runs import errors_by_kind, f_measure  # noqa: E402

FITTED = ROOT / "externals/analysis/melody/fitted.c"
GENERATIONS, PAIRS, BATCHES = 200, 8, {"played": 28, "sung": 14}
# The settings after the cues' weights, in the order of fitted.h, with the range of each.
RANGES = {"start_cost": (-40, 80), "short_cost": (0, 6), "full_length": (5, 25),
          "unheard_cost": (0.3, 4), "unclear_cost": (0, 3), "max_distance": (0.6, 4),
          "octave_cost": (0.05, 2), "glide_keys": (0.03, 0.6), "attack_weight": (0, 1.5),
          "full_clarity": (0.3, 1), "faint_db": (12, 40), "onset_shift_ms": (-20, 20),
          "onset_softness": (0.3, 15)}
CUE_RANGE = (-30, 30)


def build_core() -> ctypes.CDLL:
    library = ROOT / "build/fit_melody.so"
    patterns = ["tools/fit_melody.c", "externals/analysis/*.c", "externals/timbre/timbre.c",
                "externals/analysis/melody/*.c", "externals/base/*.c"]
    sources = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    subprocess.run(["cc", "-O3", "-march=native", "-ffast-math", "-fPIC", "-shared", "-o", library,
                    "-fvisibility=hidden", "-flto", f"-I{ROOT}/externals", *sources,
                    "-lm"], check=True)
    core = ctypes.CDLL(str(library))
    core.track_sound.restype = ctypes.c_void_p
    core.cues_at.restype = ctypes.POINTER(ctypes.c_float)
    return core


class Tracks:
    """Clips that are tracked once, to be cut into notes with many settings."""

    def __init__(self, core: ctypes.CDLL, clips: list[Clip]):
        self.core, self.clips, self.rows = core, clips, np.zeros((5000, 2))
        self.tracks = [ctypes.c_void_p(core.track_sound(clip.sound.astype("f4").ctypes,
                                                        ctypes.c_size_t(len(clip.sound))))
                       for clip in clips]

    def notes(self, index: int, settings: np.ndarray | None) -> np.ndarray:
        values = None if settings is None else settings.astype("f4").ctypes
        return self.rows[:self.core.find_notes(self.tracks[index], values, self.rows.ctypes)].copy()

    def cues_at_onsets(self, count: int) -> np.ndarray:
        return np.array([self.core.cues_at(track, ctypes.c_size_t(round(100 * onset)))[:count]
                         for track, clip in zip(self.tracks, self.clips)
                         for onset in clip.labels[:, 0]])

    def soft_f_measure(self, settings: np.ndarray, indices: Iterable[int]) -> float:
        """The F-measure with soft limits, so that it rewards every step in the right direction."""
        credit = count = 0
        for index in indices:
            notes = self.notes(index, settings) / [1000, 1] + [0, 20]
            labels = self.clips[index].labels[:, ::2]
            count += len(notes) + len(labels)
            if len(notes):
                nearest = np.searchsorted((notes[1:, 0] + notes[:-1, 0]) / 2, labels[:, 0])
                late, off = abs(notes[nearest] - labels).T
                credit += np.interp(off, [0.4, 1.5], [1, 0]) @ (1 / (1 + (late / 0.05)**3))
        return 2 * credit / count

    def print_errors(self, settings: np.ndarray | None = None) -> None:
        pairs = [(self.notes(i, settings), clip.labels) for i, clip in enumerate(self.clips)]
        for name in [*dict.fromkeys(clip.name for clip in self.clips), "all"]:
            chosen = [pair for pair, clip in zip(pairs, self.clips) if name in (clip.name, "all")]
            kinds = sum((errors_by_kind(*pair) for pair in chosen), Counter())
            print(f"{name:16} F {f_measure(chosen):.3f} ",
                  ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))


def definition(kind: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=JP_{kind.upper()}_SETTINGS = \{{).*?(?=\}};)", re.S)


def read_settings(kind: str) -> np.ndarray:
    return np.array(re.findall(r"-?\d[\d.]*", definition(kind).findall(FITTED.read_text())[0]), "f")


def write_settings(kind: str, settings: np.ndarray) -> None:
    cues = re.findall(r"JP_CUE_\w+", FITTED.with_suffix(".h").read_text())
    names = [f".cue_weights[{cue}]" for cue in cues] + [f".{name}" for name in RANGES]
    rows = "".join(f"\n    {name} = {value:.2f}f," for name, value in zip(names, settings))
    FITTED.write_text(definition(kind).sub(rows + "\n", FITTED.read_text()))


def fit(tracks: Tracks, kind: str, generations: int) -> np.ndarray:
    """An evolution strategy with mirrored steps, each generation on a few of the clips. The steps
    shrink as it goes, and the result is the mean of the last third, which overfits little."""
    mean, random, means = read_settings(kind), np.random.default_rng(1), []
    cue_count = len(mean) - len(RANGES)
    low, high = np.array([CUE_RANGE] * cue_count + list(RANGES.values())).T
    # Steps of the weights are whitened, and leave the mean cost of a true start as it is.
    cues = tracks.cues_at_onsets(cue_count)
    basis = np.diag((high - low) / 25)
    covariance = np.cov(cues.T) + 0.02 * np.eye(cue_count)
    basis[:cue_count, :cue_count] = 0.4 * np.linalg.inv(np.linalg.cholesky(covariance))
    basis[:cue_count, cue_count] = basis[:cue_count, :cue_count] @ cues.mean(0)
    basis[cue_count, cue_count] = 0.8
    for size in np.linspace(1, 0.4, generations):
        batch = random.choice(len(tracks.clips), BATCHES[kind], replace=False)
        steps = size * random.standard_normal((PAIRS, len(mean))) @ basis
        gains = np.array([tracks.soft_f_measure(np.clip(mean + step, low, high), batch)
                          - tracks.soft_f_measure(np.clip(mean - step, low, high), batch)
                          for step in steps])
        mean = np.clip(mean + gains @ steps / (PAIRS * np.std([gains, -gains]) + 1e-9), low, high)
        means.append(mean)
    return np.mean(means[2 * generations // 3:], axis=0)


def main(kind: str, generations: int | str = GENERATIONS) -> None:
    tracks = Tracks(build_core(), tuning_set(kind))
    tracks.print_errors()
    if int(generations):
        settings = fit(tracks, kind, int(generations))
        write_settings(kind, settings)
        tracks.print_errors(settings)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in ("played", "sung"):
        sys.exit(__doc__)
    main(*sys.argv[1:])
