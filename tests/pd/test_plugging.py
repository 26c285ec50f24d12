"""The small objects wired straight to a score or to MIDI, jp.voice~, and [jianpu]."""
import subprocess

import numpy as np
import pytest

from harness import BATCH_FLAGS, ERROR, Canvas, Patch
from places import PD, ROOT

TUNE = "4=480 1 q2 q3 0 5, 5, 1' -"


def score(patch, text):
    patch.files["tune.jly"] = text
    box = patch.obj("jp.score tune.jly")
    patch.at(0, box, "play")
    return box


def signals(boxes, ms, *cues):
    patch = Patch()
    for text in boxes:
        box = patch.obj(text)
        for time, message in cues:
            patch.at(time, box, message)
        patch.record(box)
    return list(patch.run(ms).audio.values())


def test_a_score_wired_straight_in_gives_the_samples_of_the_patch_with_list_split():
    patch = Patch()
    notes = score(patch, TUNE)
    split = patch.obj("list split 1", notes)
    for pitch, envelope in [(patch.obj("jp.key2freq", split), (split, 1)),
                            (patch.obj("jp.key2freq -notes", notes), notes)]:
        patch.record(patch.obj("*~", patch.obj("jp.harmonic~", pitch),
                               patch.obj("jp.adsr~", envelope)))
    old, new = patch.run(1100).audio.values()
    assert abs(old).max() > 0.3 and np.array_equal(old, new)


def test_midi_sounds_the_last_key_until_that_key_is_let_go():
    patch = Patch()
    keyboard = patch.obj("t l")
    patch.watch("hz", patch.obj("jp.key2freq -midi", keyboard))
    patch.record(patch.obj("jp.adsr~ -midi 0 0 1 0", keyboard))
    lists = ["69 127", "60 0", "69 0", "9 127 1", "81 63.5 1", "9 0 1", "81 0 1"]
    for index, text in enumerate(lists):
        patch.at(10 * index, keyboard, text)
    result = patch.run(70)
    assert [message.atoms for message in result.messages["hz"]] == [[440], [13.75], [880]]
    assert result.audio[0][240::480].tolist() == [1, 1, 0, 1, 0.5, 0.5, 0]


def test_words_are_skipped_by_objects_with_no_use_for_them():
    note = "49 0.5 20 1 slide 0 -3 170 0 instrument legato legato vibrato 50 6 60 new 1 2"
    plain, = signals(["jp.adsr~"], 30, (0, "0.5 20"))
    assert plain.max() > 0.4
    for text in note, note.removeprefix("49 "):
        assert np.array_equal(signals(["jp.adsr~"], 30, (0, text))[0], plain)
    patch = Patch()
    patch.watch("hz", patch.obj("jp.key2freq -notes", patch.msg(note, patch.cue(0))))
    assert patch.run(1).messages["hz"][0].atoms == [440]


@pytest.mark.parametrize("release", [0, 40])
@pytest.mark.parametrize("join", [4, 100, 100.01, 100.7])
@pytest.mark.parametrize("key", ["42 ", ""])
def test_a_legato_note_has_no_new_attack(key, join, release):
    box = f"jp.adsr~ 10 30 0.5 {release}"
    notes = (0, f"40 1 {join} 1"), (join, f"{key}1 {200 - join} 1 legato")
    whole, = signals([box], 260, (0, "1 200"))
    joined, = signals([box], 260, (0, "legato 1"), *notes)
    assert np.abs(joined - whole)[:9599].max() < 1e-6 and not joined[9602 + 48 * release:].any()


def test_a_note_attacks_unless_it_is_legato_and_joins_a_note_and_legato_is_on():
    for setting, second in [("legato 0", (100, "42 1 50 1 legato")), ("legato 1", (100, "1 50")),
                            ("legato 1", (120, "42 1 50 1 legato"))]:
        level, = signals(["jp.adsr~ 10 30 0.5 100"], 200, (0, f"{setting}, 40 1 100 1"), second)
        assert level[4800:].max() == pytest.approx(1)


