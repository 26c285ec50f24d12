"""The record and load buttons of 09-learn-a-note.pd, pressed first, with DSP still off."""
import pytest
from scipy.io import wavfile

from harness import Patch
from made_notes import plucked
from places import ROOT


def press(button, folder, rate, sound, sound_rate):
    """The example's own text, with a file in place of the dialog and of the microphone."""
    wavfile.write(folder / "note.wav", sound_rate, sound.astype("<f4"))
    text = (ROOT / "examples/09-learn-a-note.pd").read_text()
    for old, new in [("openpanel", "symbol note.wav"), ("adc~ 1", "r~ microphone"),
                     ("\\$0-", "ex-")]:
        assert old in text
        text = text.replace(old, new)
    patch = Patch()
    patch.files["example.pd"] = text
    patch.obj("example")
    patch.array("input", sound)
    patch.obj("s~ microphone", patch.obj("tabplay~ input", patch.cue(0)))
    patch.at(0, None, f"; ex-{button} bang")
    for name in "pitch", "distance":
        patch.watch(name, patch.obj(f"r ex-{name}"))
    messages = patch.run(6000, rate, dsp=False, folder=folder).messages
    return [messages[name][-1].atoms[0] for name in ("pitch", "distance")]


@pytest.mark.parametrize("button, rate, sound_rate", [
    ("record", 44100, 44100), ("record", 48000, 48000),
    ("load", 48000, 22050), ("load", 44100, 96000)])
def test_the_copy_is_near_the_original(button, rate, sound_rate, tmp_path):
    hz, distance = press(button, tmp_path, rate, plucked(220, 1300, sound_rate), sound_rate)
    assert hz == pytest.approx(220, abs=0.2) and distance < 1
