"""jp.synth~ parses a long timbre file between blocks, and no note can tell."""
import numpy as np
import pytest

from harness import Patch
from places import ROOT

PIANO = (ROOT / "examples/timbres/piano.timbre").read_text()


def played(box, cues, text=PIANO, **options):
    patch = Patch()
    patch.files["long.timbre"] = text
    synth = patch.obj(box)
    for time, message in cues:
        patch.at(time, synth, message)
    patch.record(synth)
    return patch.run(200, **options)


@pytest.mark.parametrize("note_ms", [10, 12, 90])
def test_a_note_has_the_new_timbre_however_soon_it_comes(note_ms):
    note = (note_ms, "40 1 100")
    expected = played("jp.synth~ long.timbre", [note]).audio[0]
    sound = played("jp.synth~", [(10, "timbre long.timbre"), note]).audio[0]
    assert expected.any() and np.array_equal(sound, expected)


def test_a_later_sound_replaces_a_file_that_is_still_being_parsed():
    cues = [(11, "timbre sine"), (90, "40 1 100")]
    assert np.array_equal(played("jp.synth~", [(10, "timbre long.timbre"), *cues]).audio[0],
                          played("jp.synth~", cues).audio[0])


def test_a_fault_at_the_end_of_a_long_file_is_reported_with_no_further_message():
    result = played("jp.synth~", [(10, "timbre long.timbre")], PIANO.rsplit("end", 1)[0], errors=1)
    assert "long.timbre" in result.errors[0] and "cut short" in result.errors[0]


def test_the_object_can_be_deleted_in_the_middle_of_a_file():
    assert not played("jp.synth~", [(199, "timbre long.timbre")], sanitized=True).audio[0].any()
