"""The jianpu command, run from an installed copy through its link in bindir."""
import os
import pty
import shutil
import signal
import subprocess
import time
import zlib

import mido
import numpy as np
import pytest
from scipy.io import wavfile

from command_runs import TUNE, pitch, sound
from harness import error_db
from places import ROOT, shared
from score_files import read_all

LONG = "4=60 R999{ 1 2 3 4 }"


def formula(notes, length, rate):
    """The default timbre, for notes of (onset, seconds, Hz) at the default volume."""
    total = np.zeros(length)
    for onset, seconds, hz in notes:
        t = np.arange(round(seconds * rate)) / rate
        envelope = np.interp(t / seconds, [0, 0.05, 0.15, 0.75, 1], [0, 1, 0.6, 0.4, 0])
        wave = sum((1.2 - 0.2 * h) * np.cos(2 * np.pi * h * hz * t) for h in range(1, 6)) / 3
        total[round(onset * rate):][:len(t)] += 0.7 * envelope * wave
    return total


def test_render_equals_the_formulas_with_the_whole_tail(jianpu, tmp_path):
    assert jianpu("render", "tune.jly", "out.wav") == ""
    samples, rate = sound(tmp_path / "out.wav")
    dry = formula([(0, 0.5, 440), (1, 0.5, 440 * 2**0.25), (1.5, 0.5, 440 * 2**(7 / 12))],
                  len(samples), rate)
    wet = dry + sum(gain * np.roll(dry, ms * 48) for ms, gain in [(200, .4), (300, .1), (400, .05)])
    assert rate == 48000 and 2.4 <= len(samples) / rate < 2.5
    assert error_db(samples, wet) < -70


def test_render_options(jianpu, tmp_path):
    jianpu("render", "--dry", "tune.jly", "--tempo=60", "out.wav", "--transpose", "-12",
           "--rate", 22050, "--timbre", "sine", "--normalize")
    samples, rate = sound(tmp_path / "out.wav")
    assert rate == 22050 and len(samples) / rate == pytest.approx(4, abs=0.05)
    assert pitch(samples, rate, 0, 1) == pytest.approx(220, abs=0.1)
    assert not samples[rate + 2:2 * rate - 2].any()
    assert abs(samples).max() == pytest.approx(0.98, abs=0.001)


def test_a_room_dies_away_inside_the_file(jianpu, tmp_path):
    jianpu("render", "tune.jly", "out.wav", "--room", 2000, "--timbre", "piano")
    samples, rate = sound(tmp_path / "out.wav")
    assert len(samples) / rate > 4 and abs(samples[int(2.3 * rate):]).max() > 1e-3
    assert not samples[-200:].any()


def test_a_loud_score_is_lowered_and_not_clipped(jianpu, tmp_path):
    (tmp_path / "loud.jly").write_text(" NextPart ".join(["4=60 6 0 0 0"] * 6))
    jianpu("render", "loud.jly", "out.wav", "--dry")
    samples, rate = sound(tmp_path / "out.wav")
    expected = formula([(0, 1, 440)], len(samples), rate)
    assert error_db(samples, 0.98 * expected / abs(expected).max()) < -70


def test_someone_elses_score_is_in_tune_and_in_time(jianpu, tmp_path):
    score = shared("scores/jianpu-ly/sphinx_songbie.jly")
    jianpu("render", score, "out.wav", "--dry", "--tempo", 120)
    samples, rate = sound(tmp_path / "out.wav")
    rows = [line.split() for line in score.with_suffix(".notes.tsv").read_text().splitlines()]
    notes = [(float(start) / 2, float(beats) / 2, 440 * 2**((int(midi) - 69) / 12))
             for _, start, beats, midi in (row for row in rows if row[0].isdigit())]
    assert len(notes) > 50 and error_db(samples, formula(notes, len(samples), rate)) < -60


@pytest.mark.parametrize("name", ["a b", "a;b,c", "$1 $HOME", "-x", "123", "东方红", "a\\b'\"*",
                                  "first.input"])