def test_overlapping_midi_keys_are_legato():
    level, = signals(["jp.adsr~ -midi 10 30 0.5 10"], 200, (0, "legato 1, 60 127"), (50, "62 127"),
                     (100, "62 0, 64 127"))
    assert level[1920:4800] == pytest.approx(0.5) and level[4800:].max() == pytest.approx(1)


def test_creation_arguments_do_what_the_messages_do():
    for name, arguments, message in [("jp.adsr~", "10 100 0.5 300", "times 10 100 0.5 300"),
                                     ("jp.reverb~", "room 200", "room 200"),
                                     ("jp.reverb~", "room 200 7", "room 200 7")]:
        created, = signals([f"{name} {arguments}"], 300, (50, "1"))
        told, plain = (signals([name], 300, *cues, (50, "1"))[0] for cues in ([(0, message)], []))
        assert np.abs(created - told).max() < 1e-5 < np.abs(created - plain).max()


@pytest.mark.parametrize("box", ["jp.reverb~ room", "jp.key2freq -fast", "jp.key2freq~ 440 -midi",
                                 "jp.freq2key -midi", "jp.adsr~ -midi 1 2", "jp.adsr~ 1 1 2 1"])
def test_bad_arguments_refuse_the_object(box):
    patch = Patch()
    patch.obj(box)
    assert f"{box.split()[0]}: " in patch.run(1, errors=2, sanitized=True).errors[0]


def test_cloned_voices_play_a_chord_from_a_score():
    patch = Patch()
    notes = patch.obj("list trim", patch.obj("list prepend next", score(patch, "4=30 135")))
    patch.record(patch.obj("clone jp.voice~ 8", notes))
    spectrum = abs(np.fft.rfft(patch.run(1200).audio[0][9600:] * np.hanning(48000)))[:500]
    peaks = [hz for hz in range(1, 499) if spectrum[hz] == spectrum[hz - 1:hz + 2].max()
             and spectrum[hz] > 0.1 * spectrum.max()]
    assert peaks == [262, 330, 392]


def test_a_voice_plays_gestures_and_finds_the_tuning_beside_its_patch():
    patch = Patch()
    patch.files["fifths.scl"] = "fifths\n1\n3/2\n"
    voice = patch.obj("jp.voice~")
    patch.at(0, voice, "glide 0, amps 1, times 10 10 0.5 20, tuning fifths.scl, tonic A4, 49 1 100")
    patch.at(100, voice, "50 1 100 1 legato slide 0 -1 50 0")
    patch.record(voice)
    t = np.arange(9600) / 48
    slide = (1 + np.cos(np.pi * np.clip(t - 100, 0, 50) / 50)) / -2
    hz = np.where(t < 100, 440, 660 * 2 ** (slide / 12))
    expected = 0.5 * np.cos(2 * np.pi * (np.cumsum(hz) - hz) / 48000)
    assert np.abs(patch.run(200).audio[0] - expected)[960:].max() < 1e-3


@pytest.mark.parametrize("way", ["parent", "inside", "prefix", "lib", "declare", "late"])
def test_jianpu_loads_the_library_however_it_is_found(way, installed, tmp_path):
    parent = ["-path", installed.library.parent]
    flags, first = {"parent": (parent, []), "inside": (["-path", installed.library], []),
                    "prefix": (parent, ["jianpu/jianpu"]), "lib": ([*parent, "-lib", "jianpu"], []),
                    "declare": (parent, ["declare -lib jianpu"]),
                    "late": (["-path", ROOT], ["jp.score"])}[way]
    patch = Canvas()
    for text in [*first, "jianpu", "jianpu", "jp.score", "clone jp.voice~ 2", "jp.out~"]:
        patch.obj(text)
    patch.obj("print", patch.obj("jp.key2freq", patch.msg("49", patch.obj("loadbang"))))
    (tmp_path / "a.pd").write_text(patch.text())
    log = subprocess.run([PD, *BATCH_FLAGS, *flags, "-open", tmp_path / "a.pd", "-send", "pd quit"],
                         capture_output=True, text=True, timeout=60).stderr
    assert "print: 440" in log and not ERROR.search(log) and "warning" not in log, log
