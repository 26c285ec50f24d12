"""Runs [jp.transcribe] on sounds, reads its scores back with [jp.score], and marks its notes."""
from __future__ import annotations

import re
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from harness import Patch, Result, symbol

# The example tunes in examples/scores, and the tempo of each.
TUNES = {"dong-fang-hong": 72, "jasmine": 76, "ode-to-joy": 120, "frere-jacques": 112,
         "nocturne": 116}


@dataclass
class Transcript:
    notes: np.ndarray  # rows of onset ms, key, volume, duration ms
    tempo: float
    tonic: str
    text: str = ""
    written: list[tuple[Fraction, Fraction, int]] = field(default_factory=list)  # see `events`

    @property
    def metre(self) -> str:
        return re.search(r"\d+/\d+", self.text)[0]


def reports(result: Result, selector: str, name: str = "transcribe") -> list[list[Any]]:
    return [atoms[1:] for _, atoms in result.messages[name] if atoms[0] == selector]


def transcriber(patch: Patch, arrays: dict[str, Any]) -> int:
    for name, values in arrays.items():
        patch.array(name, values)
    box = patch.obj("jp.transcribe")
    patch.watch("transcribe", box)
    return box


def allowed_ms(sound: np.ndarray, rate: float) -> float:
    return 100 + 100 * len(sound) / rate


def events(result: Result) -> list[tuple[Fraction, Fraction, int]]:
    """Start and length in quarter notes, and key, of each note that was dumped."""
    return [(Fraction(start).limit_denominator(500), Fraction(beats).limit_denominator(500),
             int(key)) for _, start, beats, key, _ in reports(result, "event", "score")]


def transcribe(sound: np.ndarray, rate: float, hints: str = "", **options: Any) -> Transcript:
    """The score must load without a warning."""
    patch, end = Patch(), allowed_ms(sound, rate)
    box, score = transcriber(patch, {"a": sound}), patch.obj("jp.score")
    patch.watch("score", (score, 2))
    patch.at(0, box, f"{hints}, melody a {rate}, write out.jly".lstrip(", "))
    patch.at(end, score, "read out.jly, dump")
    with tempfile.TemporaryDirectory() as folder:
        result = patch.run(end, dsp=False, folder=folder, **options)
        text = (Path(folder) / "out.jly").read_text()
    assert len(reports(result, "done")) == 2 and not reports(result, "warning", "score"), text
    return Transcript(np.array(reports(result, "note")), reports(result, "tempo")[0][0],
                      reports(result, "tonic")[0][0], text, events(result))


def render(score: Path | str, timbre: str = "default", effect: str = "", rate: int = 16000,
           gestures: bool = False, tail_ms: float = 1000
           ) -> tuple[np.ndarray, list[tuple[Fraction, Fraction, int]]]:
    """The sound of a score's first part, from a file or from text, and that part's notes."""
    def player(patch: Patch) -> int:
        if isinstance(score, str):
            patch.files["in.jly"] = score
        box = patch.obj("jp.score")
        patch.watch("score", (box, 2))
        patch.at(0, box, f"read {'in.jly' if isinstance(score, str) else symbol(score)}")
        return box

    patch = Patch()
    player(patch)
    ms = reports(patch.run(1, dsp=False), "loaded", "score")[0][3]
    patch = Patch()
    box = player(patch)
    patch.at(200, box, f"gestures {gestures:d}, dump, solo 1, play")
    synth = patch.obj(f"jp.synth~ {timbre}", box)
    patch.record(patch.obj(effect, synth) if effect else synth)
    result = patch.run(200 + ms + tail_ms, rate)
    parts = [atoms[0] for atoms in reports(result, "event", "score")]
    return result.audio[0], [note for note, part in zip(events(result), parts) if part == 1]


def same_music(found: list[tuple[Fraction, Fraction, int]],
               meant: list[tuple[Fraction, Fraction, int]]) -> bool:
    """The same keys, starts and lengths, but for a doubling or halving."""
    return any([((start - found[0][0]) * scale, beats * scale, key) for start, beats, key in found]
               == [(start - meant[0][0], beats, key) for start, beats, key in meant]
               for scale in (1, 2, Fraction(1, 2)))


def marks(text: str) -> list[str]:
    """Each slide, glissando and vibrato of a score, with the step of its note."""
    steps = re.sub(r"(?<!\S)[qsdh]?([#b]?\d)[,'.]*(?!\S)", r"\1", text)
    return re.findall(r"(?=((?:slideUp|slideDown|glis) \S+|\d tilde))", " ".join(steps.split()))


def hits(notes: np.ndarray, labels: np.ndarray) -> int:
    """Pairs of a note and a label (seconds, seconds, MIDI pitch) within 50 ms and 50 cents."""
    is_near = ((abs(labels[:, :1] - notes[:, 0] / 1000) <= 0.05 + 1e-9)
               & (abs(labels[:, 2:] - 20 - notes[:, 1]) <= 0.5 + 1e-9))
    taken: set[int] = set()
    for row in is_near:
        taken.update([index for index in np.flatnonzero(row) if index not in taken][:1])
    return len(taken)


def f_measure(pairs: list[tuple[np.ndarray, np.ndarray]]) -> float:
    """Pooled over pairs of notes and labels."""
    return (2 * sum(hits(*pair) for pair in pairs)
            / sum(len(notes) + len(labels) for notes, labels in pairs))


def errors_by_kind(notes: np.ndarray, labels: np.ndarray) -> Counter[str]:
    """Names the fault of each label that is not hit, and of each note that has no label."""
    kinds, onsets, used = Counter(), notes[:, 0] / 1000, set()
    for index, (onset, _, midi) in enumerate(labels):
        late, off = onsets - onset, abs(notes[:, 1] + 20 - midi)
        is_in_time, is_near = abs(late) <= 0.05 + 1e-9, (abs(late) <= 0.15) & (off <= 1)
        matches = {"": is_in_time & (off <= 0.5), "wrong octave": is_in_time & (abs(off - 12) < 1),
                   "wrong pitch": is_in_time, "late": is_near & (late > 0), "early": is_near}
        kind = next((kind for kind, match in matches.items() if match.any()), None)
        if kind is None:
            kind = "merged" if index and abs(labels[index - 1, 2] - midi) < 1.5 else "missed"
        else:
            used.add(matches[kind].argmax())
        kinds[kind] += 1
    for onset in np.delete(onsets, list(used)):
        kinds["split" if any((labels[:, 0] < onset) & (onset < labels[:, 1])) else "extra"] += 1
    del kinds[""]
    return kinds
