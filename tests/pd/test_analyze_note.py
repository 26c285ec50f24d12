"""`note`: the pitch and the figures that it reports, and how its timbre then sounds."""
import numpy as np
import pytest

from analyze_runs import distances, key_of, play, serve
from harness import error_db
from made_notes import (AMPS, DECAYS, amplitude, cents, level_db, noise, plucked, seconds, tone)

RATE = 22050


def analysed(sound, rate=RATE, hint=""):
    (reply,), _ = serve({"a": sound}, [f"note a {rate} {hint}"])
    assert reply.error is None
    return reply.reports


@pytest.fixture
def copy_of(tmp_path):
    """Analyses notes into one timbre, and plays a key on it."""
    def copy(sounds, key, ms, duration=None, rate=RATE):
        arrays = {f"a{i}": sound for i, sound in enumerate(sounds)}
        requests = [f"note {name} {rate}" for name in arrays] + ["write t.timbre"]
        assert not serve(arrays, requests, folder=tmp_path)[1].errors
        return play([(tmp_path / "t.timbre", key)], ms, rate, duration)[0]
    return copy


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 48000, 96000, 192000])
def test_amps_and_decays_are_those_of_the_formula(rate):
    reports = analysed(plucked(223, 1500, rate), rate)
    assert reports["pitch"] == pytest.approx([223, 37, cents(223, 220)], abs=0.3)
    assert reports["amps"] == pytest.approx(AMPS, abs=0.02)
    assert reports["decays"] == pytest.approx(DECAYS, rel=0.03)


def test_a_held_note_has_no_decays():
    reports = analysed(tone(440, 800, RATE))
    assert reports["amps"] == pytest.approx(AMPS, abs=0.01)
    assert reports["decays"] == [0] * len(AMPS)


def test_every_pitch_of_the_keyboard_and_above():
    pitches = 27.5 * 2**(np.arange(0, 106, 7) / 12 + 0.013)
    arrays = {f"a{i}": plucked(hz, 700, 48000) for i, hz in enumerate(pitches)}
    found, _ = serve(arrays, [f"note {name} 48000" for name in arrays])
    assert [cents(reply.reports["pitch"][0], hz) for reply, hz in zip(found, pitches)] == (
        pytest.approx([0] * len(pitches), abs=2))


def vibrato(hz):
    time = seconds(1500, RATE)
    phase = 2 * np.pi * hz * np.cumsum(1 + 0.03 * np.sin(2 * np.pi * 6 * time)) / RATE
    return sum(0.1 * amp * np.sin(k * phase) for k, amp in enumerate(AMPS, 1))


STEADY = tone(196, 1000, RATE)
HARD_NOTES = {
    "one sine": tone(196, 1000, RATE, [1]),
    "no fundamental": tone(196, 1000, RATE, [0, 1, 1, 1, 1]),
    "from the fourth harmonic": tone(196, 1000, RATE, [0, 0, 0, 1, 1, 1, 1]),
    "weak odd harmonics": tone(196, 1000, RATE, [0.05, 1, 0.15, 0.7, 0.1, 0.5]),
    "odd harmonics only": tone(196, 1000, RATE, [1, 0, 0.8, 0, 0.5, 0, 0.3]),
    "stiff, with no fundamental": tone(196, 1000, RATE, [0] + [0.3] * 20, stretch=4e-4),
    "clipped": np.clip(10 * STEADY, -1, 1),
    "as much noise as tone": STEADY + noise(len(STEADY), STEADY.std()),
    "mains hum": STEADY + tone(50, 1000, RATE, [0.03]),
    "an offset": 0.1 * STEADY + 0.5,
    "very quiet": 1e-5 * STEADY,
    "very loud": 1e5 * STEADY,
    "six periods": STEADY[1000:1675],
    "three seconds late": np.concatenate([noise(3 * RATE, 1e-3), STEADY]),
    "half a semitone of vibrato": vibrato(196),
}


@pytest.mark.parametrize("name", HARD_NOTES)
def test_a_hard_note_gets_its_pitch(name):
    assert abs(cents(analysed(HARD_NOTES[name])["pitch"][0], 196)) < 5