def test_file_names_stay_text(jianpu, tmp_path, name):
    (tmp_path / name).write_text(TUNE)
    jianpu("render", name, name + "0", "--rate", 8000)
    assert pitch(*sound(tmp_path / (name + "0")), 0, 0.2) == pytest.approx(440, abs=1)
    (tmp_path / name).write_text("1 2\n3 z4 5")
    assert jianpu("check", name, status=1).startswith(f"{name}:2:3: ")


def test_check_goes_through_every_file(jianpu, tmp_path):
    (tmp_path / "odd.jly").write_text("2/4 1 2 | 3 4 5 | 6 - |")
    (tmp_path / "bad.jly").write_text("1 2 R{ 3 4")
    assert jianpu("check", "tune.jly") == ""
    assert jianpu("check", "odd.jly").startswith("odd.jly:1:17: ")
    lines = jianpu("check", "bad.jly", "gone.jly", "odd.jly", status=1).splitlines()
    assert {line.split(": ")[0] for line in lines} == {"bad.jly:1:5", "jianpu", "odd.jly:1:17"}


def test_convert(jianpu, tmp_path):
    jianpu("convert", "tune.jly", "again.JLY")
    jianpu("convert", "again.JLY", "out.mid")
    played = mido.MidiFile(tmp_path / "out.mid")
    assert [m.note for m in played if m.type == "note_on" and m.velocity] == [69, 72, 76]
    (tmp_path / "run.txt").write_text("1155")
    jianpu("convert", "--dialect", "steps", "run.txt", "out.mid")
    played = mido.MidiFile(tmp_path / "out.mid")
    assert [m.note for m in played if m.type == "note_on" and m.velocity] == [60, 60, 67, 67]


def pluck(hz, rate):
    t = np.arange(rate) / rate
    return sum(np.sin(2 * np.pi * h * hz * t) * np.exp(-3 * h * t) / h for h in (1, 2, 3)) / 3


def test_analyze_takes_mono_and_stereo_and_render_plays_the_result(jianpu, tmp_path):
    wavfile.write(tmp_path / "a.wav", 22050, (pluck(440, 22050) * 32767).astype("<i2"))
    right_only = np.outer(pluck(110, 96000), [0, 1]).astype("<f4")
    wavfile.write(tmp_path / "b.wav", 96000, right_only)
    lines = jianpu("analyze", "a.wav", "b.wav", "my;own.timbre").splitlines()
    assert [float(line.split()[1]) for line in lines] == pytest.approx([440, 110], rel=1e-3)
    (tmp_path / "a.jly").write_text("4=60 6 - - -")
    jianpu("render", "a.jly", "copy.wav", "--dry", "--timbre", "my;own.timbre")
    assert float(jianpu("compare", "a.wav", "copy.wav").split()[0]) < 0.5


def test_analyze_learns_noise_only_as_a_hit(jianpu, tmp_path):
    burst = np.random.default_rng(1).normal(0, 0.2, 11025) * np.exp(-np.arange(11025) / 2000)
    wavfile.write(tmp_path / "a.wav", 22050, burst.astype("<f4"))
    assert "no clear pitch" in jianpu("analyze", "a.wav", "a.timbre", status=1)
    jianpu("analyze", "--hit", "a.wav", "a.timbre")
    (tmp_path / "a.jly").write_text("1=C 4=60 1 0")
    jianpu("render", "a.jly", "copy.wav", "--dry", "--timbre", "a.timbre")
    assert float(jianpu("compare", "a.wav", "copy.wav").split()[0]) < 5


@pytest.mark.parametrize("channels", [2, 3, 8])
def test_every_channel_has_an_equal_share(jianpu, tmp_path, channels):
    parts = np.array([pluck(110 * 1.5**k, 22050) for k in range(channels)], "<f4").T
    wavfile.write(tmp_path / "parts.wav", 22050, parts)
    wavfile.write(tmp_path / "mix.wav", 22050, parts.mean(axis=1))
    assert jianpu("compare", "mix.wav", "parts.wav") == "0 dB\n"


