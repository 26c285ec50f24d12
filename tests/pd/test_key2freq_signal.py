"""jp.key2freq~, against the formulas of slide, vibrato, bend and glide."""
import numpy as np
import pytest

from harness import Patch
from subpatches import across_a_rate_change, reblocked

MAX_CENTS = 0.001
T = np.arange(48000) / 48


def play(*cues, box="jp.key2freq~", ms=1000, **options):
    patch = Patch()
    converter = patch.obj(box)
    for time, text in cues:
        patch.at(time, converter, text)
    patch.record(converter)
    return patch.run(ms, **options)


def assert_keys(hz, keys):
    assert np.abs(1200 * np.log2(hz / 440) - 100 * (keys - 49)).max() < MAX_CENTS


def ease(t, start, end):
    return (1 - np.cos(np.pi * np.clip((t - start) / (end - start), 0, 1))) / 2


def vibrato(t, cents, hz, delay):
    u = np.maximum(t - delay, 0)
    return cents / 100 * np.minimum(1, u / 200) * np.sin(2 * np.pi * hz * u / 1000)


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_slide_vibrato_and_bend_add_up(rate):
    t = np.arange(rate) * 1000 / rate
    note = "40 1 900 1 instrument erhu slide 50 -3 220 0 600 0 700 2 wobble 3 vibrato 50 6.3 60"
    hz = play((0, note), (300, "bend 1.5 100"), (800, "bend -1"), rate=rate).audio[0]
    assert_keys(hz, 37 + 3 * ease(t, 50, 220) + 2 * ease(t, 600, 700) + vibrato(t, 50, 6.3, 60)
                + np.interp(t, [300, 400, 800, 805], [0, 1.5, 1.5, -1]))


def test_vibrato_and_bend_outlast_a_note_but_its_words_do_not():
    hz = play((0, "vibrato 30, bend 2 0, 40 1 500 1 slide 0 1 vibrato 0"), (500, "44")).audio[0]
    assert_keys(hz, np.where(T < 500, 43, 46 + vibrato(T - 500, 30, 6, 100)))


def test_glide_applies_to_bare_keys_and_legato_notes():
    hz = play((0, "40"), (100, "42, glide 80"), (200, "45"), (400, "40 1 100 1"),
              (500, "52 1 100 1 legato"), (540, "40")).audio[0]
    assert_keys(hz, 40 + 2 * (T >= 100) + 3 * ease(T, 200, 280) - 5 * (T >= 400)
                + np.where(T < 540, 12 * ease(T, 500, 580), 6 - 6 * ease(T, 540, 620)))


def test_a_rest_is_0_hz_and_nothing_glides_out_of_it():
    hz = play((0, "glide 50, vibrato 0"), (1, "49"), (2, "0"), (3, "61"), ms=4).audio[0]
    assert hz.tolist() == np.repeat([0, 440, 0, 880], 48).tolist()


@pytest.mark.parametrize("block", ["1", "16", "64"])
def test_a_key_lands_on_its_sample(block):
    patch = Patch()
    converter = reblocked(patch, "jp.key2freq~", block)
    for sample, key in (0, 49), (101, 61), (102, 37), (333, 49):
        patch.at(sample / 48, converter, str(key))
    patch.record(converter)
    assert patch.run(10).audio[0].tolist() == [440] * 101 + [880] + [220] * 231 + [440] * 147


def test_a_slide_keeps_time_with_dsp_off_and_across_a_rate_change():
    note = "40 1 100 1 slide 0 0 100 12"
    assert_keys(across_a_rate_change("jp.key2freq~", note, 40), 40 + 12 * ease(T[:1920], 0, 100))
    patch = Patch()
    converter = reblocked(patch, "jp.key2freq~", 64, "switch~")
    patch.at(0, converter, note)
    patch.at(40, None, "; block 1")
    patch.record(converter)
    assert_keys(patch.run(120).audio[0][1920:], 40 + 12 * ease(T[1920:5760], 0, 100))


def test_midi_in_a_tuning():
    hz = play((0, "tuning just, tonic A4, 69 100"), (1, "76 1 2"), (2, "69 0, 76 0"),
              box="jp.key2freq~ -midi 400", ms=3).audio[0]
    assert hz.tolist() == [400] * 48 + [600] * 96


def test_a_bad_message_is_one_error_and_changes_nothing():
    bad = {"108": "not 108", "1e+999": "not inf", "bang": "missing", "60 100": "-midi",
           "40 1 -5 1": "not -5", "40 1 9 1 slide 5": "pairs", "bend": "got 0", "glide x": "not x",
           "vibrato 1e+999": "not inf", "tuning none": "not none", "wobble": "no method"}
    result = play((0, "49"), *[(5, text) for text in bad], ms=10, errors=len(bad), sanitized=True)
    for error, due in zip(result.errors, bad.values()):
        assert "jp.key2freq~" in error and due in error
    assert (result.audio[0] == 440).all()
