"""Exported files and a test suite, against the notes that MuseScore or Verovio play."""
import functools
import io
import re
import zipfile

import numpy as np
import pytest

from places import shared
from score_files import read_all

GRACE = re.compile(rb"<note[ >](?:(?!</note>).)*?<grace.*?</note>", re.DOTALL)
STACCATO = re.compile(rb"<staccat\w+[^>]*/>")
# The answers give staccato notes their written beats. Here are those, and the beats that sound:
# a half, a quarter for staccatissimo, and of two tied eighths the first and half of the second.
WITH_STACCATO = {"ms3_implicit_repeat": {(1, 0.5), (0.5, 0.25), (1, 0.75)},
                 "finale_saltarello": {(0.5, 0.125)}}
# Each player times graces in a way of its own, so a second answer is for the file without them.
WITH_GRACES = ["finale_beethoven_geliebte", "suite_24a-GraceNotes", "suite_24d-AfterGrace",
               "suite_24c-GraceNote-MeasureEnd", "suite_61f-Lyrics-GracedNotes"]
EMPTY = {"suite_02a-Rests-Durations", "suite_02c-Rests-MultiMeasureRests", "ms3_utf16"}


def unzipped(data):
    if not data.startswith(b"PK"):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    return archive.read(max(archive.infolist(), key=lambda entry: entry.file_size))


@functools.cache
def readings():
    files = {path.stem: path.read_bytes() for path in shared("formats/musicxml").iterdir()
             if path.suffix != ".tsv"}
    files |= {f"{name}.nograce": GRACE.sub(b"", files[name]) for name in WITH_GRACES}
    files |= {f"{name}.long": STACCATO.sub(b"", unzipped(files[name])) for name in WITH_STACCATO}
    return dict(zip(files, read_all(list(files.values()))))


def in_order(notes):
    """Rows of part, start, beats and MIDI number."""
    notes = sorted(notes, key=lambda note: (note[0], note[3], round(note[1], 2), note[2]))
    return np.array(notes).reshape(-1, 4)


def ours(name):
    return in_order((part, start, beats, key + 20)
                    for part, start, beats, key, _ in readings()[name].events)


def answer(name):
    lines = shared(f"formats/musicxml/{name}.notes.tsv").read_text().splitlines()
    return in_order([float(cell) for cell in line.split()] for line in lines if line[0].isdigit())


def agree(found, due):
    return found.shape == due.shape and np.allclose(found, due, rtol=0, atol=0.01)


def test_each_file_gives_the_notes_of_its_answer():
    names = {path.name.removesuffix(".notes.tsv")
             for path in shared("formats/musicxml").glob("*.notes.tsv")}
    assert len(names) > 60
    names -= {*WITH_GRACES, *WITH_STACCATO}
    assert [name for name in names if not agree(ours(name), answer(name))] == []


@pytest.mark.parametrize("name", WITH_STACCATO)
def test_staccato_shortens_notes_of_the_answer_and_changes_nothing_else(name):
    found, due = ours(name), answer(name)
    assert agree(ours(f"{name}.long"), due)
    assert agree(found[:, [0, 1, 3]], due[:, [0, 1, 3]])
    assert {(written, played) for written, played in zip(due[:, 2], found[:, 2])
            if written != played} == WITH_STACCATO[name]


@pytest.mark.parametrize("name", WITH_GRACES)
def test_graces_have_the_pitches_of_the_answer_and_fill_the_time_that_they_take(name):
    """As in jianpu, each takes 1/8 beat from the note before, or from the first note's start."""
    assert agree(ours(name)[:, [0, 3]], answer(name)[:, [0, 3]])
    left, taken = [tuple(note) for note in ours(name)], set()
    for part, start, beats, midi in answer(f"{name}.nograce"):
        note = min((note for note in left if (note[0], note[3]) == (part, midi)),
                   key=lambda note: abs(note[1] - start) + abs(note[2] - beats))
        left.remove(note)
        assert note[1] == pytest.approx(start, abs=0.01) or start == 0
        assert note[1] + note[2] < start + beats + 0.01
        for first, last in (start, note[1]), (note[1] + note[2], start + beats):
            taken |= {(part, eighth) for eighth in range(round(8 * first), round(8 * last))}
    assert {beats for _, _, beats, _ in left} <= {1 / 8}
    # Two graces stand between tied notes, which are held through them.
    inside_tie = {(1, 38), (1, 39)} if "61f" in name else set()
    assert {(part, 8 * start) for part, start, _, _ in left} == taken | inside_tie


def test_every_file_with_notes_loads_without_a_warning():
    assert {name for name, reading in readings().items() if reading.error} == EMPTY
    assert all("no notes" in readings()[name].error[2] for name in EMPTY)
    assert [name for name, reading in readings().items() if reading.warnings] == []
    assert {reading.dialect for reading in readings().values()} == {"musicxml", None}


def test_files_on_which_the_players_differ():
    assert readings()["suite_72c-TransposingInstruments-Change"].pitches() == [63, 58, 58]
    assert len(readings()["noteflight_coda_words"].events) == 24
    assert readings()["suite_01d-Pitches-Microtones"].pitches()[:4] == [58.5, 61.5, 64.5, 66.5]
