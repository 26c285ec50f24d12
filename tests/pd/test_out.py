"""The abstraction jp.out~, with its dac~ replaced by a recorder."""
import numpy as np
from pytest import approx, mark

from harness import Canvas, Patch
from places import ROOT


def with_output(arguments=""):
    """A patch whose audio[0] and audio[1] are the loudspeakers, and its jp.out~."""
    speakers = Canvas()
    speakers.boxes = ["#X obj 0 0 inlet~;", "#X obj 100 0 inlet~;"]
    patch = Patch()
    for inlet, side in enumerate(["left", "right"]):
        speakers.obj(f"throw~ {side}", inlet)
        patch.record(patch.obj(f"catch~ {side}"))
    text = (ROOT / "abstractions/jp.out~.pd").read_text()
    patch.files = {"speakers.pd": speakers.text(), "out~.pd": text.replace(" dac~;", " speakers;")}
    return patch, patch.obj(f"out~ {arguments}")


def levels(arguments, *inputs):
    patch, out = with_output(arguments)
    for inlet, value in enumerate(inputs):
        patch.connect(patch.obj(f"sig~ {value}"), out, inlet)
    audio = patch.run(100).audio
    return audio[0][-1], audio[1][-1]


def test_one_channel_goes_to_both_loudspeakers_and_two_stay_apart():
    assert levels("", 0.8) == approx((0.2, 0.2))
    assert levels("", 0.8, -0.4) == approx((0.2, -0.1))
    assert levels("2", 0.8) == approx((0.2, 0))


def test_it_clips_a_loud_sound_and_silences_a_frequency():
    assert levels("", 8, -8) == approx((1, -1))
    assert levels("", 27.5, 440) == (0, 0)


def test_the_volume_is_linear_and_does_not_click():
    patch, out = with_output()
    patch.connect(patch.obj("sig~ 1"), out)
    patch.at(50, out, "volume 0.81")
    left = patch.run(150).audio[0]
    assert left[-1] == approx(0.81, abs=1e-3) and np.abs(np.diff(left)).max() < 1e-3


def test_the_switch_turns_dsp_on():
    patch, out = with_output()
    patch.watch("started", patch.obj("r pd-dsp-started"))
    patch.at(20, out, "switch 1")
    assert patch.run(50, dsp=False).messages["started"][0].ms == 20


@mark.parametrize("inlet", [0, 1])
def test_notes_sent_to_it_are_answered_once_until_they_pause(inlet):
    patch, out = with_output()
    for ms in 0, 9000, 18000, 29000:
        patch.at(ms, out, "49 0.8 500 1", inlet)
    result = patch.run(29050, rate=8000, errors=0)
    assert result.log.count("Send notes to jp.voice~") == 2 and not result.audio[0].any()
