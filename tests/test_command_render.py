"""The options of `jianpu render`, its pipes, and awkward names in every subcommand."""
import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from scipy.io import wavfile

from command_runs import TUNE, pitch, sound
from harness import error_db, read_wav
from midi_files import midi, note

DUET = "4=120 6 7 1' - NextPart 6,, - 3, -"
AWKWARD = "-a b'\"&$1;$x,\\曲"


def instrument(*boxes, outlets=1):
    """An abstraction: an inlet, these boxes in a chain, and the last one's signal outlets."""
    chain = ["inlet", *boxes]
    lines = ["#N canvas 0 0 400 300 12", *(f"#X obj 9 9 {box}" for box in chain),
             *(f"#X obj {50 + i} 99 outlet~" for i in range(outlets)), "#X obj 0 99 outlet",
             *(f"#X connect {i} 0 {i + 1} 0" for i in range(len(boxes))),
             *(f"#X connect {len(boxes)} {i} {len(chain) + i} 0" for i in range(outlets))]
    return "".join(line + ";\n" for line in lines)


@pytest.fixture
def samples(jianpu, tmp_path):
    """Renders a score as floats, and returns them."""
    def render(score, *options, **checks):
        (tmp_path / "score.jly").write_text(score)
        jianpu("render", "score.jly", "out.wav", "--bits", 32, "--rate", 16000, *options, **checks)
        return read_wav(tmp_path / "out.wav")[0]
    return render


def level(signal, hz, start, end):
    piece = signal[round(16000 * start):round(16000 * end)]
    return abs(np.exp(2j * np.pi * hz * np.arange(len(piece)) / 16000)
               @ (piece * np.hanning(len(piece)))) * 4 / len(piece)


def test_the_drums_of_a_midi_file_get_the_kit_whatever_the_timbre(jianpu, tmp_path):
    def render(channel, *options):
        (tmp_path / "a.mid").write_bytes(midi(note(0, 1, 38, channel)))
        jianpu("render", "a.mid", "out.wav", "--rate", 16000, *options)
        return (tmp_path / "out.wav").read_bytes()
    assert render(9, "--timbre", "flute") == render(0, "--timbre", "drums")
    assert render(9, "--part", "1=flute") == render(0, "--timbre", "flute")


@pytest.mark.parametrize("name, bits, encoding", [
    ("a.wav", 24, "Signed Integer PCM"), ("a.AIFF", 16, "Signed Integer PCM"),
    ("a.wav", 32, "Floating Point PCM")])
def test_the_ending_and_the_bits_choose_the_format(jianpu, samples, tmp_path, name, bits, encoding):
    exact = samples(TUNE)
    jianpu("render", "tune.jly", name, "--bits", bits, "--rate", 16000)
    said = subprocess.check_output(["soxi", name], cwd=tmp_path, text=True)
    assert f"{bits}-bit {encoding}" in said
    assert (tmp_path / name).read_bytes()[:4] == (b"RIFF" if name == "a.wav" else b"FORM")
    decoded = subprocess.check_output(["sox", name, "-t", "f32", "-"], cwd=tmp_path)
    assert abs(np.frombuffer(decoded, "f4") - exact[:, 0]).max() <= max(2.0**-bits, 1e-7)


@pytest.mark.parametrize("words, named", [
    ("tune.jly x.flac", "cannot write a .flac"), ("tune.jly x.wav --bits 8", "16, 24 or 32"),
    ("tune.jly x.wav --part flute", "2=flute"), ("tune.jly - --stems", "standard output"),
    ("tune.jly x.wav --patch p.pd --timbre harp", "--patch"),
    ("tune.jly x.wav --jobs 2", "--into")])
def test_what_cannot_be_rendered_is_bad_usage(jianpu, words, named):
    assert named in jianpu("render", *words.split(), status=2)


