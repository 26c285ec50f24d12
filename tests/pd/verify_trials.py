"""Seeded tunes in two parts, played rightly or with one fault, and what `jianpu verify` says."""
import random
import re
import subprocess
import tempfile
from collections import namedtuple
from pathlib import Path

from places import ROOT

Note = namedtuple("Note", "part start end key")  # in beats
Tune = namedtuple("Tune", "bpm notes")
Blame = namedtuple("Blame", "part start text")
STEPS = (0, 2, 4, 5, 7, 9, 11)
BARS = 4


def line(rng, part, tonic, low, high, rhythms):
    """A walk on the major scale, with repeated notes, leaps and a few rests."""
    degree, beat = rng.randint(low, high), 0
    while beat < 4 * BARS:
        for length in rng.choice(rhythms):
            degree = min(high, max(low, degree + rng.choice((-3, -2, -1, -1, 0, 1, 1, 2, 4))))
            if rng.random() > 0.06:
                key = tonic + 12 * (degree // 7) + STEPS[degree % 7]
                yield Note(part, beat, beat + length, key)
            beat += length


def make_tune(seed):
    rng = random.Random(seed)
    tonic = rng.randint(36, 45)
    melody = line(rng, 1, tonic, 0, 11, [(1, 1), (1, 1), (0.5, 0.5, 1), (2,), (1.5, 0.5),
                                         (0.5, 0.5, 0.5, 0.5), (1, 0.25, 0.25, 0.5)])
    bass = line(rng, 2, tonic, -9, 1, [(2,), (1, 1), (2, 2)])
    return Tune(rng.randint(72, 132), [*melody, *bass])


def table(tune):
    rows = "".join(f"{note.part},{note.start},{note.end},{note.key}\n" for note in tune.notes)
    return f"4={tune.bpm}\npart,start,end,key\n{rows}"


def shifted(semitones):
    def change(notes, index, sign, _):
        notes[index] = notes[index]._replace(key=notes[index].key + sign * semitones)
    return change


def leave_out(notes, index, *_):
    del notes[index]


def mistime(notes, index, sign, bpm):
    """Moves the onset by 100 ms. The note before it in its part ends in time for it."""
    start = notes[index].start + sign * 0.1 * bpm / 60
    notes[index] = notes[index]._replace(start=start)
    notes[index - 1] = notes[index - 1]._replace(end=min(notes[index - 1].end, start))


FAULTS = {"a semitone": shifted(1), "40 cents": shifted(0.4), "an octave": shifted(12),
          "left out": leave_out, "100 ms": mistime}


def with_fault(tune, fault, seed):
    """The tune with one note changed, and that note as it should be."""
    rng = random.Random(f"{seed} {fault}")
    notes = list(tune.notes)
    index = rng.choice([i for i, note in enumerate(notes) if note.start >= 2])
    FAULTS[fault](notes, index, rng.choice((-1, 1)), tune.bpm)
    return Tune(tune.bpm, notes), tune.notes[index]


def blames(said):
    found = re.findall(r"bar (\d+), beat ([\d.]+), part (\d+): (.*)", said)
    return [Blame(int(part), 4 * (int(bar) - 1) + float(beat) - 1, text)
            for bar, beat, part, text in found]


def trial(written, played, render_options, verify_options=(), command=ROOT / "cli/jianpu"):
    """Renders one tune and verifies it against another. Returns the notes that are blamed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "written.csv").write_text(table(written))
        (folder / "played.csv").write_text(table(played))
        subprocess.run([command, "render", "played.csv", "out.wav", *render_options], cwd=folder,
                       check=True, timeout=60)
        done = subprocess.run([command, "verify", "written.csv", "out.wav", *verify_options],
                              cwd=folder, capture_output=True, text=True, timeout=60)
    found = blames(done.stdout)
    assert done.returncode == bool(found) and not done.stderr, done.stderr
    return found


def names(found, note):
    return any((blame.part, blame.start) == (note.part, note.start) for blame in found)
