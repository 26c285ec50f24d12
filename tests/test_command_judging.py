"""The subcommands that pass or fail: check, diff, verify and test; and reading sounds."""
import shutil
import struct
import subprocess

import numpy as np
import pytest
from scipy.io import wavfile

from verify_trials import FAULTS, Note, Tune, blames, names, trial

RATE = 8000
SINE = 0.5 * np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE)
DUET = "4/4 4=120 3 3 4 5 | 5 4 q3 q2 2 | 1 2 3 6 | 5 - 0 0 NextPart 1, - 5,, - | 7,, - 5,, - |" \
       " 6,, - 4, - | 1, - 0 0"


def write(path, samples, rate=RATE):
    wavfile.write(path, rate, np.asarray(samples, "<f4"))


def test_strict_fails_on_a_warning(jianpu, tmp_path):
    (tmp_path / "odd.jly").write_text("2/4 1 2 | 3 4 5 | 6 - |")
    assert jianpu("check", "--strict", "tune.jly") == ""
    assert jianpu("check", "--strict", "odd.jly", status=1) == jianpu("check", "odd.jly")


def test_explain(jianpu, tmp_path):
    (tmp_path / "a.jly").write_text("% 东方红太阳升\n1=Bb 3/4 4=90\n1 2 3 | 5 - - NextPart 1 - - | 1 - -",
                                    "gbk")
    said = jianpu("check", "--explain", "a.jly")
    for line in ("dialect: jianpu", "encoding: GB", "key: 1=Bb\n", "metre: 3/4\n", "tempo: 4=90\n",
                 "parts: 2\n", "bars: 2\n", "length: 6 beats, 4.0 s\n"):
        assert line in said
    assert "a.jly:1:1: skipped " in said and "东方红太阳升" in said


def test_messages_name_the_file_and_the_cause(jianpu, tmp_path):
    (tmp_path / "big.jly").write_bytes(b"1 " * 9_000_000)
    assert "big.jly is larger than the limit of 16 MB" in jianpu("check", "big.jly", status=1)
    (tmp_path / "words.jly").write_text("1 2 \"... couldn't create\" z")
    assert jianpu("render", "words.jly", "o.wav", status=1).startswith("words.jly:1:")


def long_silence(path, minutes):
    wavfile.write(path, 48000, np.zeros(1, "<i2"))
    with open(path, "r+b") as file:
        file.seek(40)
        file.write(struct.pack("<I", minutes * 60 * 96000))
        file.truncate(44 + minutes * 60 * 96000)


def test_a_recording_that_is_too_long_for_the_limit_or_the_memory(jianpu, tmp_path):
    long_silence(tmp_path / "long.wav", 61)
    assert "long.wav: too long at 61.0 minutes" in jianpu("transcribe", "long.wav", "o", status=1)
    long_silence(tmp_path / "long.wav", 5)
    said = jianpu("transcribe", "long.wav", "o", status=1,
                  wrapper=["sh", "-c", 'ulimit -v 150000; exec "$@"', "sh"])
    assert said == "jianpu: long.wav: out of memory; this work needs about 230 MB\n"


@pytest.mark.parametrize("name, options, within", [
    ("a.wav", "-b 8", 35), ("a.wav", "-b 24", 120), ("a.wav", "-b 32 -e signed", 120),
    ("a.wav", "-b 64 -e float", 120), ("a.wav", "-B -b 16", 80), ("a.aiff", "-b 8", 35),
    ("a.aiff", "-b 24", 120), ("a.aifc", "-e float", 120), ("a.wav", "-e a-law", 30),
    ("a.flac", "-b 24", 120), ("a.ogg", "-C 10", 20)])
def test_the_formats_that_sox_writes(jianpu, tmp_path, name, options, within):
    write(tmp_path / "sine.wav", np.outer(SINE, [1, -0.5]))
    subprocess.run(["sox", "-D", "sine.wav", *options.split(), name], cwd=tmp_path, check=True)
    assert jianpu("diff", "sine.wav", name, "--within", within) == ""