def test_each_part_takes_its_own_timbre(jianpu, samples):
    mix = samples(DUET, "--dry", "--timbre", "bright", "--part", "2=sine")[:, 0]
    assert level(mix, 220, 0.1, 0.4) < 1e-3 * level(mix, 110, 0.1, 0.4)
    assert level(mix, 880, 0.1, 0.4) == pytest.approx(0.8 * level(mix, 440, 0.1, 0.4), rel=0.02)
    assert "no part 3" in jianpu("render", "score.jly", "x.wav", "--part", "3=harp", status=1)


def test_stereo_spreads_the_parts_in_a_room_with_two_sides(samples):
    left, right = samples(DUET, "--stereo", "--dry", "--timbre", "sine").T
    assert level(left, 440, 0.1, 0.4) > 3 * level(right, 440, 0.1, 0.4) > 0.1
    assert level(right, 110, 0.1, 0.4) > 3 * level(left, 110, 0.1, 0.4) > 0.1
    tail = samples("4=240 q1 q3 q5 q1'", "--stereo")[9000:]
    assert abs(tail).max() > 1e-3 and abs(np.corrcoef(tail.T)[0, 1]) < 0.8


@pytest.mark.parametrize("room_ms", [10, 333.3, 9000])
def test_the_stereo_room_is_that_of_two_reverbs_with_seeds_1_and_2(samples, tmp_path, room_ms):
    rooms = (instrument("jp.synth~ -stereo", f"jp.reverb~ room {room_ms} 1")
             + f"#X obj 9 9 jp.reverb~ room {room_ms} 2;\n#X obj 90 99 outlet~;\n"
             + "#X connect 1 1 5 0;\n#X connect 5 0 6 0;\n")
    (tmp_path / "rooms.pd").write_text(rooms)
    expected = samples(TUNE, "--patch", "rooms.pd", "--dry", "--normalize")
    played = samples(TUNE, "--stereo", "--room", room_ms, "--normalize")
    length = min(len(played), len(expected))
    assert length > 16 * room_ms and error_db(played[:length], expected[:length]) < -110


@pytest.mark.parametrize("options", [["--timbre", "erhu"], ["--timbre", "guitar"],
                                     ["--stereo", "--normalize"], ["--patch", "synth.pd"]])
def test_stems_are_single_parts_that_add_up_to_the_dry_mix(samples, tmp_path, options):
    (tmp_path / "synth.pd").write_text(instrument("jp.synth~"))
    mix = samples(DUET, "--dry", *options)
    assert error_db(samples(DUET, "--dry", "--stems", *options, files=2), mix) < -100
    high, low = (read_wav(tmp_path / f"out-{part}.wav")[0] for part in (1, 2))
    assert high.shape == low.shape == mix.shape and error_db(high + low, mix) < -100
    assert level(high[:, 0], 110, 0.1, 0.4) < 0.05 * level(low[:, 0], 110, 0.1, 0.4)


@pytest.mark.parametrize("timbre", ["default", "piano", "organ", "sine"])
@pytest.mark.parametrize("score", [DUET, "4=97 1 2 3 0"])
def test_a_patch_with_a_plain_synth_gives_the_built_in_render(samples, tmp_path, timbre, score):
    (tmp_path / "synth.pd").write_text(instrument(f"jp.synth~ {timbre}"))
    assert np.array_equal(samples(score, "--patch", "synth.pd"), samples(score, "--timbre", timbre))


def test_a_patch_finds_its_own_abstractions_and_may_be_stereo(samples, tmp_path):
    (tmp_path / "my: sounds").mkdir()
    (tmp_path / "my: sounds/inner.pd").write_text(
        instrument("jp.synth~ -stereo", outlets=2).replace("obj 0 99", "obj 99 99"))
    (tmp_path / "my: sounds/outer.pd").write_text(instrument("inner", outlets=2))
    assert np.array_equal(samples(TUNE, "--patch", "my: sounds/outer.pd", "--dry"),
                          samples(TUNE, "--stereo", "--dry"))


def test_what_a_patch_prints_is_shown(jianpu, tmp_path):
    (tmp_path / "p.pd").write_text(
        instrument("jp.synth~") + "#X obj 0 0 print note;\n#X connect 0 0 4 0;\n")
    assert "p.pd: note: 49 0.7 500 1\n" in jianpu("render", "tune.jly", "o.wav", "--patch", "p.pd")


