"""Timbre files, as jp.analyze reads and writes them and jp.synth~ plays them."""
from pathlib import Path

import numpy as np
import pytest

from analyze_runs import play, serve
from harness import error_db, write_files
from made_notes import seconds
from places import ROOT

VERSION_1 = ROOT / "tests/data/version-1.timbre"
TEXT = VERSION_1.read_text()
TEXT_2 = (ROOT / "tests/data/version-2.timbre").read_text()


def rewritten(folder: Path, content):
    """Reads the version 1 file and then `content`. Returns the error, and the timbre then held."""
    write_files(folder, {"good": TEXT, "other": content})
    found, _ = serve({}, ["read good", "read other", "write out"], folder=folder)
    return found[1].error, (folder / "out").read_text()


def test_version_1_sounds_as_its_formula_says():
    def partial(hz, phase, ms, times, db):
        levels = np.where(np.array(db) > 0, 10**((np.array(db) - 100) / 20), 0)
        return np.interp(ms, times, levels) * np.cos(2 * np.pi * (hz * time + phase))

    time = seconds(1000, 48000)
    ms, times = 1000 * time, [0, 10, 100, 400]
    past = np.maximum(0, ms - 400)
    struck = 0.25 * (partial(220, 0, ms, times, [0, 100, 94, 88]) * np.exp(-past / 500)
                     + partial(442.2, 0.25, ms, times, [0, 94, 88, 80.5]) * np.exp(-past / 200)
                     + partial(132, 0.5, ms, times, [0, 80, 0, 0]))
    looped = np.where(ms > 120, 120 + (ms - 120) % 200, ms)
    held = partial(880, 0, looped, [0, 20, 120, 220, 320], [0, 80, 86, 80, 86])
    played = play([(VERSION_1, 37), (VERSION_1, 61)], 1000, 48000)
    assert error_db(played[0], struck) < -60 and error_db(played[1], held) < -60


@pytest.mark.parametrize("name", ["harp", "erhu", "drum"])
def test_a_timbre_survives_being_read_and_written(name, tmp_path):
    text = (ROOT / f"examples/timbres/{name}.timbre").read_text()
    error, written = rewritten(tmp_path, text)
    assert error is None
    assert written.splitlines() == text.splitlines()[:1] + text.splitlines()[4:]


@pytest.mark.parametrize("content", [
    TEXT.replace("\n", "\r\n"), TEXT.replace("\n", "\r"), TEXT.encode("utf-8-sig"),
    TEXT.replace("\n", "\r\n").encode("utf-16"), TEXT.encode("utf-16-be"), TEXT.rstrip(),
    TEXT.replace(" ", "\t"), "\n# 竖琴\n" + TEXT.replace("\n", "  \n  "),
    ("# 竖琴\n" + TEXT).encode("gb18030")])
def test_editors_do_no_harm(content, tmp_path):
    assert rewritten(tmp_path, content) == rewritten(tmp_path, TEXT)


@pytest.mark.parametrize("old, new, words", [
    ("timbre 1", "timbre 3", ":1: this timbre has format version 3, and needs a newer jianpu"),
    ("jianpu-timbre 1", "1=C 1 2 3", ":1: this is not a timbre file"),
    (TEXT, "", "not a timbre file"), (TEXT, "#N canvas;\n", "does not begin with"),
    ("level", "\0", "not a text file"), ("\nend\n", "", "cut short"),
    ("0.25\n", "0,25\n", ":5: the level must be a number from 0 to 100, not 0,25"),
    ("94 88\n", "nan 88\n", ":8: a level in dB must be"), ("94 88\n", "1e999\n", "not 1e999"),
    ("94 88\n", "94 88 70\n", ":8: this partial has more levels than the 4 times"),
    ("10 100 400", "100 10 400", ":7: times must start at 0 and rise"),
    ("times 0 10 100 400\n", "", "times must come before"), ("500 :", "500", "a colon must"),
    ("loop 120", "loop 125", "must be one of the times"),
    ("loop 120", "loop 320", "before the last"),
    ("80 86  #", "80 85 #", "must equal its level at the loop"),
    ("pitch 61", "pitch 37", "37 is there twice"), ("pitch 37\n", "", "a pitch line must come"),
    ("pitch 61", "pitch 50\npitch 61", "has no partial"), ("damping 45", "damping", "is missing"),
    ("damping 45", "damping 45 ms", "should end before ms"), ("damping", "dampen", "not dampen"),
    ("harmonic 2", "partial 2", "harmonics must come before"),
    ("\nend\n", "\nend\npitch 3", "only comments may follow")])
def test_a_damaged_file_is_refused_and_the_timbre_kept(old, new, words, tmp_path):
    error, kept = rewritten(tmp_path, TEXT.replace(old, new, 1))
    assert words in error and kept == rewritten(tmp_path, TEXT)[1]


@pytest.mark.parametrize("old, new, words", [
    ("timbre 2", "timbre 1", ":5: loudness needs the first line to say jianpu-timbre 2"),
    ("loudness 70", "loudness 78", ":15: the pitch 49 is there twice; layers need"),
    ("loudness 70\n", "", ":15: the pitch 49 is there twice"),
    ("cents 50 :", "cents 50", ":10: a colon must follow the step"),
    ("-40 -10", "-40 x", ":10: a value in cents must be"), ("cents 50", "cents 0", ":10: the step"),
    ("loop 100", "loop 100\ncents 1 : 0", ":11: this pitch already has its cents"),
    ("noise 5 20", "noise 20 5", ":13: a band's high edge must be above"),
    ("74 74\n", "74 74\nnoise 19 30 0 : 0\n", ":14: a band must not start below"),
    ("74 74\n", "74 73\n", ":13: this band's last level must equal"),
    ("74 74\n", "74 74\npartial 3 0 0 : 0\n", ":14: a pitch's partials must come before its noise"),
    ("times 0 2 4\n", "", ":25: the times must come before the noise"),
    ("20 5 100", "20 5", ":19: a time is missing"),
    (TEXT_2[TEXT_2.index(" 74 74\n"):], "", ":13: the file is cut short")])
def test_a_damaged_file_of_version_2_is_refused_and_the_timbre_kept(old, new, words, tmp_path):
    error, kept = rewritten(tmp_path, TEXT_2.replace(old, new, 1))
    assert words in error and kept.startswith("jianpu-timbre 1\n\npitch 37")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_files(tmp_path, {"old": TEXT})
    found, _ = serve({}, ["read old", "write missing/new", "clear", "write old"], folder=tmp_path)
    assert "cannot write" in found[1].error and "empty" in found[3].error
    assert (tmp_path / "old").read_text() == TEXT
