"""jp.record~, with a ramp whose value is the number of its sample."""
import subprocess

import numpy as np
import pytest
from scipy.io import wavfile

from harness import Canvas, Patch, read_wav

STEP = 2.0**-15


def ramp_recorder(patch, block=None):
    canvas = Canvas() if block else patch
    recorder = canvas.obj("jp.record~", canvas.obj("rpole~ 1", canvas.obj(f"sig~ {STEP!r}")))
    canvas.watch("report", recorder)
    if block:
        canvas.obj(f"block~ {block}")
        canvas.connect(canvas.obj("inlet"), recorder)
    return patch.subpatch(canvas) if block else recorder


def sample_numbers(path):
    return list(np.round(read_wav(path)[0][:, 0] / STEP) - 1)


def reports(result):
    return [message.atoms for message in result.messages["report"]]


@pytest.mark.parametrize("rate, block, factor", [
    (8000, None, 1), (44100, None, 1), (48000, "1", 1), (96000, "16", 1), (48000, "256", 1),
    (48000, "64 1 2", 2)])
def test_starts_and_stops_on_the_sample(tmp_path, rate, block, factor):
    patch = Patch()
    recorder = ramp_recorder(patch, block)
    patch.at(10.3, recorder, "open take.wav, start")
    patch.at(51.7, recorder, "stop")
    result = patch.run(100, rate, folder=tmp_path)
    first, end = (round(ms * rate * factor / 1000) + 192 * (block == "256") for ms in (10.3, 51.7))
    assert sample_numbers(tmp_path / "take.wav") == list(range(first, end))
    assert read_wav(tmp_path / "take.wav")[1] == rate * factor
    seconds = (end - first) / rate / factor
    assert reports(result) == [["written", pytest.approx(seconds), end * STEP]]


@pytest.mark.parametrize("width, scale", [(2, 2**15), (3, 2**31), (4, 1)])
def test_other_programs_read_each_format(tmp_path, width, scale):
    patch = Patch()
    recorder = patch.obj("jp.record~ 3", *(patch.obj(f"sig~ {x}") for x in (-0.25, 3, "1e+999")))
    patch.watch("report", recorder)
    patch.at(0, recorder, f"open -bytes {width} 曲\\ 谱.wav, start")
    patch.at(101 / 48, recorder, "stop")
    assert reports(patch.run(10, folder=tmp_path))[0][2] == 3
    rate, frames = wavfile.read(tmp_path / "曲 谱.wav")
    assert rate == 48000 and frames.shape == (101, 3)
    assert np.allclose(frames / scale, [-0.25, 3 if width == 4 else 1, 0], atol=1e-4)
    sox = subprocess.run(["sox", "--info", "-s", tmp_path / "曲 谱.wav"], capture_output=True)
    assert (sox.stdout, sox.stderr) == (b"101\n", b"")


def test_takes_follow_one_another_without_a_gap(tmp_path):
    patch = Patch()
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, "open -bytes 3 a.wav, start")
    patch.at(65 / 48, recorder, "stop, open b.wav, start")
    patch.at(70 / 48, recorder, "open c.wav, start")
    result = patch.run(10, folder=tmp_path, sanitized=True)
    assert sample_numbers(tmp_path / "a.wav") == list(range(65))
    assert sample_numbers(tmp_path / "b.wav") == list(range(65, 70))
    assert sample_numbers(tmp_path / "c.wav")[:400] == list(range(70, 470)), "kept on closing"
    assert len(reports(result)) == 2 and not list(tmp_path.glob("*.part"))


def test_quitting_at_the_stop_loses_less_than_a_block(tmp_path):
    patch = Patch()
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, "open take.wav, start")
    patch.at(10, recorder, "stop; pd quit")
    with pytest.raises(AssertionError, match="Pd ended with 0"):
        patch.run(20, folder=tmp_path)
    assert sample_numbers(tmp_path / "take.wav") == list(range(448))


