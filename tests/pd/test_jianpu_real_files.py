"""Scores that other people typed, against the notes that jianpu-ly and LilyPond play for them."""
import functools

import numpy as np

from places import shared
from score_files import read_all

# LilyPond times their graces and staccato in its own way.
LOOSE = ("erhu_example", "erhu_yangguan-", "xm_LiangDiQu-")
FAULTY = {"erhu_lemondew_bohu_said": (65, 1)}
# Each line has a bar that does not add up before its change of metre, or LilyPond with music in it.
ODD_LINES = {"af_01": [61], "af_02": [77], "af_13": [60], "af_16": [3], "af_17": [4],
             "xm_LuoChaHaiShi": [14, 40, 109]}


@functools.cache
def readings():
    paths = sorted(shared("scores/jianpu-ly").glob("*.jly"))
    return dict(zip((path.stem for path in paths), read_all([path.read_bytes() for path in paths])))


def test_each_file_gives_the_notes_that_lilypond_plays():
    tables = sorted(shared("scores/jianpu-ly").glob("*.notes.tsv"))
    assert tables
    for table in tables:
        name = table.name.removesuffix(".notes.tsv")
        rows = [line.split() for line in table.read_text().splitlines() if line[0].isdigit()]
        theirs = np.array(sorted([float(cell) for cell in row] for row in rows))
        ours = np.array(sorted(readings()[name].events))[:, :4] + [0, 0, 0, 20]
        assert ours.shape == theirs.shape, name
        tolerance = [0, 0.3, np.inf, 0] if name.startswith(LOOSE) else [0, 0.01, 0.01, 0]
        assert (abs(ours - theirs) <= tolerance).all(), name


def test_only_the_faulty_file_fails_and_at_its_fault():
    failed = {name: reading.error[:2] for name, reading in readings().items() if reading.error}
    assert failed == FAULTY
    assert {reading.dialect for reading in readings().values()} == {"jianpu", None}


def test_warnings_point_only_at_real_oddities():
    assert {name: [warning[0] for warning in reading.warnings]
            for name, reading in readings().items() if reading.warnings} == ODD_LINES
