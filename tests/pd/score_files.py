"""Reads many scores with one [jp.score] in one Pd, and writes them out again if asked."""
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from harness import Patch


@dataclass
class Reading:
    """An error or a warning is (line, column, text); an event is (part, start, beats, key,
    volume). The warnings of `write` follow those of `read`."""
    dialect: str = None
    beats: float = None
    ms: float = None
    error: tuple = None
    warnings: list = field(default_factory=list)
    events: list = field(default_factory=list)
    written: bytes = None

    def notes(self):
        """As in cases.txt: midi@start+beats, in order of start, then pitch."""
        notes = sorted((round(start, 3), key + 20, round(beats, 3))
                       for _, start, beats, key, _ in self.events)
        return " ".join(f"{midi:g}@{start:g}+{beats:g}" for start, midi, beats in notes)

    def pitches(self):
        return [event[3] + 20 for event in self.events]

    def add(self, selector, *atoms):
        if selector == "loaded":
            self.beats, self.ms, self.dialect = atoms[2:]
        elif selector == "event":
            self.events.append(atoms)
        elif selector in ("error", "warning"):
            words = (word if isinstance(word, str) else f"{word:g}" for word in atoms[2:])
            problem = (*atoms[:2], " ".join(words))
            if selector == "warning":
                self.warnings.append(problem)
            elif not self.error:
                self.error = problem


def read_all(scores, dialect="auto", write=None, **options):
    """A Reading for each text or bytes. `write` is "mid" or "jly"."""
    patch, readings = Patch(), [Reading() for _ in scores]
    box = patch.obj("jp.score")
    patch.watch("reports", (box, 2))
    for index, score in enumerate(scores):
        patch.files[f"in{index}"] = score
        patch.at(index, box, f"clear, dialect {dialect}, read in{index}, dump")
        if write:
            patch.at(index, box, f"write out{index}.{write}")
    with tempfile.TemporaryDirectory() as folder:
        result = patch.run(len(scores), dsp=False, errors=None, folder=folder, **options)
        for path in Path(folder).glob("out*"):
            readings[int(path.stem.removeprefix("out"))].written = path.read_bytes()
    for ms, atoms in result.messages["reports"]:
        readings[round(ms)].add(*atoms)
    return readings


def read_one(score, **options):
    return read_all([score], **options)[0]


def assert_outcome(reading, expected):
    """`expected` is the notes; or (notes, line, column, words) for one warning, and with None in
    place of the notes for an error."""
    notes, *problem = (expected,) if isinstance(expected, str) else expected
    if notes is not None:
        assert reading.error is None and reading.notes() == notes
    found = reading.warnings if notes is not None else [reading.error]
    assert [each and each[:2] for each in found] == ([tuple(problem[:2])] if problem else []), found
    assert not problem or problem[2] in found[0][2]