def test_a_recording_that_was_cut_short_gives_one_warning(jianpu, tmp_path):
    wavfile.write(tmp_path / "a.wav", 22050, pluck(440, 22050).astype("<f4"))
    os.truncate(tmp_path / "a.wav", 40000)
    said = jianpu("analyze", "a.wav", "out.timbre")
    assert "(key 49 " in said and said.count("warning") == 1


def test_analyze_does_not_write_over_its_recording(jianpu, tmp_path):
    wavfile.write(tmp_path / "1", 22050, pluck(440, 22050).astype("<f4"))
    assert "also the input" in jianpu("analyze", "1", "./1", status=1)


@pytest.mark.parametrize("name", ["out", "log", "library", "piano"])
def test_a_timbre_file_may_have_any_name(jianpu, tmp_path, name):
    (tmp_path / name).write_text(
        "jianpu-timbre 1\npitch 49\ntimes 0 1\nharmonic 3 0 0 : 0 80\nend\n")
    jianpu("render", "tune.jly", "out.wav", "--timbre", name, "--rate", 8000)
    assert pitch(*sound(tmp_path / "out.wav"), 0, 0.2) == pytest.approx(1320, abs=1)


def test_transcribe_gives_the_tune_back(jianpu, tmp_path):
    (tmp_path / "scale.jly").write_text("1=D 3/4 4=100 1 2 3 | 5 - 3 | q2 q3 2 7, | 1 - - |")
    jianpu("render", "scale.jly", "scale.wav", "--dry")
    said = jianpu("transcribe", "scale.wav", "out.jly", "--tempo", 100, "--tonic", "D",
                  "--metre", "3/4")
    assert said == "out.jly: 10 notes in 1=D at 4=100\n"
    assert "1 2 3 | 5 - 3 | q2 q3 2 7, | 1 - -" in (tmp_path / "out.jly").read_text()


@pytest.mark.parametrize("name", ["dong-fang-hong", "jasmine", "ode-to-joy", "nocturne"])
def test_a_plain_render_of_an_example_is_transcribed_exactly(jianpu, tmp_path, name):
    score = ROOT / f"examples/scores/{name}.jly"
    jianpu("render", score, "tune.wav")
    jianpu("transcribe", "tune.wav", "out.jly")
    meant, found = read_all([score.read_bytes(), (tmp_path / "out.jly").read_bytes()])
    assert found.notes() == meant.notes()


def decode_png(data):
    """The palette indices, with each chunk's checksum and the stream's verified by zlib."""
    chunks, place = {}, 8
    while place < len(data):
        end = place + 8 + int.from_bytes(data[place:place + 4], "big")
        assert zlib.crc32(data[place + 4:end]) == int.from_bytes(data[end:end + 4], "big")
        chunks.setdefault(data[place + 4:place + 8], bytearray()).extend(data[place + 8:end])
        place = end + 4
    width, height = np.frombuffer(chunks[b"IHDR"][:8], ">u4")
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8)
    return rows.reshape(height, width + 1)[:, 1:]


def test_compare_draws_both_sounds(jianpu, tmp_path):
    for name, hz, rate, seconds in [("a", 2500, 44100, 1), ("b", 7500, 22050, 0.5)]:
        t = np.arange(int(rate * seconds)) / rate
        wavfile.write(tmp_path / f"{name}.wav", rate, np.sin(2 * np.pi * hz * t).astype("<f4"))
    assert jianpu("compare", "a.wav", "a.wav") == "0 dB\n"
    jianpu("compare", "a.wav", "b.wav", "out.png")
    pixels = decode_png((tmp_path / "out.png").read_bytes())
    early, late = pixels[:, 64 + 220], pixels[:, 64 + 660]
    wave = 2
    assert [(column[top:top + 101] == wave).sum() for column in (early, late)
            for top in (16, 133)] == pytest.approx([101, 101, 101, 1], abs=8)
    brightest_rows = [np.argmax(early[top:top + 240]) for top in (250, 506)]
    assert brightest_rows == pytest.approx([180, 60], abs=1)


