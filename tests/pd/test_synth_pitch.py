"""jp.synth~ with pitch that moves, against its formulas in float64."""
import numpy as np
import pytest

from harness import Patch
from kernel_sets import each_kernel_set
from sound_formulas import DEFAULT_AMPLITUDES, envelope, slide, vibrato, words
from synth_playing import assert_is, counts, harmonics, hz_of, note, play, times
from synth_timbres import damped, random_partials, ringing, timbre_text

MOVING_DB = -80
PARTIALS = random_partials(90, 3)
FILES = {"a.timbre": timbre_text({49: PARTIALS})}


def bends(t, *moves):
    """A move is (start, semitones, ms), and starts from where the last has got to."""
    result = np.zeros_like(t)
    for start, target, ms in moves:
        start_value = np.interp(start, t, result)
        share = np.clip((t - start) / ms, 0, 1) if ms else 1
        result = np.where(t >= start, start_value + (target - start_value) * share, result)
    return result


def moving(t, key, duration, semitones, amplitudes=DEFAULT_AMPLITUDES, decays=(), rate=48000):
    return envelope("flat", t, duration) * harmonics(t, hz_of(key), amplitudes, decays, rate,
                                                     semitones)


GESTURES = {
    "vibrato": ("vibrato 70 6.3 60", lambda t: vibrato(t, 70, 6.3, 60)),
    "wild vibrato": ("vibrato 1200 90 0", lambda t: vibrato(t, 1200, 90, 0)),
    "slide": ("slide 20 -3 190 0", lambda t: slide(t, 20, -3, 190, 0)),
    "leaps": ("slide 0 0 10 24 10 -12 300 7 303 0",
              lambda t: slide(t, 0, 0, 10, 24, 10, -12, 300, 7, 303, 0)),
    "both": ("vibrato 30 5 10 unknown 1 2 slide 0 2 100 -1",
             lambda t: vibrato(t, 30, 5, 10) + slide(t, 0, 2, 100, -1)),
}


@each_kernel_set
@pytest.mark.parametrize("name", GESTURES)
def test_the_words_on_a_note_move_its_harmonics(env, name):
    text, curve = GESTURES[name]
    amplitudes, decays = np.random.default_rng(1).uniform(-1, 1, 70), 2000 / np.arange(1, 41)
    result = play(500, (0, f"amps {words(amplitudes)}, decays {words(decays)}, flat"),
                  (10.25, f"44 1 450 1 {text}"), env=env)
    t = times(500, 10.25)
    assert_is(result.audio[0], moving(t, 44, 450, curve(t), amplitudes, decays), MOVING_DB)


@each_kernel_set
@pytest.mark.parametrize("name", GESTURES)
def test_the_words_on_a_note_move_inharmonic_partials(env, name):
    text, curve = GESTURES[name]
    result = play(500, (0, f"49 1 400 1 {text}"), box="a.timbre", files=FILES, env=env)
    t = times(500)
    assert_is(result.audio[0], ringing(t, 49, PARTIALS, semitones=curve(t)) * damped(t, 400),
              MOVING_DB)


@each_kernel_set
@pytest.mark.parametrize("box", ["default", "a.timbre"])
def test_a_bend_lands_on_its_sample_and_keeps_the_phase(env, box):
    moves = [(3.25, 2, 5), (4.5, -1, 40), (150, 12, 0), (300.125, 0, 100), (300.25, -7, 5)]
    result = play(500, (0, "flat, 49 1 480"), *[(at, f"bend {to} {ms}") for at, to, ms in moves],
                  box=box, files=FILES, env=env)
    t = times(500)
    sound = (harmonics(t, 440, semitones=bends(t, *moves)) if box == "default"
             else ringing(t, 49, PARTIALS, semitones=bends(t, *moves)))
    assert_is(result.audio[0], sound * envelope("flat", t, 480), MOVING_DB)


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_a_long_vibrato_does_not_drift(rate):
    result = play(20000, (0, "amps 1 1 1, flat, vibrato 50, 49 1 20000"), rate=rate)
    t = times(20000, 0, rate)
    expected = moving(t, 49, 20000, vibrato(t, 50, 6, 100), [1, 1, 1], rate=rate)
    assert_is(result.audio[0][-rate:], expected[-rate:], MOVING_DB)


def test_a_thousand_harmonics_move_together():
    amplitudes = np.random.default_rng(2).uniform(-1, 1, 1000)
    result = play(100, (0, f"amps {words(amplitudes)}, flat, 1 1 100 1 slide 0 -4 90 -2"))
    t = times(100)
    assert_is(result.audio[0], moving(t, 1, 100, slide(t, 0, -4, 90, -2), amplitudes), MOVING_DB)


