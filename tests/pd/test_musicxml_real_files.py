"""Exported files and a test suite, against the notes that MuseScore or Verovio play."""
import functools
import re

import numpy as np

from places import shared
from score_files import read_all

GRACE = re.compile(rb"<note[ >](?:(?!</note>).)*?<grace.*?</note>", re.DOTALL)
# The answers give their staccato notes the full length.
STACCATO = {"ms3_implicit_repeat", "finale_saltarello"}
EMPTY = {"suite_02a-Rests-Durations", "suite_02c-Rests-MultiMeasureRests", "ms3_utf16"}


def scores():
    return sorted(path for path in shared("formats/musicxml").iterdir() if path.suffix != ".tsv")


@functools.cache
def readings():
    files = {path.stem: path.read_bytes() for path in scores()}
    files |= {f"{name}.nograce": GRACE.sub(b"", files[name]) for name in files
              if shared("formats/musicxml").joinpath(f"{name}.nograce.notes.tsv").exists()}
    return dict(zip(files, read_all(list(files.values()))))


def in_order(notes):
    return np.array(sorted(notes, key=lambda note: (note[0], note[3], round(note[1], 2), note[2])))


def agrees(name, table):
    rows = [line.split() for line in table.read_text().splitlines() if line[0].isdigit()]
    theirs = in_order([float(cell) for cell in row] for row in rows)
    ours = in_order((part, start, beats, key + 20)
                    for part, start, beats, key, _ in readings()[name].events)
    tolerance = [0, 0.01, 0.01, 0]
    if f"{name}.nograce" in readings():
        tolerance = [0, np.inf, np.inf, 0]
    elif name in STACCATO:
        tolerance = [0, 0.01, np.inf, 0]
    return ours.shape == theirs.shape and (not rows or (abs(ours - theirs) <= tolerance).all())


def test_each_file_gives_the_notes_of_its_answer():
    tables = {path.name.removesuffix(".notes.tsv"): path
              for path in shared("formats/musicxml").glob("*.notes.tsv")}
    assert len(tables) > 60
    assert [name for name, table in tables.items() if not agrees(name, table)] == []


def test_every_file_with_notes_loads_without_a_warning():
    assert {name for name, reading in readings().items() if reading.error} == EMPTY
    assert all("no notes" in readings()[name].error[2] for name in EMPTY)
    assert [name for name, reading in readings().items() if reading.warnings] == []
    assert {reading.dialect for reading in readings().values()} == {"musicxml", None}


def test_files_on_which_the_players_differ():
    assert readings()["suite_72c-TransposingInstruments-Change"].pitches() == [63, 58, 58]
    assert len(readings()["noteflight_coda_words"].events) == 24
    assert readings()["suite_01d-Pitches-Microtones"].pitches()[:4] == [58.5, 61.5, 64.5, 66.5]
