"""jp.synth~: stealing, MIDI, the pedal and the count of voices."""
import numpy as np
import pytest

from harness import Patch
from sound_formulas import largest_step, stages
from synth_playing import assert_is, counts, harmonics, hz_of, note, partial, play, sine, times


def fade(ms, start):
    return np.interp(times(ms), [start, start + 5], [1, 0])


def held_sine(ms, onset, key, volume, end):
    t = times(ms, onset)
    return volume * partial(t, hz_of(key)) * stages(t + onset, [onset, onset + 3, end, end + 3],
                                                    [0, 1, 1, 0])


def test_the_count_follows_the_voices():
    result = play(100, (10, "40 1 50, 44 1 30"), (20, "47 1 70"))
    assert counts(result) == [2, 3, 2, 1, 0]
    assert [each.ms for each in result.messages["voices"]] == pytest.approx(
        [10.7, 20.7, 40.7, 60.7, 90.7], abs=0.71)


def test_the_quietest_voice_is_faded_out_and_taken():
    result = play(100, (0, "10 1 90, 14 0.25 90, 17 0.5 90"), (40, "22 0.125 50"),
                  box="-voices 3 sine")
    assert_is(result.audio[0], sine(100, 0, 10, 1, 90) + sine(100, 0, 14, 0.25, 90) * fade(100, 40)
              + sine(100, 0, 17, 0.5, 90) + sine(100, 40, 22, 0.125, 50))
    assert counts(result) == [3, 0]


@pytest.mark.parametrize("quieter", ["gain 0.1", "decays 10", "ring 10"])
def test_quiet_means_as_it_sounds_now(quieter):
    result = play(100, (0, f"part 2 {quieter}, 10 0.25 90, 14 1 90 2"), (40, "22 1 50"),
                  box="-voices 2 sine")
    expected = sine(100, 0, 10, 0.25, 90) + sine(100, 40, 22, 1, 50)
    assert_is(result.audio[0][45 * 48:], expected[45 * 48:])


@pytest.mark.parametrize("setting, onset, loud_note", [
    ("decays 30", 30, "14 0.5 90"), ("part 1 amps" + " 1" * 16, 0, "14 0.5 90 2")])
def test_a_note_is_not_judged_by_the_age_or_the_timbre_of_another(setting, onset, loud_note):
    """The first note has the greater volume, but it has decayed or its partials have less power."""
    kept = (onset, loud_note), (40, "22 1 50")
    played, expected = (play(100, (0, setting + first), *kept, box="-voices 2 sine").audio[0]
                        for first in (", 10 1 90", ""))
    assert_is(played[45 * 48:], expected[45 * 48:])


def test_the_notes_of_a_chord_do_not_take_each_other():
    result = play(100, (0, "20 0.5 400, 24 0.5 400"), (40, "30 1 200"), (41, "34 1 200"),
                  box="-voices 2")
    expected = note(100, 40, 30, 1, 200) + note(100, 41, 34, 1, 200)
    assert_is(result.audio[0][46 * 48:], expected[46 * 48:])


@pytest.mark.parametrize("period, burst", [(20, 500), (0.5, 3), (0.1, 1), (0.021, 2)])
def test_bursts_of_many_more_notes_than_voices_do_not_click(period, burst):
    patch = Patch()
    synth = patch.obj("jp.synth~ -voices 2 sine")
    patch.at(0, synth, "1 1 1000, 1 1 1000")
    clock = patch.obj(f"metro {period}", patch.cue(36))
    patch.connect(patch.msg("1 1 1000", patch.obj("until", patch.msg(str(burst), clock))), synth)
    patch.record(synth)
    patch.watch("voices", (synth, 1))
    result = patch.run(100, sanitized=True)
    # Two notes fade in over 144 samples, and their sines turn by 0.004 a sample.
    assert largest_step(result.audio[0]) < 0.025 and counts(result) == [2]


@pytest.mark.parametrize("onset", [1.4, 2.6, 50.5])
def test_a_burst_that_overflows_the_queue_still_starts_from_silence(onset):
    patch = Patch()
    synth = patch.obj("jp.synth~ -voices 1 sine")
    patch.connect(patch.msg("1 1 1000", patch.obj("until", patch.msg("5000", patch.cue(onset)))),
                  synth)
    patch.record(synth)
    sound = patch.run(100).audio[0]
    assert sound.max() > 0.9 and largest_step(np.append(0, sound)) < 0.012


def test_flush_fades_one_part_or_all():
    result = play(100, (0, "10 1 500, midi 34 127 2, pedal 1"), (30, "part 2 flush"),
                  (60, "20 1 500, flush, 30 1 20"), box="sine")
    assert_is(result.audio[0], sine(100, 0, 10, 1, 500) * fade(100, 60)
              + sine(100, 0, 14, 1, 500) * fade(100, 30) + sine(100, 60, 30, 1, 20))
    assert counts(result) == [2, 1, 0] and not result.audio[0][80 * 48:].any()


def test_midi_notes_last_until_their_note_off():
    result = play(1300, (0, "part 2 gain 0.5, midi 69 127, midi 69 64 2"),
                  (50, "midi 69 0 2, midi 70 0"), (1200, "midi 69 0 1"), box="sine")
    assert_is(result.audio[0],
              held_sine(1300, 0, 49, 1, 1200) + held_sine(1300, 0, 49, 32 / 127, 50))
    assert counts(result) == [2, 1, 0]


def test_a_midi_note_takes_its_shape_from_the_last_duration():
    result = play(300, (0, "49 1e-20 100, midi 60 127"), (200, "midi 60 0"))
    t = times(300)
    shape = stages(t, [0, 5, 15, 75, 200, 225], [0, 1, 0.6, 0.4, 0.4, 0])
    assert_is(result.audio[0], shape * harmonics(t, hz_of(40)))


@pytest.mark.parametrize("off", [0, 5, 15, 40])
def test_a_note_off_in_any_stage_ends_the_note(off):
    result = play(100, (0, "times 10 10 0.5 20, midi 24 127"), (off, "midi 24 0"), box="sine")
    assert not result.audio[0][(off + 20) * 48:].any() and largest_step(result.audio[0]) < 0.01
    assert counts(result) == ([1, 0] if off else [])


def test_the_pedal_holds_the_keys_that_were_let_go():
    result = play(200, (0, "midi 60 127, midi 64 127, midi 67 127 2"), (10, "part 1 pedal 1"),
                  (20, "midi 60 0, midi 67 0 2"), (100, "pedal 0"), (150, "midi 64 0"), box="sine")
    assert_is(result.audio[0], held_sine(200, 0, 40, 1, 100) + held_sine(200, 0, 44, 1, 150)
              + held_sine(200, 0, 47, 1, 20))


def test_a_key_struck_again_ends_its_last_note():
    result = play(100, (0, "pedal 1, midi 60 127"), (20, "midi 60 127"), (40, "pedal 0"),
                  (60, "midi 60 0"), box="sine")
    assert_is(result.audio[0], held_sine(100, 0, 40, 1, 20) + held_sine(100, 20, 40, 1, 60))


def test_the_count_may_be_wired_back():
    patch = Patch()
    synth = patch.obj("jp.synth~ -voices 2")
    patch.connect(patch.msg("timbre sine, flush, 49 1 10", patch.obj("sel 0", (synth, 1))), synth)
    patch.at(0, synth, "49 1 10")
    patch.watch("voices", (synth, 1))
    assert counts(patch.run(100, sanitized=True))[:12] == [1, 0] * 6