def test_a_note_that_is_bent_out_of_the_band_comes_back():
    moves = [(20, 48, 50), (300, 0, 50)]
    result = play(400, (0, "85 1 400"), *[(at, f"bend {to} {ms}") for at, to, ms in moves],
                  box="sine")
    t = times(400)
    assert not result.audio[0][70 * 48:300 * 48].any()
    assert_is(result.audio[0], moving(t, 85, 400, bends(t, *moves), [1]), MOVING_DB)


def test_a_bend_reaches_later_notes_of_its_part_alone():
    result = play(400, (0, "flat, part 2 bend 4 200"), (100, "40 1 250 2, 52 1 250 1"))
    t = times(400, 100)
    assert_is(result.audio[0], moving(t, 40, 250, bends(t + 100, (0, 4, 200)))
              + note(400, 100, 52, 1, 250, shape="flat"), MOVING_DB)


def test_a_new_depth_reaches_the_notes_that_brought_no_vibrato():
    result = play(900, (0, "flat, 49 1 900 1, 30 1 900 1 vibrato 20 4 0"), (300, "vibrato 80 5"),
                  (500, "vibrato 40 5"), (700, "vibrato 0"))
    t = times(900)
    cents = bends(t, (300, 80, 20), (500, 40, 20), (700, 0, 20))
    assert_is(result.audio[0], moving(t, 49, 900, vibrato(t, cents, 5, 100))
              + moving(t, 30, 900, vibrato(t, 20, 4, 0)), MOVING_DB)


def test_settings_that_move_nothing_change_no_sample():
    cues = [(0, "40 0.5 300, 47 0.5 300 2")]
    idle = [(50, "bend 0, vibrato 0, glide 10, legato 1, tuning equal, tonic D")]
    assert np.array_equal(play(400, *cues, box="piano").audio[0],
                          play(400, *cues, *idle, box="piano").audio[0])


def test_a_built_in_timbre_bends_without_a_step():
    """A bend too small to hear takes the note off its bank and back."""
    plain, bent = (play(400, (0, "45.3 1 300"), *cues, box="piano").audio[0]
                   for cues in ([], [(7.3, "bend 1e-07"), (120.1, "bend 0")]))
    assert_is(bent, plain, MOVING_DB)


def test_the_small_objects_play_the_same_gestures():
    text = "44 1 300 1 slide 0 -3 170 0 vibrato 50 6.3 60"
    patch = Patch()
    pitch, synth = patch.obj("jp.key2freq~"), patch.obj("jp.synth~")
    patch.at(0, pitch, text)
    patch.at(0, synth, f"flat, {text}")
    patch.record(synth)
    patch.record(patch.obj("jp.harmonic~", pitch))
    result = patch.run(290)
    assert_is(result.audio[0][480:], result.audio[1][480:], MOVING_DB)


@pytest.mark.parametrize("tuning, key, hz", [
    ("tuning just", 44, hz_of(40) * 5 / 4),
    ("tuning just, tonic D", 46, hz_of(42) * 5 / 4),
    ("a4 415, tuning pythagorean", 47, hz_of(40, 415) * 3 / 2),
    ("tuning thirds.scl", 42, hz_of(40) * 2 ** (2 / 3)),
    ("part 1 tonic D, tuning just, part 2 tuning equal, part 2 a4 400", 46, hz_of(42) * 5 / 4),
])
def test_a_tuning_sets_the_frequency(tuning, key, hz):
    result = play(100, (0, f"flat, {tuning}, {key} 1 100"),
                  files={"thirds.scl": "thirds\n3\n400.0\n800.0\n2/1\n"})
    assert_is(result.audio[0], envelope("flat", times(100), 100) * harmonics(times(100), hz))


@pytest.mark.parametrize("text, cause", [
    ("49 1 100 1 slide 10", "pairs"), ("49 1 100 1 slide 50 1 20 0", "from 50"),
    ("49 1 100 1 vibrato -5", "depth"), ("49 1 100 1 instrument", "name"),
    ("bend", "<semitones>"), ("bend 1e+999", "semitones"), ("bend 1 -1", "time"),
    ("vibrato 50 x", "rate"), ("glide -1", "time"), ("mono 2", "0 to 1"), ("tonic H", "tonic"),
    ("part 1 tuning missing.scl", "missing.scl"),
])
def test_a_bad_value_gives_one_error_and_changes_nothing(text, cause):
    result = play(200, (0, text), (0, "44 1 150"), errors=1, sanitized=True)
    assert cause in result.errors[0] and counts(result) == [1, 0]
    assert_is(result.audio[0], note(200, 0, 44, 1, 150))
