"""jp.synth~ on timbres of format 2: intonation, noise, layers, and the kit of drums."""
import numpy as np
import pytest
from scipy.signal import welch

from harness import error_db
from kernel_sets import KERNEL_SETS
from made_notes import amplitude
from places import ROOT
from synth_playing import RATE, assert_is, counts, partial, play, times

FILES = {"two.timbre": (ROOT / "tests/data/version-2.timbre").read_text()}
NOISE_RMS = 0.25 * 10 ** (-26 / 20) / np.sqrt(2)


def sound(ms, *cues, box="", **options):
    return play(ms, *cues, box=f"{box} two.timbre", files=FILES, **options).audio


def noise_of(ms, *cues, **options):
    """What is left when the same cues are played without noise, and subtracted."""
    noisy, clean = (sound(ms, *first, *cues, **options) for first in ([], [(0, "noise 0")]))
    return [noisy[channel] - clean[channel] for channel in noisy]


def edges_hz(noise, rate=RATE):
    """The band that holds the middle 80% of the power."""
    hz, power = welch(noise, rate, nperseg=2048)
    return np.interp([0.1, 0.9], np.cumsum(power) / power.sum(), hz)


@pytest.mark.parametrize("kernels", KERNEL_SETS)
def test_the_intonation_moves_every_partial_and_loops(kernels):
    t = times(900)
    looped = np.where(t < 300, t, 100 + (t - 100) % 200)
    semitones = np.interp(looped, range(0, 301, 50), [-0.4, -0.1, 0, 0.3, 0, -0.3, 0])
    expected = 0.25 * (partial(t, 440, semitones=semitones)
                       + 10 ** (-6 / 20) * partial(t, 880, phase=0.5, semitones=semitones))
    played = sound(900, (0, "noise 0, 49 1 1000"), env={"JIANPU_KERNELS": kernels})[0]
    assert_is(played[480:], expected[480:], -70)


@pytest.mark.parametrize("kernels, rate", [*[(name, RATE) for name in KERNEL_SETS],
                                           (KERNEL_SETS[0], 22050), (KERNEL_SETS[0], 192000)])
def test_a_band_has_its_level_and_its_edges(kernels, rate):
    noise, = noise_of(700, (0, "49 1 1000"), rate=rate, env={"JIANPU_KERNELS": kernels})
    assert noise.std() == pytest.approx(NOISE_RMS, rel=0.06)
    assert edges_hz(noise, rate) == pytest.approx([2860, 8140], rel=0.06)


@pytest.mark.parametrize("text, gain, ratio", [
    ("49 2 1000", 2, 1), ("gain 0.5, 49 1 1000", 0.5, 1), ("54 1 1000", 1, 2 ** (5 / 12)),
    ("49 1 1000, bend -12", 1, 0.5), ("49 1 1000 1 slide 0 0 20 -12", 1, 0.5),
    ("49 1 1000, 49 1 1000, 49 1 1000, 49 1 1000", 2, 1)])
