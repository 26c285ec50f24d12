"""[jp.harmonic~] against its sum of cosines in float64."""
import numpy as np
import pytest

from harness import Patch, error_db
from kernel_sets import each_kernel_set
from sound_formulas import DEFAULT_AMPLITUDES, harmonic_sum, largest_step, words
from subpatches import across_a_rate_change, record_inside

RATE = 48000
ACCURACY_DB = -120


def play(ms, *cues, amplitudes=(), rate=RATE, **options):
    """Each cue is (ms, message), or (ms, message, inlet)."""
    patch = Patch()
    oscillator = patch.obj(f"jp.harmonic~ {words(amplitudes)}")
    for at, *message in cues:
        patch.at(at, oscillator, *message)
    patch.record(oscillator)
    return patch.run(ms, rate, **options)


def follow(hz, amplitudes, **options):
    """The output for a frequency signal, and that signal as it was played."""
    patch = Patch()
    patch.array("hz", hz)
    player = patch.obj("tabplay~ hz", patch.cue(0))
    patch.record(patch.obj(f"jp.harmonic~ {words(amplitudes)}", player))
    return patch.run(len(hz) / 48, **options).audio[0], np.float32(hz).astype(float)


def steady(amplitudes, hz, count, rate=RATE, **options):
    return harmonic_sum(amplitudes, np.full(count, hz), rate, **options)


@each_kernel_set
@pytest.mark.parametrize("amplitudes, hz", [
    ([1] * 256, 27.5), ([0] * 1023 + [1], 20.25), ([1, -0.5, 0.25] * 22, -440.125),
    (np.random.default_rng(1).uniform(-1, 1, 1024), 23)], ids=["256", "top", "negative", "1024"])
@pytest.mark.parametrize("vibrato", [0, 0.03])
def test_it_is_the_sum_of_its_cosines(amplitudes, hz, vibrato, env):
    signal, hz = follow(hz * (1 + vibrato * np.sin(np.arange(4800) / 300)), amplitudes, env=env)
    assert error_db(signal, harmonic_sum(amplitudes, hz, RATE)) < ACCURACY_DB


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 96000])
def test_the_default_starts_at_phase_0_and_is_in_tune_at_any_rate(rate):
    signal = play(200, (0, "750"), rate=rate).audio[0]
    assert error_db(signal, steady(DEFAULT_AMPLITUDES, 750, len(signal), rate)) < ACCURACY_DB


@each_kernel_set
def test_a_sweep_through_zero_and_nyquist_follows_the_band_limit(env):
    signal, hz = follow(np.arange(-12000, 12000) * 5.0, [1] * 40, env=env)
    assert 0 in hz and not signal[np.abs(hz) >= RATE / 2].any()
    assert error_db(signal, harmonic_sum([1] * 40, hz, RATE)) < ACCURACY_DB


def test_nothing_folds_back():
    signal = play(1000, (0, "1760"), amplitudes=[1] * 64).audio[0]
    spectrum = np.abs(np.fft.rfft(signal)) / len(signal) * 2 * 64
    assert spectrum[1760:21600:1760] == pytest.approx(1, abs=1e-5)
    assert spectrum[13 * 1760] == pytest.approx((24000 - 13 * 1760) / 2400, abs=1e-5)
    assert np.delete(spectrum, np.s_[1760::1760]).max() < 1e-6


@each_kernel_set
def test_steady_and_moving_stretches_join_without_a_seam(env):
    corners = np.cumsum([0, 1000, 333, 700, 1, 900, 64, 256, 500, 1046])
    hz = np.interp(np.arange(4800), corners, [100, 100, 900, 900, 55, 55, 3e4, 3e4, -70, -70])
    signal, hz = follow(hz, [1] * 30, env=env)
    assert error_db(signal, harmonic_sum([1] * 30, hz, RATE)) < ACCURACY_DB


@pytest.mark.parametrize("wobble", [0, 0.25])
def test_the_phase_is_still_right_after_ten_minutes(wobble):
    patch, amplitudes, seconds = Patch(), [0] * 15 + [1], 600
    hz = np.resize([440.5 + wobble, 440.5 - wobble], 4800)
    patch.array("hz", hz[:64])
    oscillator = patch.obj(f"jp.harmonic~ {words(amplitudes)}", patch.obj("tabreceive~ hz"))
    patch.obj("table tail 4800")
    patch.connect(patch.cue(seconds * 1000 + 0.5), patch.obj("tabwrite~ tail", oscillator))
    patch.save("tail")
    signal = patch.run(seconds * 1000 + 110).audio["tail"]
    assert error_db(signal, harmonic_sum(amplitudes, hz, RATE)) < ACCURACY_DB


@pytest.mark.parametrize("block", [1, 3, 16, 100, 256])
def test_any_block_size_gives_the_same_samples(block):
    patch = Patch()
    patch.at(0, record_inside(patch, f"jp.harmonic~ {words([1] * 20)}", block, 2000), "1234")
    signal = patch.run(100, sanitized=True).audio["inside"]
    assert error_db(signal, steady([1] * 20, 1234, 2000)) < ACCURACY_DB


def test_pitch_and_phase_survive_a_change_of_rate():
    signal = across_a_rate_change("jp.harmonic~", "440", 100)
    assert error_db(signal, steady(DEFAULT_AMPLITUDES, 440, 4800)) < ACCURACY_DB


