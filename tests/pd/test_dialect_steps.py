"""The bracket style of harmonica and game players."""
import re

import pytest

from places import shared
from score_files import assert_outcome, read_all, read_one

SCALE = [60, 62, 64, 65, 67, 69, 71]

# The pitches; then, for a warning, its line, column and words.
CASES = {
    "brackets nest": ("((1))(1)1[1][[1]]([1])", [36, 48, 60, 72, 84, 60]),
    "accidentals": ("#1b3[#4 b7]♯5 #(6)", [61, 63, 78, 82, 68, 58]),
    "a bracket ends with its line": ("[1 2\n3", [72, 74, 64]),
    "a lens raises": ("【1 2】(3)", [72, 74, 52]),
    "a lens of one note always raises": ("【1】[2]", [72, 74]),
    "a lens among square brackets marks a passage": ("【1 2】[3]", [60, 62, 76]),
    "a time stamp is no square bracket": ("[0:03 - 1:26]\n【1 2】(1:45-)", [72, 74]),
    "a lens with a count marks a passage": ("【1\n2】 x2 {3}×3", [60, 62, 60, 62, 64, 64, 64]),
    "a count with no brackets": ("[1] 2 x2 3", [72, 62, 72, 62, 64], 1, 7, "{1 2}x2"),
    "labels": ("Part 2: [1]\n间奏/尾奏：2\n3:4", [72, 62, 65]),
    "digits that touch a word": ("间奏1\n音轨2（偏右\nav123456789\n[1]", [72], 3, 1, "skipped"),
    "a link and a date": ("https://a.b/1/2\n2018.5.1\n[1] ~2 ...\n----", [72, 62]),
    "keys change": ("1=#C 全程推键\n[1]\n转1=D\n1", [73, 62]),
    "notes stuck to a word": ("[1] 2 低音1234", [72, 62], 1, 7, "as a word"),
    "notes stuck to a label": ("[1]\n前奏1234", [72, 60, 62, 64, 65]),
    "a label with a number": ("Verse 2\n[1]", [72]),
    "numbers among words": ("[1]\ntakes 2 to 3 days", [72], 2, 1, "skipped"),
    "an eight": ("[1] 8 2", [72, 62], 1, 5, "1 to 7"),
    "a sharp after its digit": ("[1] 4# 5", [72, 65, 67], 1, 6, "before its digit"),
    "a bracket from the line above": ("[1\n2] 3", [72, 74, 64]),
    "a bracket that nothing opens": ("[1]\n2] 3", [72, 62, 64], 2, 2, "closes no bracket"),
}

DIALECTS = {
    "[1] 2 - q3": "steps", "(5 6) 1": "steps", "Song - by me\n【#1】2": "steps",
    "2/4 (5 6) 1 2": "jianpu", "1=C4/4\n(5 6) 1 2": "jianpu", "(5 6) 1 -": "jianpu",
    "(5 6) q1 q2": "jianpu", "(5_ 6_) 1": "jianpu", "1 g[23] 4 [5]g": "jianpu",
    "3[ 1 2 3 ] 4": "jianpu", "1 2 % [1]": "jianpu", "title=Song [2]\n1 2": "jianpu",
    "Song (2)\n1 2": "jianpu", "1 2 3": "jianpu", "Q: why not?\n1 2 3 4": "jianpu",
    "[1] 2\n5 3/4 6": "steps", "1 2 3\nL: key start end": "jianpu", "% key beats\n1 2 3": "jianpu",
}


@pytest.fixture(scope="module")
def readings():
    return dict(zip(CASES, read_all([case[0] for case in CASES.values()])))


@pytest.mark.parametrize("name", CASES)
def test_case(name, readings):
    _, pitches, *warning = CASES[name]
    reading = readings[name]
    assert (reading.dialect, reading.pitches()) == ("steps", pitches)
    assert_outcome(reading, (reading.notes(), *warning))


def test_the_dialect_is_told_from_jianpu():
    assert dict(zip(DIALECTS, (each.dialect for each in read_all(list(DIALECTS))))) == DIALECTS


def test_times_with_no_brackets():
    reading = read_one("1=G 4=60\n105\n\nwords\n3", dialect="steps")
    assert_outcome(reading, "55@0+0.5 62@1+0.5 59@2+0.5")
    assert (reading.beats, reading.ms) == (3, 3000)


@pytest.mark.parametrize("text, column, words", [("[" * 33 + "1", 33, "32 levels"),
                                                 ("((((b6))))", 6, "1 to 107")])
def test_limits(text, column, words):
    assert_outcome(read_one(text), (None, 1, column, words))


def plain_pitches(text):
    pitches = []
    for line in text.splitlines():
        octave = 0
        for sharp, sign in re.findall(r"(#?)([][()1-7])", line):
            octave += (sign in "[)") - (sign in "](")
            if sign.isdigit():
                pitches.append(SCALE[int(sign) - 1] + 12 * octave + len(sharp))
    return pitches


def test_real_files():
    """All load. Those that hold only notes, brackets and time stamps need no more than a regex."""
    texts = [path.read_text() for path in sorted(shared("scores/steps").glob("*.txt"))]
    compared = 0
    for text, reading in zip(texts, read_all(texts)):
        assert reading.dialect == "steps"
        bare = re.sub(r"[\[【]\d:\d\d-\d:\d\d[]】]", "", text)
        if re.fullmatch(r"[][()#1-7.\s]*", bare):
            assert (reading.pitches(), reading.warnings) == (plain_pitches(bare), [])
            compared += 1
    assert compared >= 10