def test_a_hint_picks_one_note_of_two():
    both = tone(220, 600, RATE) + 0.4 * tone(311, 600, RATE)
    assert analysed(both, hint=43)["pitch"][:2] == pytest.approx([311, 43], abs=0.5)
    assert analysed(both, hint=37)["pitch"][:2] == pytest.approx([220, 37], abs=0.5)


@pytest.mark.parametrize("sound, hint, words", [
    (np.zeros(5000), "", "silent"), (np.full(5000, 0.5), "", "silent"), ([0.5], "", "too short"),
    (noise(40000, 0.1), "", "no clear pitch"), (noise(3000, 0.1), "", "no clear pitch"),
    (np.cumsum(noise(20000, 0.01)), "", "no clear pitch"),
    (np.eye(1, 5000, 2000)[0], "", "no clear pitch"),
    (tone(440, 500, RATE, [1]), 53, "no pitch within a semitone of key 53"),
    (np.append(STEADY, np.nan), "", "nan at index 22050"), ([0, np.inf], "", "inf at index 1")])
def test_what_is_no_note_is_refused_and_the_timbre_kept(sound, hint, words, tmp_path):
    requests = [f"note good {RATE}", "write before", f"note bad {RATE} {hint}", "write after"]
    found, _ = serve({"good": STEADY, "bad": sound}, requests, folder=tmp_path)
    assert words in found[2].error and not found[2].reports
    assert (tmp_path / "before").read_text() == (tmp_path / "after").read_text()


def test_the_copy_has_the_waveform_of_a_stiff_string(copy_of):
    sound = tone(220, 1000, RATE, AMPS, DECAYS, stretch=5e-4)
    copy = copy_of([sound], 37, 1000)
    assert error_db(copy * sound.std() / copy.std(), sound) < -25
    assert distances([(sound, copy)], RATE)[0] < 0.1


def test_leading_silence_is_cut(copy_of):
    sound = plucked(220, 600, RATE)
    copy = copy_of([np.concatenate([np.zeros(7777), sound])], 37, 600)
    assert distances([(sound, copy)], RATE)[0] < 0.15