def test_diff_draws_the_first_sound_and_the_difference(jianpu, tmp_path):
    low, high = (np.sin(2 * np.pi * hz * np.arange(22050) / 22050) for hz in (2500, 7500))
    wavfile.write(tmp_path / "a.wav", 22050, low.astype("<f4"))
    wavfile.write(tmp_path / "b.wav", 22050, (low + 1e-4 * high).astype("<f4"))
    jianpu("diff", "a.wav", "b.wav", "out.png")
    pixels = decode_png((tmp_path / "out.png").read_bytes())
    assert [np.argmax(pixels[top:top + 240, 500]) for top in (250, 506)] == pytest.approx(
        [180, 60], abs=1)
    label = ["".join(" #"[dot] for dot in row) for row in pixels[133:143:2, 950:972:2]]
    assert label == [" #      ## ",
                     "# #     # #",
                     "### ### ## ",
                     "# #     # #",
                     "# #     ## "]


@pytest.mark.parametrize("words, named", [
    ("render gone.jly out.wav", "gone.jly: no such file"),
    ("render . out.wav", "ordinary"),
    ("render bad.jly out.wav", "bad.jly:1:3: "),
    ("render empty out.wav", "empty"),
    ("render tune.jly no/out.wav", "cannot write no/out.wav: No such"),
    ("render tune.jly tune.jly", "also the input"),
    ("render tune.jly out.wav --timbre kazoo", "kazoo"),
    ("render tune.jly out.wav --timbre bad.jly", "bad.jly"),
    ("render tune.jly out.wav --tempo 0", "tempo"),
    ("render tune.jly out.wav --room -5", "-5"),
    ("render tune.jly out.wav --rate 5", "8000"),
    ("render endless.jly out.wav", "4 GB"),
    ("convert bad.jly out.mid", "bad.jly:1:3: "),
    ("analyze tune.jly out.timbre", "tune.jly: unknown"),
    ("analyze silence.wav out.timbre", "silence.wav: the sound is silent"),
    ("analyze header.wav out.timbre", "header.wav: it holds no samples"),
    ("compare silence.wav header.wav", "header.wav: it holds no samples"),
    ("transcribe silence.wav out.jly", "silence.wav: no notes"),
    ("compare silence.wav empty out.png", "empty: "),
])
def test_bad_input_gives_one_line_and_no_file(jianpu, tmp_path, words, named):
    for name, text in {"bad.jly": "1 z2 3", "empty": "", "endless.jly": "1 R*90000 1"}.items():
        (tmp_path / name).write_text(text)
    wavfile.write(tmp_path / "silence.wav", 8000, np.zeros(8000, "<i2"))
    wavfile.write(tmp_path / "header.wav", 8000, np.zeros(0, "<i2"))
    said = jianpu(*words.split(), status=1)
    assert named in said and said.count("\n") == 1


@pytest.mark.parametrize("words", [
    "", "play tune.jly", "render tune.jly", "render tune.jly o.wav --loud", "check",
    "render tune.jly o.wav --tempo", "render tune.jly o.wav --tempo 1;quit", "compare a.wav",
    "render tune.jly o.wav --room 1 --dry", "convert tune.jly o.pdf", "analyze x.wav tune.jly",
    "analyze x.wav y.wav"])
def test_bad_usage(jianpu, tmp_path, words):
    assert "usage" in jianpu(*words.split(), status=2)
    assert (tmp_path / "tune.jly").read_text() == TUNE


def test_help_and_manual_name_every_option(jianpu, installed):
    options = {word.strip(",") for word in jianpu("--help").split() if word.startswith("--")}
    manual = (installed.library / "cli/jianpu.1").read_text().replace("\\-", "-")
    assert len(options) > 10 and not [option for option in options if option not in manual]


