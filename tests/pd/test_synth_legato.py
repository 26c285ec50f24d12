"""jp.synth~ joins notes: `legato`, `mono` and `glide`."""
import numpy as np
import pytest

from sound_formulas import envelope, slide
from synth_playing import assert_is, counts, harmonics, hz_of, note, play, times
from synth_timbres import damped, random_partials, ringing, timbre_text

SHAPE = "times 10 20 0.5 30"


def line(ms, key, length, *glides, shape=SHAPE):
    """One attack. `glides` are the points of a slide."""
    t = times(ms)
    return envelope(shape, t, length) * harmonics(t, hz_of(key), semitones=slide(t, *glides))


@pytest.mark.parametrize("shape", [SHAPE, "times 10 20 0.5 1"])
def test_a_legato_note_takes_over_the_voice(shape):
    result = play(400, (0, f"{shape}, legato 1, 40 1 100"), (100, "44 1 100 1 legato"),
                  (200, "glide 25, 37 1 100 1 legato"))
    glides = 100, 0, 160, 4, 200, 4, 225, -3
    assert_is(result.audio[0], line(400, 40, 300, *glides, shape=shape), -80)
    assert counts(result) == [1, 0]


def test_a_shape_with_no_release_joins_too():
    result = play(190, (0, "times 10 20 0.5 0, legato 1, 40 1 100"), (100, "44 1 100 1 legato"))
    assert_is(result.audio[0], line(190, 40, 200, 100, 0, 160, 4), -80)


def test_a_measured_timbre_runs_on_under_a_slur():
    partials = random_partials(30, 4)
    result = play(300, (0, "legato 1, 49 1 80"), (80, "42 1 100 1 legato"), box="a.timbre",
                  files={"a.timbre": timbre_text({49: partials})})
    t = times(300)
    assert_is(result.audio[0],
              ringing(t, 49, partials, semitones=slide(t, 80, 0, 140, -7)) * damped(t, 180), -80)


def test_a_glissando_arrives_with_no_second_glide():
    result = play(300, (0, f"{SHAPE}, legato 1, 40 1 100 1 slide 50 0 100 5"),
                  (100, "45 1 100 1 legato"))
    assert_is(result.audio[0], line(300, 40, 200, 50, 0, 100, 5), -80)


def test_each_note_of_a_slurred_chord_takes_the_nearest_voice():
    result = play(300, (0, f"{SHAPE}, legato 1, 40 1 100, 52 1 100"),
                  (100, "50 1 100 1 legato, 41 1 100 1 legato, 60 1 100 1 legato"))
    assert_is(result.audio[0], line(300, 40, 200, 100, 0, 160, 1)
              + line(300, 52, 200, 100, 0, 160, -2)
              + note(300, 100, 60, 1, 100, shape=SHAPE), -80)


@pytest.mark.parametrize("settings, shape, first, second", [
    ("legato 0", SHAPE, 100, "1 legato"), ("legato 1", SHAPE, 100, "1"),
    ("legato 1", SHAPE, 100, "2 legato"), ("legato 1", SHAPE, 80, "1 legato"),
    ("legato 1", SHAPE, 250, "1 legato"), ("legato 1", "flat", 100, "1 legato"),
])
def test_any_other_note_has_its_own_attack(settings, shape, first, second):
    result = play(300, (0, f"{shape}, {settings}, 40 1 {first}"), (100, f"44 1 100 {second}"))
    assert_is(result.audio[0], note(300, 0, 40, 1, first, shape=shape)
              + note(300, 100, 44, 1, 100, shape=shape))


def test_a_joined_note_moves_smoothly_to_its_volume():
    result = play(200, (0, f"{SHAPE}, legato 1, 40 1 100"), (100, "40 0.5 100 1 legato"))
    volume = np.interp(times(200), [100, 120], [1, 0.5])
    assert_is(result.audio[0], volume * line(200, 40, 200, 0, 0), -80)


@pytest.mark.parametrize("shape, plain", [(SHAPE, SHAPE), ("flat", "times 3 0 1 3")])
def test_mono_returns_to_the_key_that_is_still_down(shape, plain):
    keys = [(0, 60, 127), (100, 64, 127), (200, 67, 127), (250, 64, 0), (300, 67, 0), (400, 60, 0)]
    result = play(500, (0, f"{shape}, mono 1, glide 20"),
                  *[(at, f"{pitch} {velocity}", 1) for at, pitch, velocity in keys])
    glides = 100, 0, 120, 4, 200, 4, 220, 7, 300, 7, 320, 0
    assert_is(result.audio[0], line(500, 40, 400, *glides, shape=plain), -80)
    assert counts(result) == [1, 0]


def test_mono_joins_timed_notes_that_overlap():
    result = play(300, (0, f"{SHAPE}, mono 1, 40 1 250"), (100, "44 1 100"))
    assert_is(result.audio[0], line(300, 40, 200, 100, 0, 160, 4), -80)


def test_mono_fades_the_tail_of_its_last_note_and_spares_other_parts():
    shape = "times 10 20 0.5 150"
    result = play(400, (0, f"{shape}, part 1 mono 1, 40 1 50, 52 1 200 2"), (100, "44 1 100"))
    fade = np.interp(times(400), [100, 105], [envelope(shape, np.array([100.0]), 50)[0], 0])
    first = np.where(times(400) < 100, note(400, 0, 40, 1, 50, shape=shape),
                     fade * harmonics(times(400), hz_of(40)))
    assert_is(result.audio[0], first + note(400, 0, 52, 1, 200, shape=shape)
              + note(400, 100, 44, 1, 100, shape=shape))


def test_flush_forgets_the_keys_of_a_mono_part():
    result = play(300, (0, f"{SHAPE}, mono 1, midi 60 100"), (50, "flush"), (100, "midi 64 100"),
                  (150, "midi 64 0"))
    assert counts(result) == [1, 0, 1, 0]