def test_a_patch_that_never_falls_silent_is_cut_off(jianpu, tmp_path):
    (tmp_path / "drone.pd").write_text(instrument("f", "sig~"))
    said = jianpu("render", "tune.jly", "out.wav", "--patch", "drone.pd", "--rate", 8000)
    assert "still sounds" in said and 32 < len(sound(tmp_path / "out.wav")[0]) / 8000 < 34


@pytest.mark.parametrize("text, named", [
    (instrument("no-such-object"), "p.pd: Pd cannot create [no-such-object]"),
    (instrument("jp.synth~", outlets=0), "p.pd: it needs one or two [outlet~]"),
    (instrument("tabread gone", "sig~"), "gone"), ("1 2 3", "p.pd: this is not a Pd patch")])
def test_a_bad_patch_gives_one_line(jianpu, tmp_path, text, named):
    (tmp_path / "p.pd").write_text(text)
    said = jianpu("render", "tune.jly", "out.wav", "--patch", "p.pd", status=1)
    assert named in said and said.count("\n") == 1


def test_a_tuning_starts_on_the_tonic_of_the_score(samples, tmp_path):
    third = samples("1=D 4=60 3", "--dry", "--tuning", "just")[:, 0]
    assert pitch(third, 16000, 0, 1) == pytest.approx(293.665 * 5 / 4, abs=0.1)
    (tmp_path / "my scale.scl").write_text("odd\n5\n9/8\n9/7\n3/2\n5/3\n2/1\n")
    third = samples("1=D 4=60 3", "--dry", "--tuning", "my scale.scl")[:, 0]
    assert pitch(third, 16000, 0, 1) == pytest.approx(293.665 * 9 / 7, abs=0.1)


def test_swing_delays_the_second_eighth(samples):
    swung = samples("4=60 q0 q6", "--dry", "--swing", 0.7)[:, 0]
    assert np.flatnonzero(swung)[0] / 16000 == pytest.approx(0.7, abs=0.001)


def test_gestures_and_chords_play_only_when_asked_for(samples, tmp_path):
    score = "4=60\nchords=f1\n6 \\trill - - -"
    plain, trill, chords = (samples(score, "--dry", "--timbre", "sine", *options, files=3)[:, 0]
                            for options in ([], ["--gestures"], ["--chords", "--stems"]))
    assert level(plain, 493.88, 1, 1.2) < 0.01 and level(trill, 493.88, 1, 1.2) > 0.1
    assert max(level(chords, 174.61 * octave, 1, 2) for octave in (0.5, 1, 2)) > 0.05
    assert abs(read_wav(tmp_path / "out-2.wav")[0]).max() > 0.05


def test_pd_starts_only_once_for_a_normalised_render(samples, tmp_path):
    script = tmp_path / "counting-pd"
    script.write_text(f'#!/bin/sh\necho >>"$0.log"\nexec {os.environ.get("PD", "pd")} "$@"\n')
    script.chmod(0o755)
    loud = samples(TUNE, "--normalize", env={"PD": str(script)}, files=2)
    assert abs(loud).max() == pytest.approx(0.98, abs=1e-5)
    assert (tmp_path / "counting-pd.log").read_text() == "\n"


def test_into_goes_on_after_a_bad_score(jianpu, tmp_path):
    for name, text in {"bad.jly": "1 z2", "a.b.txt": DUET, "tune.txt": DUET}.items():
        (tmp_path / name).write_text(text)
    said = jianpu("render", "bad.jly", "tune.jly", "tune.txt", "a.b.txt", "--into", "x/y",
                  "--jobs", 2, status=1, files=1)
    assert "bad.jly:1:3: " in said and "tune.txt: not rendered" in said and "2 of 4" in said
    assert {path.name for path in (tmp_path / "x/y").iterdir()} == {"tune.wav", "a.b.wav"}
    jianpu("render", "tune.jly", "alone.wav")
    assert (tmp_path / "x/y/tune.wav").read_bytes() == (tmp_path / "alone.wav").read_bytes()