@pytest.mark.parametrize("pd, named", [("no-such-pd", "cannot find Pd"), ("false", "status 1"),
                                       ("true", "before the work was done")])
def test_without_a_working_pd(jianpu, pd, named):
    assert named in jianpu("render", "tune.jly", "out.wav", status=1,
                           env={"PD": shutil.which(pd) or pd})


def test_without_the_objects(installed, tmp_path):
    shutil.copytree(installed.library, tmp_path / "jianpu", ignore=shutil.ignore_patterns("jp.*"))
    done = subprocess.run([tmp_path / "jianpu/jianpu", "check", installed.library / "LICENSE"],
                          capture_output=True, text=True, timeout=20)
    assert done.returncode == 1 and "are they built" in done.stderr


def test_a_full_disk_leaves_the_old_file(jianpu, tmp_path):
    (tmp_path / "out.wav").write_text("old")
    said = jianpu("render", "tune.jly", "out.wav", status=1,
                  wrapper=["sh", "-c", 'ulimit -f 64; exec "$@"', "sh"])
    assert said == "jianpu: cannot write out.wav: File too large\n"
    assert (tmp_path / "out.wav").read_text() == "old"


@pytest.mark.parametrize("bars, words, named", [
    (22300, "out.wav", "File too large"), (22400, "out.wav", "12.4 hours"),
    (22300, "out.aif", "6.2 hours"), (22300, "out.wav --stereo --bits 32", "3.1 hours")])
def test_only_the_outputs_format_limits_a_render(jianpu, tmp_path, bars, words, named):
    """A bar is 2 s. The limit on files ends a render that was accepted."""
    (tmp_path / "long.jly").write_text(f"4=120 R*{bars} 1")
    assert named in jianpu("render", "long.jly", *words.split(), status=1,
                           wrapper=["sh", "-c", 'ulimit -f 64; exec "$@"', "sh"])


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_nothing(jianpu, tmp_path, how):
    def interrupt(process):
        while process.poll() is None and not list(tmp_path.glob(".jianpu.*/*")):
            time.sleep(0.002)
        process.send_signal(how)
    (tmp_path / "long.jly").write_text(LONG)
    said = jianpu("render", "long.jly", "out.wav", status=128 + how, during=interrupt,
                  wrapper=["env", "--default-signal=INT"])
    assert said == "jianpu: interrupted\n"


def test_progress_shows_on_a_terminal(jianpu, tmp_path):
    (tmp_path / "long.jly").write_text(LONG)
    reader, terminal = pty.openpty()
    jianpu("render", "long.jly", "out.wav", "--tempo", 6000, "--rate", 8000, stderr=terminal)
    assert "\rrender: 50%" in os.read(reader, 4096).decode()


def test_the_batch_examples(installed, tmp_path):
    folder = installed.library / "examples/batch"
    subprocess.run(["make", "-s", "-j2", f"OUT={tmp_path}", "OPTIONS=--rate 8000", "all", "test"],
                   cwd=folder, check=True, timeout=120, env={**os.environ, "MAKEFLAGS": ""})
    scores = {score.name + ".wav" for score in (installed.library / "examples/scores").iterdir()}
    assert {rendered.name for rendered in tmp_path.iterdir()} == scores


def test_the_batch_makefile_renders_one_file_by_its_name(installed, tmp_path):
    def make(name):
        return subprocess.run(["make", "-s", f"OUT={tmp_path}", "OPTIONS=--rate 8000",
                               f"{tmp_path}/{name}"], cwd=installed.library / "examples/batch",
                              timeout=120, env={**os.environ, "MAKEFLAGS": ""}).returncode
    assert make("jasmine.jly.wav") == 0 and make("absent.jly.wav") != 0
    [rendered] = tmp_path.iterdir()
    made = rendered.stat().st_mtime_ns
    assert make("jasmine.jly.wav") == 0 and rendered.stat().st_mtime_ns == made
