"""Fanqie script."""
import re
from fractions import Fraction

import pytest

from harness import Patch
from places import shared
from score_files import assert_outcome, read_all, read_one

CASES = {
    "signs in any order": ("Q: 5/.' 5./ 4 #5,,// 1..", "79@0+0.75 67@0.75+0.75 66@1.5+1 "
                           "43@2.5+0.25 60@2.75+1.75"),
    "8 takes time, 9 has no pitch": ("Q: 8 9 0 1", "60@3+1"),
    "keys": ("D: $E\nQ: 1\nD: F#\nQ: 1\nD: B\nQ: 1", "63@0+1 66@1+1 71@2+1"),
    "an accidental keeps to its octave and bar": (
        "Q: 4# 4' 4 4= | 7$ 7 7 7 | 7",
        "66@0+1 77@1+1 66@2+1 65@3+1 70@4+1 70@5+1 70@6+1 70@7+1 71@8+1"),
    "a chain of ties": ("Q: (1 (1) 1) 2", "60@0+3 62@3+1"),
    "a tie from a dash": ("Q: 2 (- 2/) (1/ 1)/", "62@0+2.5 60@2.5+1"),
    "a tie under a slur": ("Q: (1 (2 2) 1)", "60@0+1 62@1+2 60@3+1"),
    "a tie over a line end": ("Q: 1 - - (2 |\nQ: 2) 3", "60@0+3 62@3+2 64@5+1"),
    "a tie drawn in two halves": ("Q: 1 - - (2 |)\nQ: |/ (2) 3", "60@0+3 62@3+2 64@5+1"),
    "a chain of ties over dashes": ("Q: (1 - (1 -) 1 -) 2", "60@0+6 62@6+1"),
    "two halves of a tie over dashes": ("Q: 1 - (2 - |)\nQ: |/ (2 -) 3", "60@0+2 62@2+4 64@6+1"),
    "a slur over one held note, in a tuplet": ("Q: (y(1 -) 2) 3",
                                               "60@0+1.333 62@1.333+0.667 64@2+1"),
    "a tie into the second ending": (
        'P: 1/4\nQ: |: 1 (2 |["1" 3) :|]["2" 2) ||]', "60@0+1 62@1+1 64@2+1 60@3+1 62@4+2"),
    "half a tie opens the second ending": (
        'P: 1/4\nQ: |: 1 2 |["1" 3 :|]["2" (2 -) ||]', "60@0+1 62@1+1 64@2+1 60@3+1 62@4+3"),
    "passes in circles": ('P: 1/4\nQ: |: 1 |["①②" 2 :|]["③" 3 ||]',
                          "60@0+1 62@1+1 60@2+1 62@3+1 60@4+1 64@5+1"),
    "ways to say a change of key": ('Q: 1"转入G调" 1"转到F调" 1"轉至D調" 1"转成A调"',
                                    "67@0+1 65@1+1 62@2+1 69@3+1"),
    "a metre and a key in one remark": ('Q: 1 - - - |"p:2/4 1=D" 1 - | 2 - | 3',
                                        "60@0+4 62@4+2 64@6+2 66@8+1"),
    "a tie that loses its sharp": ("Q: (4# | 4)", ("66@0+1 65@1+1", 1, 11, "slur, not a tie")),
    "five in four": ("Q: (y1//2//3//4//5//) 6", "60@0+0.2 62@0.2+0.2 64@0.4+0.2 65@0.6+0.2 "
                     "67@0.8+0.2 69@1+1"),
    "a long and a short in a triplet": ("Q: (y1 2/) 3", "60@0+0.667 62@0.667+0.333 64@1+1"),
    "graces": ("Q: 1 2[3'] 4[h5/]", "60@0+0.875 76@0.875+0.125 62@1+1 65@2+0.875 67@2.875+0.125"),
    "staccato, and what is only printed": ('Q: 1&dy~2"Am7"^3&zkh+ 4&shy ||结束',
                                           "60@0+0.5 62@1+1 64@2+1 65@3+1"),
    "keys in remarks": ('Q: 1 1"转G调" 1"1=bB" 1"转快"', "60@0+1 67@1+1 70@2+1 70@3+1"),
    "one voice's key holds for all": ('Q1: 1 1"1=D"\nQ2: 5, 5,', "55@0+1 60@0+1 57@1+1 62@1+1"),
    "repeats back to back": ("P: 1/4\nQ: 1 :|: 2 :|", "60@0+1 60@1+1 62@2+1 62@3+1"),
    "an ending for two passes": ('P: 1/4\nQ: |: 1 |["1.2." 2 :|][/"3." 3 ||',
                                 "60@0+1 62@1+1 60@2+1 62@3+1 60@4+1 64@5+1"),
    "an ending over a line end": ('P: 1/4\nQ: |: 1 |["1." 2 |]/\nQ: |/[ 3 :|]["2." 4 |]',
                                  "60@0+1 62@1+1 64@2+1 60@3+1 65@4+1"),
    "da capo": ("P: 1/4\nQ: 1 |&fine 2 ||&dc", "60@0+1 62@1+1 60@2+1"),
    "jumps written on notes": ("P: 2/4\nQ: 1 - | 2&hs - | 3&ds -",
                               "60@0+2 62@2+2 64@4+2 62@6+2 64@8+2"),
    "segno and coda": ("P: 1/4\nQ: 1 |&hs 2 |&ty 3 |&ds&ty 4 ||",
                       "60@0+1 62@1+1 64@2+1 62@3+1 65@4+1"),
    "the first voice's repeats govern": ("P: 1/4\nQ1: 1 :| 2\nQ2: 5, | 6, :|",
                                         "55@0+1 60@0+1 55@1+1 60@1+1 57@2+1 62@2+1"),
    "a voice sits out a system": ("Q1: 1\nQ2: 3\nQ: 2\nQ1: 1\nQ2: 5",
                                  "60@0+1 64@0+1 62@1+1 60@2+1 67@2+1"),
    "an extra voice": ("Q: 1 {bz 5 6} 2 - {dsb 7} 3", "60@0+1 62@1+2 67@1+1 69@2+1 64@3+1 71@3+1"),
    "a metre in a remark": ('P: 1/4\nQ: 1 |"p:2/4" 2 - | 3 - |', "60@0+1 62@1+2 64@3+2"),
    "several metres": ("P: 2/4 (3/4)\nQ: 1 - | 2 - - | 3 - | 4", "60@0+2 62@2+3 64@5+2 65@7+1"),
    "lower case": ("d: g\nq: 1", "67@0+1"),
    "a long bar": ("P: 1/4\nQ: 1 | 2 3/ | 4", ("60@0+1 62@1+1 64@2+0.5 65@2.5+1", 2, 13, "1.5")),
    "a line with no label": ("Q: 1\n2 3", ("60@0+1", 2, 1, "starts with Q:")),
    "a sharp with no note": ("Q: 1 | #4", ("60@0+1 65@1+1", 1, 8, "follow a digit")),
    "too many syllables": ("Q: 1\nC: 一二", ("60@0+1", 2, 5, "more syllables")),
    "a letter": ("Q: 1 b7 |", (None, 1, 6, "a flat is $")),
    "no such key": ("D: H\nQ: 1", (None, 1, 4, '"H"')),
    "an open tuplet": ("Q: 1 (y2 3 4 |", (None, 1, 6, "tuplet")),
    "an open repeat": ("Q: 1 |: 2 |", (None, 1, 6, "repeat")),
    "an open brace": ("Q: 1 {bz 2 |", (None, 1, 6, "brace")),
    "an open quote": ('Q: 1 "a 2 |', (None, 1, 6, "quote")),
    "open graces": ("Q: 1[2 3 |", (None, 1, 5, "grace")),
    "too many voices": ("Q65: 1", (None, 1, 1, "64 parts")),
    "too many curves": ("Q: 1 " + "(" * 33 + "1", (None, 1, 38, "32 levels")),
}