def test_noise_follows_the_level_and_pitch_and_adds_as_power(text, gain, ratio):
    noise = noise_of(700, (0, text))[0][RATE // 10:]
    assert noise.std() == pytest.approx(gain * NOISE_RMS, rel=0.06)
    assert edges_hz(noise) == pytest.approx([2860 * ratio, 8140 * ratio], rel=0.06)


def test_the_noise_message_scales_a_sounding_note_and_renders_repeat():
    plain, again, louder, clean = (
        sound(200, (0, "49 1 1000"), (100, f"noise {gain}"))[0][5000:] for gain in (1, 1, 3, 0))
    assert np.array_equal(plain, again)
    assert_is(louder - clean, 3 * (plain - clean), -80)
    assert "noise" in play(10, (0, "noise -1"), errors=1).errors[0]


@pytest.mark.parametrize("rate", [RATE, 22050])
def test_noise_is_the_same_however_early_its_timbre_was_named(rate):
    notes = "49 1 100 1, 49 1 100 2, 49 1 100 16, 49 1 100 17"
    early = sound(200, (100, notes), rate=rate)[0]
    assert early.any()
    for ms in 0, 60, 100:
        late = play(200, (ms, "timbre two.timbre"), (100, notes), files=FILES, rate=rate).audio[0]
        assert np.array_equal(late, early)


def test_noise_is_panned_and_each_outlet_has_its_own():
    cues = (0, "pan 0.5, 49 1 300 1, 49 1 300 2"),
    left, right, other, _ = noise_of(300, *cues, box="-stereo -parts 2")
    assert_is(right, left * np.tan(3 * np.pi / 8), -70)
    assert abs(np.corrcoef(left, other)[0, 1]) < 0.1


def test_noise_alone_starts_on_its_sample_decays_and_frees_its_voice():
    result = play(900, (10.5, "73 1 5000"), box="two.timbre", files=FILES, sanitized=True)
    noise = result.audio[0]
    assert np.flatnonzero(noise)[0] == 505
    assert noise[10000:14000].std() / noise[5200:9200].std() == pytest.approx(np.exp(-2), rel=0.15)
    assert counts(result) == [1, 0] and not noise[-1000:].any()


@pytest.mark.parametrize("db, share", [(0, 1), (3, 1), (-2.5, 0.75), (-7.5, 0.25), (-10, 0),
                                       (-40, 0)])
def test_volume_chooses_or_blends_the_layers(db, share):
    files = {"two.timbre": FILES["two.timbre"].replace("cents", "#")}
    played = play(500, (0, f"noise 0, vibrato 0, 49 {10 ** (db / 20)} 500"), box="two.timbre",
                  files=files).audio[0][4800:]
    second = (share * 10 ** (-6 / 80) + (1 - share) * 10 ** (-30 / 80)) ** 4
    assert amplitude(played, RATE, 880) / amplitude(played, RATE, 440) == (
        pytest.approx(second, rel=0.02))


def test_a_timbre_has_its_vibrato_until_it_is_given_another():
    own, told, off = (sound(400, (0, f"{first} 49 0.1 400"))[0]
                      for first in ("", "vibrato 20 5 100,", "vibrato 0,"))
    assert np.array_equal(own, told) and error_db(off, own) > -20


@pytest.mark.parametrize("first, voices", [
    ("timbre erhu", 1), ("timbre erhu, legato 0", 2), ("legato 0, timbre erhu", 2),
    ("timbre guzheng", 2), ("timbre organ", 2)])
def test_a_held_timbre_of_format_2_is_slurred_unless_told(first, voices):
    result = play(300, (0, f"{first}, 49 1 100"), (100, "51 1 100 1 legato"))
    assert max(counts(result)) == voices


@pytest.mark.parametrize("cues, same", [
    ([(0, "timbre drums, 23 1 100")], "timbre drum, 40 1 100"),
    ([(0, "32 1 100 1 instrument drums")], "timbre cymbal, 40 1 100"),
    ([(0, "timbre drums, midi 77 127")], "timbre woodblock, midi 60 127"),
    ([(0, "153, 77, 127", 1)], "timbre woodblock, midi 60 127 10")])
def test_the_kit_plays_a_hit_for_a_general_midi_key(cues, same):
    assert_is(play(200, *cues).audio[0], play(200, (0, same)).audio[0])


@pytest.mark.parametrize("pitch", [42, 44, 46, 54, 69, 70, 80])
def test_a_choked_cymbal_of_the_kit_is_loudest_at_its_start(pitch):
    sound = play(300, (0, f"midi {pitch} 127"), box="drums", rate=48000).audio[0]
    assert abs(sound).max() > 0.07 and sound.reshape(10, -1).std(axis=1).argmax() == 0


def test_every_key_of_the_kit_sounds_and_ends_with_no_key_up():
    cues = [(100 * i, f"midi {pitch} 127") for i, pitch in enumerate(range(30, 86))]
    result = play(12000, *cues, box="drums", rate=16000)
    strokes = result.audio[0][:1600 * len(cues)].reshape(-1, 1600)
    assert abs(strokes).max(axis=1).min() > 0.05 and counts(result)[-1] == 0
