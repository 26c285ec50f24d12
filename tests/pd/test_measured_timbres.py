"""The analyser on real recordings, and the built-in timbres that it made from them."""
import csv

import numpy as np
import pytest

from analyze_runs import copy_distances, learn, load, play, serve
from harness import error_db
from made_notes import cents, level_db
from places import ROOT, shared

RATE = 22050
GOALS_DB = {"piano": 0.2, "guitar": 0.2, "harp": 0.25, "lyre": 0.5, "organ": 1.1, "flute": 2.2}
HELD = ("organ", "flute", "erhu", "violin", "voice", "shanai")
# The lowest and highest key of each instrument.
RANGES = {"flute": (40, 76), "erhu": (42, 73), "violin": (35, 80), "voice": (20, 61),
          "shanai": (42, 71), "guzheng": (18, 66), "dulcimer": (23, 73), "piano": (1, 88),
          "guitar": (20, 68), "harp": (4, 84), "lyre": (35, 71), "organ": (16, 76)}
HITS = ("woodblock", "drum", "cymbal")


def hz_of(key):
    return 440 * 2**((key - 49) / 12)


@pytest.mark.parametrize("name", GOALS_DB)
def test_each_recording_gets_its_pitch_and_a_copy_nearer_than_the_reference_fit(name, tmp_path):
    with open(shared("audio/notes/reference.tsv")) as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if name in row["note"]]
    recordings = [shared(f"audio/notes/{row['note']}.wav") for row in rows]
    hz = [reply.reports["pitch"][0] for reply in learn(recordings, tmp_path / "t.timbre")]
    assert max(abs(cents(found, float(row["hz"]))) for found, row in zip(hz, rows)) < 10
    for timbre in (tmp_path / "t.timbre", name):
        found = copy_distances(recordings, [timbre] * len(hz), hz)
        assert all(distance < float(row["fit_dB"]) for distance, row in zip(found, rows))
        assert np.mean(found) < GOALS_DB[name]


def test_ten_periods_of_a_guitar():
    (reply,), _ = serve({"a": load(shared("audio/guitar/realwave.wav"))[0]}, ["note a 8000"])
    assert reply.reports["pitch"][0] == pytest.approx(329, abs=1.5)
    assert reply.reports["amps"][:10] == pytest.approx(
        [1, 1.46, 0.96, 1.09, 0.057, 0.104, 0.347, 0.116, 0.134, 0.058], abs=0.1)


@pytest.mark.parametrize("name", [*RANGES, *HITS])
def test_the_built_in_timbre_is_its_file(name):
    path = ROOT / f"examples/timbres/{name}.timbre"
    sounds = play([(timbre, key) for key in (25, 47, 70) for timbre in (name, path)], 4000, RATE)
    assert max(map(error_db, sounds[::2], sounds[1::2])) < -80
    assert "\n# Licence: " in path.read_text()


@pytest.mark.parametrize("name", GOALS_DB)
def test_loudness_is_even_across_the_keyboard(name):
    sounds = play([(name, key) for key in range(1, 89, 3)], 1000, 44100)
    loudest = [max(level_db(sound, 44100, ms, ms + 300) for ms in range(0, 701, 50))
               for sound in sounds]
    assert loudest == pytest.approx([20 * np.log10(0.12)] * len(sounds), abs=1.2)
    assert np.abs(sounds).max() < 1


def mean_cents(sound, rate, hz):
    """The centroid of the power around the first six harmonics."""
    power = abs(np.fft.rfft(sound * np.hanning(len(sound)), 4 * rate)) ** 2  # a bin is 0.25 Hz
    offsets = np.arange(-80, 81)
    bins = np.outer(4 * hz * 2 ** (offsets / 1200), np.arange(1, 7)).round().astype(int)
    return np.average(offsets, weights=power[bins[:, bins[-1] < len(power)]].sum(axis=1))


@pytest.mark.parametrize("name, volume", [*[(name, 1) for name in RANGES], ("erhu", 0.25)])
def test_an_instrument_is_level_in_tune_and_unclipped_over_its_range(name, volume):
    keys = [*range(*RANGES[name], 3), RANGES[name][1]]
    sounds = play([(name, key) for key in keys], 1500, 44100, volume=volume)
    loudest = [max(level_db(sound, 44100, ms, ms + 300) for ms in range(0, 701, 50))
               for sound in sounds]
    assert loudest == pytest.approx([20 * np.log10(0.12 * volume)] * len(keys), abs=1.2)
    assert np.abs(sounds).max() < volume
    assert max(abs(mean_cents(sound, 44100, hz_of(key))) for sound, key in zip(sounds, keys)) < 12


@pytest.mark.parametrize("name", HELD)
def test_a_short_note_is_mostly_its_harmonics(name):
    keys = range(40, 70, 2)
    for key, sound in zip(keys, play([(name, key) for key in keys], 150, RATE)):
        power = abs(np.fft.rfft(sound * np.hanning(len(sound)), RATE)) ** 2  # a bin is 1 Hz
        ratios = np.arange(len(power)) / hz_of(key)
        assert power[abs(ratios - ratios.round()) < 0.1].sum() > 0.7 * power.sum(), key


@pytest.mark.parametrize("name", HITS)
def test_a_hit_is_as_loud_as_a_note_and_unclipped(name):
    sounds = play([(name, key) for key in range(28, 62, 3)], 400, 44100)
    assert np.abs(sounds).max() < 1
    assert [level_db(sound, 44100, 0, 300) for sound in sounds] == (
        pytest.approx([20 * np.log10(0.12)] * len(sounds), abs=2))


@pytest.mark.parametrize("name", GOALS_DB)
def test_it_plays_in_equal_temperament(name):
    keys = range(16, 80, 9)
    arrays = {f"a{key}": sound
              for key, sound in zip(keys, play([(name, key) for key in keys], 1000, 44100))}
    found, _ = serve(arrays, [f"note {array} 44100" for array in arrays])
    assert [cents(reply.reports["pitch"][0], hz_of(key)) for reply, key in zip(found, keys)] == (
        pytest.approx([0] * len(keys), abs=3))


@pytest.mark.parametrize("name", RANGES)
def test_long_notes_hold_or_die_away_and_then_are_damped(name):
    for sound in play([(name, key) for key in range(16, 80, 9)], 13000, RATE, duration=12000):
        fall = level_db(sound, RATE, 500, 2500) - level_db(sound, RATE, 10000, 12000)
        assert abs(fall) < 2 if name in HELD else fall > 15
        assert not sound[round(12.5 * RATE):].any()