@pytest.mark.parametrize("size", [0, 0x7fffffff, 0x80000000, 0xffffffff])
def test_a_streamed_wav_has_no_true_size(jianpu, tmp_path, size):
    wavfile.write(tmp_path / "a.wav", RATE, (SINE * 32767).astype("<i2"))
    whole = (tmp_path / "a.wav").read_bytes()
    (tmp_path / "b.wav").write_bytes(whole[:40] + struct.pack("<I", size) + whole[44:])
    assert jianpu("diff", "a.wav", "b.wav") == ""


def test_channels_in_antiphase_do_not_cancel(jianpu, tmp_path):
    write(tmp_path / "mono.wav", SINE)
    write(tmp_path / "anti.wav", np.outer(SINE, [1, -1]))
    assert jianpu("compare", "mono.wav", "anti.wav") == "0 dB\n"


def test_diff_holds_the_worst_50_ms_against_the_loudest(jianpu, tmp_path):
    changed = SINE.copy()
    changed[4000:4400] *= 1.002  # 20 log10(0.002) = -54.0 dB
    write(tmp_path / "a.wav", SINE)
    write(tmp_path / "b.wav", changed)
    assert jianpu("diff", "a.wav", "b.wav", "--within", 53.9) == ""
    said = jianpu("diff", "a.wav", "b.wav", "d.png", status=1, files=1)
    assert "part at 0.512 s" in said and "-54.0 dB" in said  # a quarter of the energy is -60 dB
    assert (tmp_path / "d.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("samples, rate, named", [
    (SINE, 9000, "rate"), (np.outer(SINE, [1, 1]), RATE, "channels"),
    (-SINE, RATE, "part at 0.000"),
    (np.append(SINE, 0), RATE, "length"), (SINE[:4000], RATE, "part at 0.500"),
    (np.where(np.arange(RATE) == 800, np.nan, SINE), RATE, "b.wav: the sample at 0.100 s")])
def test_diff_fails(jianpu, tmp_path, samples, rate, named):
    write(tmp_path / "a.wav", SINE)
    write(tmp_path / "b.wav", samples, rate)
    assert named in jianpu("diff", "a.wav", "b.wav", status=1)


def test_diff_of_silence(jianpu, tmp_path):
    write(tmp_path / "a.wav", 0 * SINE)
    write(tmp_path / "b.wav", 1e-6 * SINE)
    assert jianpu("diff", "a.wav", "a.wav") == ""
    assert "silent" in jianpu("diff", "a.wav", "b.wav", status=1)


@pytest.mark.parametrize("timbre", ["mellow", "guitar", "organ"])
def test_verify_in_two_parts_and_a_room(jianpu, tmp_path, timbre):
    (tmp_path / "right.jly").write_text(DUET)
    (tmp_path / "wrong.jly").write_text(DUET.replace("5 4 q3", "5 #4 q3"))
    for name in ("right", "wrong"):
        jianpu("render", f"{name}.jly", f"{name}.wav", "--timbre", timbre, "--room", 1200)
    assert jianpu("verify", "right.jly", "right.wav") == "right.wav: 21 of 21 notes are right\n"
    fault, _ = jianpu("verify", "right.jly", "wrong.wav", status=1).splitlines()
    assert fault.startswith("right.jly: bar 2, beat 2, part 1: F4 at 2.50 s is ")
    jianpu("render", "right.jly", "slow.wav", "--timbre", timbre, "--room", 1200, "--tempo", 112)
    assert len(blames(jianpu("verify", "right.jly", "slow.wav", status=1))) >= 8
    jianpu("verify", "right.jly", "slow.wav", "--tempo", 112)


SCALE = Tune(120, [Note(1, beat, beat + 1, key)
                   for beat, key in enumerate((40, 44, 47, 42, 49, 45))])


