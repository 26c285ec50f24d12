"""The example "Two lines and a room", from its button to its loudspeakers, against the formulas."""
import numpy as np
import pytest

from harness import Canvas, Patch, error_db
from places import ROOT
from reverb_formulas import DEFAULT_TAPS, reverberated
from sound_formulas import DEFAULT_AMPLITUDES, DEFAULT_SHAPE, envelope, harmonic_sum, note_times

START_MS, LENGTH_MS = 10.1, 11500
LINES = [[f"{line}-{vector}" for vector in ("keys", "durations", "volumes")]
         for line in ("upper", "lower")]


def line_sound(keys, durations, volumes, count, rate):
    sound = np.zeros(count)
    for key, ms, volume, end in zip(keys, durations, volumes, START_MS + np.cumsum(durations)):
        hz = np.full(int(ms * rate / 1000) + 1, 440 * 2**((key - 49) / 12))
        shape = envelope(DEFAULT_SHAPE, note_times(len(hz), 0, rate), ms)
        sound[round((end - ms) * rate / 1000):][:len(hz)] += (
            volume * shape * harmonic_sum(DEFAULT_AMPLITUDES, hz, rate))
    return sound


@pytest.mark.parametrize("rate", [8000, 44100])
def test_the_example_equals_the_formulas(rate):
    speakers = Canvas()  # in place of the example's own, which scale and clip
    speakers.obj("throw~ heard", speakers.obj("inlet~"))
    patch = Patch()
    patch.record(patch.obj("catch~ heard"))
    patch.files["jp.out~.pd"] = speakers.text()
    patch.files["example.pd"] = (ROOT / "examples/06-two-lines-and-a-room.pd").read_bytes()
    patch.obj("example")
    patch.at(START_MS, None, "; jp-start bang")
    for name in np.ravel(LINES):
        patch.save(name)
    audio = patch.run(LENGTH_MS, rate).audio

    assert [audio[durations].sum() for _, durations, _ in LINES] == [24 * 440] * 2
    dry = sum(line_sound(*(audio[name] for name in line), len(audio[0]), rate) for line in LINES)
    assert error_db(audio[0], reverberated(dry, DEFAULT_TAPS, rate)) < -110