@pytest.mark.parametrize("older", [{}, {"take.wav": "old"}])
def test_quitting_in_mid_take_keeps_every_block(tmp_path, older):
    patch = Patch()
    patch.files.update(older)
    patch.at(0, ramp_recorder(patch), "open take.wav, start")
    patch.at(10, None, "; pd quit")
    with pytest.raises(AssertionError, match="Pd ended with 0"):
        patch.run(20, folder=tmp_path)
    assert sample_numbers(tmp_path / "take.wav") == list(range(448))
    assert not list(tmp_path.glob("*.part"))


@pytest.mark.parametrize("older", [{}, {"take.wav": "old"}])
def test_a_crash_loses_a_second_at_most_and_no_older_file(tmp_path, older):
    """Pd is killed when the file reaches 256 kB, which is 2.7 s into the take."""
    patch = Patch()
    patch.files.update(older)
    patch.at(0, ramp_recorder(patch), "open take.wav, start")
    with pytest.raises(AssertionError, match="Pd ended with -"):
        patch.run(5000, folder=tmp_path, wrapper=["prlimit", "--core=0", f"--fsize={1 << 18}"])
    [take] = tmp_path.glob("*.part" if older else "*.wav")
    assert wavfile.read(take)[1].shape == (96000,)
    assert not older or (tmp_path / "take.wav").read_text() == "old"


@pytest.mark.parametrize("dsp, messages, cause", [
    (False, "open take.wav, start", "DSP"), (True, "open take.wav", "no start")])
def test_a_take_of_nothing_is_an_error_and_the_old_file_stays(tmp_path, dsp, messages, cause):
    patch = Patch()
    patch.files["take.wav"] = "old"
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, messages)
    patch.at(1500, recorder, "stop")
    result = patch.run(1600, dsp=dsp, folder=tmp_path, errors=1)
    assert [atoms[0] for atoms in reports(result)] == ["error"] and cause in result.errors[0]
    assert (tmp_path / "take.wav").read_text() == "old" and not list(tmp_path.glob("*.part"))


@pytest.mark.parametrize("name, width, kind", [
    ("a.aif", 2, "aiff"), ("a.AIFF", 3, "aiff"), ("a.aif", 4, "aifc")])
def test_an_aiff_name_gets_an_aiff_file(tmp_path, name, width, kind):
    patch = Patch()
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, f"open -bytes {width} {name}, start")
    patch.at(101 / 44.1, recorder, "stop")
    patch.run(10, 44100, folder=tmp_path)
    assert (tmp_path / name).read_bytes()[8:12].decode() == kind.upper()
    sox = subprocess.run(["sox", "-t", kind, name, "-e", "float", "b.wav"], cwd=tmp_path,
                         capture_output=True)
    assert sox.stderr == b"" and read_wav(tmp_path / "b.wav")[1] == 44100
    assert sample_numbers(tmp_path / "b.wav") == list(range(101))


def test_a_full_disk_is_reported_and_the_old_file_stays(tmp_path):
    patch = Patch()
    patch.files["take.wav"] = "old"
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, "open take.wav, start")
    patch.at(3000, recorder, "stop")
    small_disk = ["sh", "-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh"]
    result = patch.run(3100, folder=tmp_path, errors=1, wrapper=small_disk)
    assert [atoms[0] for atoms in reports(result)] == ["error"] and "too large" in result.errors[0]
    assert (tmp_path / "take.wav").read_text() == "old" and not list(tmp_path.glob("*.part"))


@pytest.mark.parametrize("bad, named", [
    ("open", "<file>"), ("open -bytes 5 x.wav", "5"), ("open no/x.wav", "No such file"),
    ("open .", "ordinary"), ("open x.flac", ".wav"), ("stop 1", "no arguments")])
def test_a_bad_message_leaves_the_take_running(tmp_path, bad, named):
    patch = Patch()
    recorder = ramp_recorder(patch)
    patch.at(0, recorder, "open take.wav, start")
    patch.at(5, recorder, bad)
    patch.at(10, recorder, "stop")
    assert named in patch.run(20, folder=tmp_path, errors=1).errors[0]
    assert sample_numbers(tmp_path / "take.wav") == list(range(480))
