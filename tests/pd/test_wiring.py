"""Every outlet of the library, wired to every inlet: no blast, and at most one error."""
import numpy as np
import pytest

from harness import ERROR, Patch
from places import ROOT

TURN_MS = 600
KEYS = "40, 44, 47, 49"
HZ = "255, 335, 385, 445"
STAGE = "setlist set.txt, sendclock 1, countin 1, transpose 1, tempo 400, loop 1, play"
# Each source is a box, its outlet, and the messages that make it send.
SOURCES = {
    "notes": ("jp.score tune.jly", 0, "play"), "midi": ("jp.score tune.jly", 1, "play"),
    "score reports": ("jp.score tune.jly", 2, STAGE), "end": ("jp.score tune.jly", 3, "play"),
    "hz": ("jp.key2freq", 0, KEYS), "key": ("jp.freq2key", 0, HZ), "cents": ("jp.freq2key", 1, HZ),
    "name": ("jp.freq2key", 2, HZ), "word": ("jp.freq2key", 3, HZ),
    "state": ("jp.adsr~", 1, "1 10"), "voices": ("jp.synth~", 1, "40 1 9, 44 1 19, 47 1 29"),
    "take": ("jp.record~", 0, "open a.wav, start"),
    "analysis": ("jp.analyze", 0, "note tone 8000"),
    "melody": ("jp.transcribe", 0, "melody tone 8000"),
}
NUMBERS = {"hz", "key", "cents", "state", "voices"}
KEY_LIKE = {"key", "state", "voices"}
# Each inlet, and the sources whose every message is one that it takes.
INLETS = {
    ("jp.key2freq", 0): KEY_LIKE, ("jp.key2freq -notes", 0): {"notes", *KEY_LIKE},
    ("jp.key2freq -midi", 0): {"midi", *KEY_LIKE}, ("jp.key2freq~", 0): {"notes", *KEY_LIKE},
    ("jp.key2freq~ -midi", 0): {"midi", *KEY_LIKE}, ("jp.freq2key", 0): {"hz", "key"},
    ("jp.harmonic~", 0): NUMBERS, ("jp.harmonic~", 1): {"state"},
    ("jp.adsr~", 0): {"notes", "hz", *KEY_LIKE}, ("jp.adsr~ -midi", 0): {"midi", "hz", *KEY_LIKE},
    ("jp.reverb~", 0): {"state"}, ("jp.voice~", 0): {"notes", *KEY_LIKE},
    ("jp.synth~", 0): {"notes"}, ("jp.synth~", 1): {"midi", *KEY_LIKE},
    ("jp.score tune.jly", 0): {"state", "end"},
    ("jp.record~", 0): NUMBERS, ("jp.record~ 2", 1): NUMBERS,
    ("jp.analyze", 0): set(), ("jp.transcribe", 0): set(),
    ("jp.view tune", 0): set(), ("jp.stage set.txt", 0): {"state", "end"},
}
SOUNDS = ("jp.harmonic~", "jp.adsr~", "jp.reverb~", "jp.voice~", "jp.synth~")


def test_no_object_is_left_out():
    objects = {source.stem for source in (ROOT / "externals").glob("jp.*.c")}
    assert objects <= {box.split()[0] for box, _ in INLETS}


