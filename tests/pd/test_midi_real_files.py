"""Other people's MIDI files, against the notes that mido finds in them."""
import places
from score_files import read_all

MIN_PITCH = 21


def answer(path):
    lines = path.with_suffix(".notes.tsv").read_text().splitlines()
    rows = (tuple(map(float, line.split())) for line in lines if line[0].isdigit())
    return sorted((part, pitch, start, beats) for part, start, beats, pitch in rows
                  if pitch >= MIN_PITCH)


def test_every_file_gives_the_notes_of_its_answer():
    paths = [path for path in sorted(places.shared("formats/midi").iterdir())
             if path.suffix != ".tsv"]
    assert len(paths) > 30
    for path, reading in zip(paths, read_all([path.read_bytes() for path in paths])):
        expected = answer(path)
        found = sorted((part, key + 20, start, beats)
                       for part, start, beats, key, _ in reading.events)
        assert len(found) == len(expected), (path.name, reading.error)
        assert reading.dialect == "midi" if expected else "no notes" in reading.error[2]
        wrong = [(a, b) for a, b in zip(found, expected)
                 if any(abs(x - y) > 1e-4 + 1e-5 * y for x, y in zip(a, b))]
        assert not wrong, (path.name, len(wrong), wrong[:3])