def test_the_right_inlet_sets_the_phase():
    signal = play(40, (0, "0.25", 1), (0, "440"), (20.1, "1", 1)).audio[0]
    expected = [steady(DEFAULT_AMPLITUDES, 440, 960, phase=phase) for phase in (0.25, 0)]
    assert error_db(signal, np.concatenate(expected)) < ACCURACY_DB


def test_with_no_frequency_it_is_silent_from_the_start():
    assert not play(20).audio[0].any()


@pytest.mark.parametrize("rate", [8000, 48000])
def test_a_frequency_of_0_fades_to_exact_silence_and_back(rate):
    signal = play(120, (0, "25"), (40.1, "0"), (80.1, "25"), amplitudes=[1], rate=rate).audio[0]
    ms = rate // 1000
    assert signal[40 * ms] == pytest.approx(1) and not signal[46 * ms:80 * ms].any()
    assert largest_step(signal) < 1.1 / (4 * ms)
    assert error_db(signal[84 * ms:], steady([1], 25, 40 * ms, rate)[4 * ms:]) < ACCURACY_DB


@pytest.mark.parametrize("sanitized", [False, True])
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 3e38])
def test_a_bad_signal_does_not_outlast_its_cause(bad, sanitized):
    hz = np.full(4800, 100.0)
    hz[500] = hz[1000:2000] = bad
    signal, _ = follow(hz, [1], sanitized=sanitized)
    assert np.abs(signal).max() <= 1 and not signal[1300:2000].any()
    expected = harmonic_sum([1], np.where(hz == 100, hz, 0), RATE)
    assert error_db(signal[2200:], expected[2200:]) < ACCURACY_DB


def test_settings_before_the_first_block_apply_at_once():
    signal = play(20, (0, "glide 100, amps 2 0 -1, normalize 0, 440")).audio[0]
    assert error_db(signal, steady([2, 0, -1], 440, 960, normalize=False)) < ACCURACY_DB


@pytest.mark.parametrize("setup, ms", [("440", 5), ("440, glide 30", 30), ("440, glide 0", 1e-9)])
@pytest.mark.parametrize("change, amplitudes", [
    ("amps -1", [-1]), (f"amps {words([1] * 40)}", [1 / 40] * 40), ("amps 0 0", [0]),
    ("normalize 0", DEFAULT_AMPLITUDES)], ids=["fewer", "more", "zero", "normalize"])
def test_later_amplitudes_glide_in_a_straight_line(change, amplitudes, setup, ms):
    signal = play(60, (0, setup), (20.1, change)).audio[0]
    share = np.clip((np.arange(2880) - 960 + 1e-6) / (48 * ms), 0, 1)
    expected = ((1 - share) * steady(DEFAULT_AMPLITUDES, 440, 2880)
                + share * steady(amplitudes, 440, 2880, normalize=False))
    assert error_db(signal, expected) < ACCURACY_DB


def test_a_glide_that_is_cut_short_goes_on_from_where_it_is():
    signal = play(80, (0, "100, glide 16"), (20.1, "amps 0 1"), (24.1, "amps 0 0 1"),
                  amplitudes=[1], sanitized=True).audio[0]
    t = np.arange(3840) / 48
    levels = [1, 0.75, 0], [0, 0.25, 0], [0, 0, 1]
    expected = sum(np.interp(t, [20, 24, 40], level) * steady([1], 100 * h, 3840)
                   for h, level in enumerate(levels, 1))
    assert error_db(signal, expected) < ACCURACY_DB


def test_amplitudes_come_from_an_array():
    patch = Patch()
    oscillator = patch.obj("jp.harmonic~")
    for name, values in ("good", [0.5, 0, -2]), ("long", [1] * 1025), ("broken", [1, np.nan]):
        patch.array(name, values)
        patch.at(0, oscillator, f"array {name}, 440")
    patch.record(oscillator)
    result = patch.run(20, errors=2, sanitized=True)
    assert "not 1025" in result.errors[0] and "nan" in result.errors[1]
    assert error_db(result.audio[0], steady([0.5, 0, -2], 440, 960)) < ACCURACY_DB


@pytest.mark.parametrize("sanitized", [False, True])
def test_a_bad_message_is_one_error_and_changes_nothing(sanitized):
    bad = {"1e+999": "not inf", "amps": "got 0", "amps 1 x": "not x", "amps 1 1e+999": "not inf",
           f"amps {words([1] * 1025)}": "got 1025", "glide -1": "not -1", "normalize 2": "not 2",
           "array nowhere": "nowhere", "array 5": "not 5", "phase 1e+999": "not inf"}
    result = play(30, (0, "440"), *[(10, text) for text in bad], errors=len(bad),
                  sanitized=sanitized)
    for error, due in zip(result.errors, bad.values()):
        assert "jp.harmonic~" in error and due in error
    assert error_db(result.audio[0], steady(DEFAULT_AMPLITUDES, 440, 1440)) < ACCURACY_DB


def test_bad_arguments_refuse_the_object():
    patch = Patch()
    patch.obj("jp.harmonic~ 1 loud")
    errors = patch.run(1, errors=2, sanitized=True).errors
    assert "not loud" in errors[0] and "couldn't create" in errors[1]
