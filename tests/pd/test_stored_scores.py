"""Scores that version 0.1 wrote or read keep their notes.

tests/data/written-by-0.1 holds its `convert` of the examples and of seeded tunes, each to jianpu
text and to MIDI. mido's notes of the MIDI file are the answer for both.
"""
import io

import mido
import pytest

from places import ROOT
from score_files import read_all, read_one
from test_score_writing import assert_same_notes, midi_notes

TEXTS = sorted((ROOT / "tests/data/written-by-0.1").glob("*.jly"))


@pytest.mark.parametrize("ending", [".jly", ".mid"])
def test_what_it_wrote_loads_with_the_same_notes_and_length(ending):
    assert len(TEXTS) >= 30
    for path, reading in zip(TEXTS, read_all([path.with_suffix(ending).read_bytes()
                                              for path in TEXTS])):
        answer = path.with_suffix(".mid").read_bytes()
        assert_same_notes(reading.events, midi_notes(answer))
        seconds = mido.MidiFile(file=io.BytesIO(answer)).length
        assert reading.ms == pytest.approx(1000 * seconds, rel=1e-5), path.name
        assert all("jianpu-ly gives" in warning[2] for warning in reading.warnings), path.name


@pytest.mark.parametrize("column", ["velocity", "voice", "track", "onset", "amp", "oct"])
def test_a_column_that_it_ignored_changes_no_note(column):
    reading = read_one(f"degree,beats,{column}\n1,1,1\n2,1,1")
    assert reading.events == [(1, 0, 1, 40, pytest.approx(0.7)), (1, 1, 1, 42, pytest.approx(0.7))]
    assert "scale degree" in reading.warnings[0][2]


def test_the_name_that_the_warning_offers_brings_the_column_in():
    for name, cell in ("piano key", 40), ("MIDI note", 60), ("scale degree", 1):
        reading = read_one(f"{name},beats,voice,velocity\n{cell},1,2,127")
        assert (reading.events, reading.warnings) == ([(2, 0, 1, 40, 1)], [])


def test_the_instrument_of_a_text_adds_nothing_to_its_midi_file():
    plain, named = read_all(["1 2 3", "instrument=Flute\n1 2 3"], write="mid")
    assert named.written == plain.written
