"""The chain of small objects, from a score to the reverb, against the formulas."""
import numpy as np
import pytest

from harness import Patch, error_db
from sound_formulas import DEFAULT_AMPLITUDES, DEFAULT_SHAPE, envelope, harmonic_sum, note_times

KEYS = [49, 52, 0, 28, 100, 44]
DURATIONS = [250, 125, 100, 300, 75, 200]
VOLUMES = [1, 0.5, 1, 0.75, 0.25, 0.625]
START = 10.1
TAPS = {0: 1, 200: 0.4, 300: 0.1, 400: 0.05}


def expected_sound(count, rate, pd_float):
    hz, level = np.zeros(count), np.zeros(count)
    onsets = START + np.cumsum([0, *DURATIONS])
    for onset, key, duration, volume in zip(onsets, KEYS, DURATIONS, VOLUMES):
        if key:  # a float reaches a signal inlet at the start of its block
            hz[int(onset * rate / 1000) // 64 * 64:] = pd_float(440 * 2**((key - 49) / 12))
            level += volume * envelope(DEFAULT_SHAPE, note_times(count, onset, rate), duration)
    hz[hz == 0] = 440
    dry = level * harmonic_sum(DEFAULT_AMPLITUDES, hz, rate)
    return sum(gain * np.pad(dry, (round(ms * rate / 1000), 0))[:count]
               for ms, gain in TAPS.items())


@pytest.mark.parametrize("rate", [8000, 48000, 96000])
def test_a_melody_through_the_chain_is_the_formulas(rate):
    patch = Patch()
    for name, values in ("keys", KEYS), ("durations", DURATIONS), ("volumes", VOLUMES):
        patch.array(name, values)
    score = patch.obj("jp.score")
    note = patch.obj("list split 1", score)
    oscillator = patch.obj("jp.harmonic~", patch.obj("jp.key2freq", note))
    patch.record(patch.obj("jp.reverb~",
                           patch.obj("*~", oscillator, patch.obj("jp.adsr~", (note, 1)))))
    patch.at(0, oscillator, "440")
    patch.at(START, score, "melody keys durations volumes, play")
    patch.watch("tenth", patch.msg("0.1", patch.cue(0)))
    result = patch.run(1500, rate)
    pd_float = np.float64 if result.messages["tenth"][0].atoms == [0.1] else np.float32
    assert error_db(result.audio[0], expected_sound(len(result.audio[0]), rate, pd_float)) < -110
