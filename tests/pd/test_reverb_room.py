"""The impulse response of `room`, by the measures of room acoustics."""
import functools

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from harness import Patch

OCTAVES = 125 * 2 ** np.arange(8)


@functools.cache
def response(arguments, rate=48000):
    patch = Patch()
    patch.array("impulse", [1])
    reverb = patch.obj("jp.reverb~", patch.obj("tabplay~ impulse", patch.cue(0)))
    patch.at(0, reverb, f"dry 0, room {arguments}")
    patch.record(reverb)
    return patch.run(float(arguments.split()[0]) + 50, rate).audio[0]


def octave(sound, hz):
    return sosfilt(butter(3, [hz / 2**0.5, hz * 2**0.5], "bandpass", fs=48000, output="sos"), sound)


def decay_ms(sound, rate=48000):
    """T30: the slope of the energy still to come, from -5 to -35 dB, carried on to -60."""
    left = 10 * np.log10(np.cumsum(sound[::-1]**2)[::-1] / np.sum(sound**2) + 1e-30)
    span = np.flatnonzero((left < -5) & (left > -35))
    return -60 / np.polyfit(span * 1000 / rate, left[span], 1)[0]


@pytest.mark.parametrize("ms, rate", [(200, 48000), (1500, 44100), (1500, 96000), (30000, 8000)])
def test_it_falls_60_db_in_its_time_and_has_a_fifth_of_the_dry_energy(ms, rate):
    sound = response(f"{ms}", rate)
    assert decay_ms(sound, rate) == pytest.approx(ms, rel=0.02)
    assert np.sum(sound**2) == pytest.approx(0.2, rel=0.03)


def test_every_octave_has_the_same_level_and_decay():
    sound, impulse = response("2000"), np.eye(1, 48000)[0]
    for hz in OCTAVES:
        level = np.sum(octave(sound, hz)**2) / np.sum(octave(impulse, hz)**2) / 0.2
        assert abs(10 * np.log10(level)) < 2
        assert decay_ms(octave(sound, hz)) == pytest.approx(2000, rel=0.1)


def test_a_few_reflections_lead_to_a_dense_even_tail():
    sound = response("2000")
    times = np.flatnonzero(np.abs(sound) > 1e-6) / 48
    assert 16 <= times[0] <= 20 and np.sum(times < 40) < 10
    assert np.histogram(times, np.arange(100, 2000, 10))[0].min() >= 65
    undamped = (sound * 1000 ** (np.arange(len(sound)) / 96000))[9600:96000]
    assert np.ptp(10 * np.log10(np.sum(undamped.reshape(-1, 480)**2, axis=1))) < 1


def test_a_seed_gives_the_same_room_and_two_give_a_stereo_pair():
    left, right = response("2000 1"), response("2000 2")
    assert np.array_equal(left, response("2000"))
    within_1_ms = [np.dot(left, np.roll(right, lag)) for lag in range(-48, 49)]
    assert np.abs(within_1_ms).max() < 0.1 * np.sum(left**2)