@pytest.fixture(scope="module")
def readings():
    return dict(zip(CASES, read_all([text for text, _ in CASES.values()])))


@pytest.mark.parametrize("name", CASES)
def test_case(name, readings):
    assert_outcome(readings[name], CASES[name][1])
    assert readings[name].error or readings[name].dialect == "fanqie"


def test_tempos():
    texts = ["Q: 1 2 3", "J: 欢快地 120\nQ: 1 2&yc", "J: 慢\nQ: 1 2 3", "J: 60\nQ: 1\nJ: 30\nQ: 1"]
    assert [reading.ms for reading in read_all(texts)] == [2000, 1500, 2000, 3000]


def test_a_tempo_is_found_among_other_words():
    texts = ["J: 中速 4=60\nQ: 1", "J: 快板 ♪=120\nQ: 1", "J: 稍快 2/4 60\nQ: 1",
             'Q: 1"慢 ♩=60"', 'Q: 1"1=D ♩=60"']
    assert [reading.ms for reading in read_all(texts)] == [1000] * len(texts)


def test_dynamics_and_parts():
    events = read_one("Q1: 1&ppp< 2 3&fff!\nQ3: {bz 5} 1").events
    assert [event[4] for event in events if event[0] == 1] == pytest.approx([0.1, 0.55, 1])
    assert [event[3] for event in events if event[0] == 3] == [40, 47]


def test_lyrics_and_hits_are_reported_with_their_notes():
    patch = Patch()
    patch.files["song"] = ('J: 60\nQ: 0 (1 1) 2 - 9 3 4 :|\nC: "1."@我，@想~啊@twin/kle\n'
                           "C: @你@好")
    box = patch.obj("jp.score")
    patch.watch("reports", (box, 2))
    patch.at(0, box, "read song, play")
    heard = [(ms / 1000, *atoms) for ms, atoms in patch.run(12000, dsp=False).messages["reports"]
             if atoms[0] in ("lyric", "hit")]
    assert heard == [(1, "lyric", "我，"), (3, "lyric", "想啊"), (5, "hit", 1), (6, "lyric", "twin"),
                     (7, "lyric", "kle"), (9, "lyric", "你"), (11, "lyric", "好")]


def test_a_real_file_keeps_its_voices_together():
    """Its written lengths, added up with a regex, give the length of the piece."""
    text = shared("scores/fanqie/shiyi.jps").read_text()
    music = re.sub(r'"[^"]*"|&[a-z]+', "", "".join(re.findall(r"(?m)^Q1.*?:(.*)", text)))
    beats = music.count("-") - Fraction(music.count("(y"), 2) + sum(
        Fraction(3 if "." in signs else 2, 2 << signs.count("/"))
        for signs in re.findall(r"\d([',#$=/.]*)", music))
    reading = read_one(text)
    assert (reading.dialect, reading.warnings, reading.beats) == ("fanqie", [], beats)
    last_chord = [event[3] + 20 for event in reading.events if sum(event[1:3]) == beats]
    assert sorted(last_chord) == [45, 50, 74]  # all three voices have moved to D
