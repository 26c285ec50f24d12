"""jp.synth~ with timbres that bring their own envelopes."""
import numpy as np
import pytest

from harness import Canvas, Patch
from kernel_sets import each_kernel_set
from sound_formulas import envelope
from synth_playing import assert_is, counts, note, partial, play, times
from synth_timbres import damped, random_partials, ringing, timbre_text

LOW, HIGH = random_partials(150, 1), random_partials(13, 2)
FILES = {"曲 谱/a.timbre": timbre_text({30: LOW, 60: HIGH})}
BOX = "曲\\ 谱/a.timbre"


@each_kernel_set
def test_a_file_plays_its_nearest_pitch_for_any_length(env):
    notes = [(0, 20, 250, LOW), (10, 45, 15, LOW), (33, 45.5, 150, HIGH), (50, 75, 120, HIGH)]
    result = play(400, *[(onset, f"{key} 0.5 {length}") for onset, key, length, _ in notes],
                  box=BOX, files=FILES, env=env)
    assert_is(result.audio[0], sum(
        0.5 * ringing(times(400, onset), key, partials) * damped(times(400, onset), length)
        for onset, key, length, partials in notes))
    assert counts(result)[-1] == 0 and not result.audio[0][330 * 48:].any()


def test_a_loop_goes_round_while_the_note_lasts():
    partials = [(1, 0, 5, [0, 90, 80, 85, 70, 85]), (2.5, 0, 5, [0, 70, 80, 0, 75, 0])]
    result = play(600, (0, "49 1 500"), box="a.timbre",
                  files={"a.timbre": timbre_text({49: partials}, "loop 20")})
    t = times(600)
    assert_is(result.audio[0], ringing(t, 49, partials, loop=20) * damped(t, 500))


def test_a_pitch_of_one_point_fades_in():
    result = play(200, (0, "49 1 100"), box="a.timbre",
                  files={"a.timbre": timbre_text({49: [(1.5, 0.25, 30, [100])]})})
    t = times(200)
    assert_is(result.audio[0], 0.5 * np.minimum(t / 3, 1) * np.exp(-t / 30) * damped(t, 100)
              * partial(t, 660, phase=0.25))


def test_a_voice_is_free_once_its_partials_have_died():
    partials = [(1, 0, 5, [0, 90, 90, 90, 90, 90])]
    result = play(400, (0, "midi 60 100"), box="a.timbre",
                  files={"a.timbre": timbre_text({49: partials})})
    assert counts(result) == [1, 0] and 180 < result.messages["voices"][1].ms < 260


def test_the_pedal_lifts_the_dampers():
    result = play(300, (0, "60 1 30, midi 82 127"), (10, "pedal 1"), (20, "midi 82 0"),
                  (150, "pedal 0"), box=BOX, files=FILES)
    t = times(300)
    assert_is(result.audio[0], (ringing(t, 60, HIGH) + ringing(t, 62, HIGH)) * damped(t, 150))


def test_a_shape_takes_the_place_of_the_damper():
    result = play(200, (0, "line, 60 1 150"), box=BOX, files=FILES)
    t = times(200)
    assert_is(result.audio[0], ringing(t, 60, HIGH) * envelope("line", t, 150))


def test_sounding_notes_keep_their_timbre_when_it_changes():
    result = play(300, (0, "60 1 200"), *[(i, f"timbre {BOX}, amps 1 2") for i in range(1, 9)],
                  (20, "timbre default, 49 1 100"), box=BOX, files=FILES, sanitized=True)
    t = times(300)
    assert_is(result.audio[0], ringing(t, 60, HIGH) * damped(t, 200) + note(300, 20, 49, 1, 100))


@pytest.mark.parametrize("change", [41, 141])
def test_a_note_goes_on_when_the_rate_changes(change):
    patch, inner = Patch(), Canvas()
    patch.files.update(FILES)
    inner.connect(inner.obj("r block"), inner.obj("block~ 64"))
    inner.obj("outlet~", inner.obj(f"jp.synth~ {BOX}", inner.obj("inlet")))
    synth = patch.subpatch(inner)
    patch.at(0, synth, "30 1 200")
    patch.at(change, None, "; block set 128 1 2")
    patch.record(synth)
    t = times(300)
    assert_is(patch.run(300).audio[0], ringing(t, 30, LOW) * damped(t, 200), -90)


def test_a_damaged_file_is_one_error_and_keeps_the_timbre():
    result = play(60, (0, "timbre bad.timbre, 49 1 50"), errors=1, sanitized=True,
                  files={"bad.timbre": "jianpu-timbre 1\npitch 40\ntimes 0 x\n"})
    assert "bad.timbre:3" in result.errors[0]
    assert_is(result.audio[0], note(60, 0, 49, 1, 50))