@pytest.mark.parametrize("level, ms", [(0.9, 0.05), (0.9, 10), (0.2, 40)])
@pytest.mark.parametrize("gain", [1, 0.2])
def test_a_click_before_the_note_is_cut(level, ms, gain, copy_of):
    sound = gain * plucked(220, 600, RATE)
    lead = np.zeros(RATE // 2)
    count = round(ms * RATE / 1000)
    lead[1000:1000 + count] = (np.random.default_rng(1).choice([-level, level], count)
                               * np.exp(-6 * np.arange(count) / count))
    copy = copy_of([np.concatenate([lead, sound])], 37, 600)
    assert distances([(sound, copy)], RATE)[0] < 0.15


def test_a_knock_between_the_harmonics_is_kept(copy_of):
    copy = copy_of([plucked(880, 800, RATE) + tone(310, 800, RATE, [0.2], [60])], 61, 100)
    knock = tone(310, 100, RATE, [0.2], [60])
    expected = amplitude(knock, RATE, 310) / amplitude(plucked(880, 100, RATE), RATE, 880)
    assert amplitude(copy, RATE, 310) / amplitude(copy, RATE, 880) == pytest.approx(expected, 0.25)


def test_hiss_is_not_learned(copy_of):
    sound = tone(440, 1500, RATE, [1, 0.5], [300, 200])
    copy = copy_of([sound + noise(len(sound), 1e-3)], 49, 1500)[RATE:]
    power = abs(np.fft.rfft(copy * np.hanning(len(copy))))**2
    assert power[len(power) // 10:].sum() < 1e-4 * power.sum()


def ending(kind):
    time = seconds(2000, RATE)
    return {"cut": np.ones_like(time), "released": np.exp(-np.maximum(0, time - 1.2) / 0.06),
            "faded": np.clip((2 - time) / 0.5, 0, 1),
            "edge": np.clip((2 - time) / 0.02, 0, 1)}[kind]


@pytest.mark.parametrize("kind", ["cut", "released", "faded", "edge"])
def test_a_held_note_goes_on_however_its_recording_ended(kind, copy_of):
    copy = copy_of([tone(220, 2000, RATE) * ending(kind)], 37, 6000)
    levels = [level_db(copy, RATE, ms, ms + 50) for ms in range(100, 5900, 50)]
    assert np.ptp(levels) < 1


@pytest.mark.parametrize("dip_db, soft_db, silence_ms", [(-28, -16, 0), (-14, -14, 600)])
def test_a_held_note_that_gets_softer_has_not_ended(dip_db, soft_db, silence_ms, copy_of):
    db = np.interp(seconds(2000, RATE), [1, 1.15, 1.3], [0, dip_db, soft_db])
    sound = np.pad(tone(220, 2000, RATE) * 10 ** (db / 20), (0, RATE * silence_ms // 1000))
    copy = copy_of([sound], 37, 2000)
    fall = level_db(copy, RATE, 1400, 1800) - level_db(copy, RATE, 200, 900)
    assert fall == pytest.approx(soft_db, abs=1)


@pytest.mark.parametrize("after", ["noise", "another note"])
def test_a_soft_sound_after_a_held_note_is_no_part_of_it(after, copy_of):
    note = tone(220, 1000, RATE)
    other = noise(RATE, 1) if after == "noise" else tone(247, 1000, RATE)
    copy = copy_of([np.r_[note, other * 0.15 * note.std() / other.std()]], 37, 3000)
    assert np.ptp([level_db(copy, RATE, ms, ms + 50) for ms in range(100, 2900, 50)]) < 1


@pytest.mark.parametrize("kind", ["cut", "released", "faded", "edge"])
def test_a_struck_note_rings_on_however_its_recording_ended(kind, copy_of):
    copy = copy_of([tone(220, 2000, RATE, AMPS, [1000] * 6) * ending(kind)], 37, 4000)
    fall = level_db(copy, RATE, 100, 300) - level_db(copy, RATE, 3600, 3800)
    assert fall == pytest.approx(3.5 * 20 / np.log(10), abs=4)


def test_tremolo_outlasts_the_recording(copy_of):
    wobble = 1 + 0.3 * np.sin(2 * np.pi * 4 * seconds(1500, RATE))
    copy = copy_of([tone(440, 1500, RATE) * wobble], 49, 5000)
    levels = [level_db(copy, RATE, ms, ms + 25) for ms in range(4000, 5000, 25)]
    assert np.ptp(levels) == pytest.approx(20 * np.log10(1.3 / 0.7), abs=1)


def test_a_key_between_two_notes_blends_them(copy_of):
    notes = [tone(220, 600, RATE, [1, 0.8]), 0.1 * tone(440, 600, RATE, [1, 0.05])]
    for key, share in ((30, 0), (37.4, 0), (40, 0.25), (46, 0.75), (55, 1)):
        copy, hz = copy_of(notes, key, 1500)[RATE // 2:], 440 * 2**((key - 49) / 12)
        first, second = (np.array([1, 0.8]) / np.hypot(1, 0.8))**0.25 * (1 - share) + (
            np.array([1, 0.05]) / np.hypot(1, 0.05))**0.25 * share
        assert amplitude(copy, RATE, 2 * hz) / amplitude(copy, RATE, hz) == (
            pytest.approx((second / first)**4, rel=0.03))
        assert copy.std() == pytest.approx(0.12, rel=0.03)


def test_a_note_replaces_an_earlier_one_of_its_key_and_plays_in_tune(copy_of):
    copy = copy_of([tone(440, 500, RATE, [1, 1]), tone(447, 500, RATE, [1, 0.25])], 49, 1000)
    reports = analysed(copy)
    assert key_of(reports["pitch"][0]) == pytest.approx(49, abs=0.005)
    assert reports["amps"] == pytest.approx([1, 0.25], abs=0.01)