@pytest.mark.parametrize("fault, sign, words, allowing", [
    ("a semitone", 1, "D4 at 1.50 s is out of tune: D#4 sounds in its place", None),
    ("40 cents", -1, "40 cents flat", ["--cents", "50"]), ("100 ms", 1, "ms late", ["--ms", "120"]),
    ("100 ms", -1, "ms early", ["--ms", "120"]), ("left out", 1, "is missing", None),
    ("an octave", 1, "is missing", None), ("an octave", -1, "D3 sounds in its place", None)])
def test_verify_names_each_kind_of_fault(fault, sign, words, allowing):
    notes = list(SCALE.notes)
    FAULTS[fault](notes, 3, sign, SCALE.bpm)
    [blame] = trial(SCALE, Tune(SCALE.bpm, notes), ["--dry"])
    assert names([blame], SCALE.notes[3]) and words in blame.text
    assert not allowing or not trial(SCALE, Tune(SCALE.bpm, notes), ["--dry"], allowing)


def test_verify_hears_a_transposition():
    assert len(trial(SCALE, SCALE, ["--transpose", "7", "--dry"])) == 6
    assert not trial(SCALE, SCALE, ["--transpose", "7"], ["--transpose", "7"])


@pytest.mark.parametrize("gain", [0, 0.3])
def test_verify_finds_no_notes_in_silence_or_noise(jianpu, tmp_path, gain):
    write(tmp_path / "a.wav", gain * np.random.default_rng(1).standard_normal(3 * RATE))
    assert "0 of 3 notes" in jianpu("verify", "tune.jly", "a.wav", status=1)


def self_test(message, *boxes):
    """A patch that sends the message to jp-test when it loads."""
    lines = ["#N canvas 0 0 400 300 12", "#X obj 0 0 loadbang", f"#X msg 0 0 {message}",
             "#X obj 0 0 s jp-test", "#X connect 0 0 1 0", "#X connect 1 0 2 0", *boxes]
    return "".join(line + ";\n" for line in lines)


PASSING = r"pass one \, pass two # TODO \, done"
FAILING = {
    "sum is wrong": self_test(r"pass \, fail sum is wrong \, done"),
    "no done within": self_test("pass"),
    "timeout": self_test("pass", "#X obj 0 0 until", "#X connect 0 0 3 0"),
    "couldn't create [gone 1]": self_test(PASSING, "#X obj 0 0 gone 1"),
    "Pd error": self_test(PASSING, "#X obj 0 0 tabread gone", "#X obj 0 0 f", "#X connect 0 0 4 0",
                          "#X connect 4 0 3 0"),
    "connection failed": self_test(PASSING, "#X connect 0 5 1 0"),
    "no pass": self_test("done"),
    "before done": self_test(r"pass \; pd quit"),
    "not passed": self_test(r"passed \, pass \, done"),
    "could not be run": "text"}


@pytest.mark.parametrize("named", FAILING)
def test_a_patch_fails_and_the_next_one_runs(jianpu, tmp_path, named):
    (tmp_path / "bad.pd").write_text(FAILING[named])
    (tmp_path / "good.pd").write_text(self_test(PASSING))
    lines = jianpu("test", "bad.pd", "good.pd", "--timeout", 1, status=1).splitlines()
    [failure] = [line for line in lines if line.startswith("not ok")]
    assert " - bad.pd: " in failure and named in failure
    assert [line for line in lines if line.endswith("good.pd: one") and line.startswith("ok")]


@pytest.mark.skipif(not shutil.which("prove"), reason="Perl's prove is absent")
def test_prove_reads_the_output(installed, tmp_path):
    (tmp_path / "good.pd").write_text(self_test(PASSING))
    (tmp_path / "bad.pd").write_text(self_test(r"pass \, fail # TODO \, done"))
    said = subprocess.run(["prove", "--exec", "./jianpu test", *sorted(tmp_path.glob("*.pd"))],
                          cwd=installed.library, capture_output=True, text=True).stdout
    assert "good.pd .. ok" in said and "Failed test:  2" in said and "Tests=4" in said
    assert "Parse errors" not in said