@pytest.mark.parametrize("box, inlet", INLETS)
def test_each_wrong_wire_is_quiet_and_gives_one_error(box, inlet):
    patch = Patch()
    patch.files["tune.jly"] = "2/4 4=500 letterA \\fff 135 2 3 4\nL: do re mi fa"
    patch.files["set.txt"] = "tune.jly"
    patch.array("tone", 0.5 * np.sin(0.3 * np.arange(4000)))
    for turn, (name, (text, outlet, messages)) in enumerate(SOURCES.items()):
        source, sink = patch.obj(text), patch.obj(box)
        # The wire is made late, which keeps each error in its source's turn.
        wire = f"{source} {outlet} {sink} {inlet}"
        patch.obj("print next-turn", patch.cue(turn * TURN_MS))
        patch.at(turn * TURN_MS, None, f"; pd-test.pd connect {wire}")
        patch.at(turn * TURN_MS, source, messages)
        if name == "take":
            patch.at(turn * TURN_MS + 50, source, "stop")
        patch.at((turn + 1) * TURN_MS - 1, None, f"; pd-test.pd disconnect {wire}")
        if box.startswith(SOUNDS):
            patch.record(sink)
    result = patch.run(len(SOURCES) * TURN_MS, rate=8000, errors=None)
    turns = result.log.split("next-turn")[1:]
    assert len(turns) == len(SOURCES)
    for turn, (name, log) in enumerate(zip(SOURCES, turns)):
        errors = [line for line in log.splitlines() if ERROR.search(line)]
        is_right = name in INLETS[box, inlet]
        assert len(errors) == (not is_right), (name, errors)
        assert all("jp." in line and ("takes" in line or "must be" in line) for line in errors)
        # Any positive number is a volume for jp.adsr~, which also sweeps filters.
        if result.audio and not is_right and not (name == "cents" and "adsr" in box):
            assert abs(result.audio[turn]).max() <= 1.6, name


@pytest.mark.parametrize("box, text, level", [
    ("jp.adsr~ 10 10 0.5 10", "60 100 1", 30), ("jp.adsr~ 10 10 0.5 10", "0.8 500 1 2", 0.4),
    ("jp.reverb~", "2", 2)])
def test_what_a_wrong_wire_might_bring_still_plays_when_it_is_meant(box, text, level):
    patch = Patch()
    sink = patch.obj(box)
    patch.at(0, sink, text)
    patch.record(sink)
    assert patch.run(100).audio[0][4000] == pytest.approx(level)


@pytest.mark.parametrize("box", ["jp.adsr~", "jp.synth~"])
def test_the_midi_of_a_part_beyond_16_is_quiet_too(box):
    patch = Patch()
    patch.files["tune.jly"] = "0 NextPart " * 19 + "1"
    score = patch.obj("jp.score tune.jly")
    patch.at(0, score, "play")
    patch.record(patch.obj(box, (score, 1)))
    assert not patch.run(100, errors=1).audio[0].any()


def test_midi_at_the_right_inlet_does_not_refuse_notes_at_the_left():
    patch = Patch()
    synth = patch.obj("jp.synth~ sine", None, (patch.obj("jp.score"), 1))
    patch.at(0, synth, "49 1 100")
    patch.record(synth)
    assert abs(patch.run(100).audio[0]).max() == pytest.approx(1, abs=0.01)


def test_the_error_names_the_flag_and_returns_after_a_pause():
    patch = Patch()
    converter = patch.obj("jp.key2freq")
    for ms in 0, 9000, 18000, 29000:
        patch.at(ms, converter, "40 0.8 500 1")
    errors = patch.run(29001, dsp=False, errors=2).errors
    assert all("40 0.8 500 1" in line and "[jp.key2freq -notes]" in line for line in errors)


@pytest.mark.parametrize("sink", ["jp.harmonic~", "jp.reverb~"])
def test_no_signal_comes_out_as_a_blast(sink):
    patch = Patch()
    for text, message in [("jp.key2freq~", "49"), ("jp.harmonic~", "440"), ("jp.adsr~", "1 100"),
                          ("jp.reverb~", "0.5"), ("jp.synth~", "49 1 100"),
                          ("jp.voice~", "49 1 100")]:
        source = patch.obj(text)
        patch.at(0, source, message)
        patch.record(patch.obj(sink, source))
    patch.at(50, None, "; pd dsp 0; pd dsp 1")
    result = patch.run(100, errors=int(sink == "jp.reverb~"))
    assert all(abs(sound).max() <= 1.01 for sound in result.audio.values())
    assert all("jp.harmonic~" in line for line in result.errors)