def test_an_interrupt_ends_every_job_and_keeps_the_older_file(jianpu, tmp_path):
    children = []

    def interrupt(process):
        while process.poll() is None and len(list(tmp_path.glob(".jianpu.*/*.wav"))) < 2:
            time.sleep(0.002)
        children.extend(subprocess.check_output(["pgrep", "-P", str(process.pid)]).split())
        process.send_signal(signal.SIGTERM)
    for name in "abc":
        (tmp_path / name).write_text("4=20 R999{ 1 2 3 4 }")
    (tmp_path / "a.wav").write_text("old")
    jianpu("render", *"abc", "--into", ".", "--jobs", 2, status=143, during=interrupt)
    assert (tmp_path / "a.wav").read_text() == "old" and len(children) == 2
    assert not [child for child in children if os.path.exists(b"/proc/" + child)]


def test_pipes(installed, tmp_path):
    def run(*words, given):
        return subprocess.run([installed.command, *words], cwd=tmp_path, input=given, check=True,
                              stdout=subprocess.PIPE, timeout=60).stdout
    (tmp_path / "tune.jly").write_text(TUNE)
    wav = run("render", "-", "-", given=run("convert", "-", "-", given=TUNE.encode()))
    run("render", "tune.jly", "out.wav", given=b"")
    assert wav == (tmp_path / "out.wav").read_bytes()
    assert b"3 of 3" in run("verify", "tune.jly", "-", given=wav)
    assert run("check", "-", given=run("transcribe", "-", "-", given=wav)) == b""


def test_an_output_through_a_link_stays_a_link(jianpu, tmp_path):
    (tmp_path / "link.wav").symlink_to("real.wav")
    jianpu("render", "tune.jly", "link.wav", "--rate", 8000)
    assert (tmp_path / "link.wav").is_symlink() and wavfile.read(tmp_path / "real.wav")[0] == 8000


def test_an_awkward_name_works_in_every_subcommand(jianpu, installed, tmp_path):
    score, wav, patch, timbre = (AWKWARD + ending for ending in (".jly", ".wav", ".pd", ".timbre"))
    (tmp_path / score).write_text("4=60 6 -")
    (tmp_path / patch).write_text(instrument("jp.synth~ mellow"))
    jianpu("render", score, wav, "--patch", patch, "--dry", "--rate", 16000)
    assert "(key 49 " in jianpu("analyze", wav, timbre).removeprefix(wav)
    jianpu("render", score, "--into", AWKWARD, "--part", f"1={timbre}")
    assert "1 of 1" in jianpu("verify", score, f"{AWKWARD}/{wav}")
    jianpu("diff", wav, wav, AWKWARD + ".png")
    jianpu("transcribe", wav, AWKWARD + "2.jly")
    jianpu("convert", score, AWKWARD + ".mid")
    shutil.copy(installed.library / "examples/batch/my-test.pd", tmp_path / patch)
    assert jianpu("test", patch).endswith("the level is right\n1..1\n")


@pytest.mark.parametrize("install", ["on the PATH", "by deken"])
def test_the_template_works_when_copied(installed, tmp_path, install):
    project = tmp_path / "my project"
    shutil.copytree(installed.library / "examples/batch", project)
    (project / "scores").mkdir()
    for name in (AWKWARD, "rock&touch ran.jly"):
        (project / "scores" / name).write_text(TUNE)
    path = "/usr/bin:/bin"
    if install == "by deken":
        (tmp_path / "Documents/Pd/externals").mkdir(parents=True)
        (tmp_path / "Documents/Pd/externals/jianpu").symlink_to(installed.library)
    else:
        path = f"{installed.command.parent}:{path}"

    def make():
        subprocess.run(["make", "-s", "all", "test", "OPTIONS=--rate 8000"], cwd=project,
                       env={**os.environ, "HOME": str(tmp_path), "PATH": path, "MAKEFLAGS": ""},
                       check=True)
        return {file.name: file.stat().st_mtime_ns for file in (project / "rendered").iterdir()}
    first = make()
    assert set(first) == {AWKWARD + ".wav", "rock&touch ran.jly.wav"} and make() == first
