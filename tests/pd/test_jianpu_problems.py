"""The jianpu dialect's warnings, errors and limits: where each points, and what it names."""
import functools

import pytest

from score_files import assert_outcome, read_all, read_one

# text: (line, column, words) of each warning
WARNINGS = {
    "2/4 1 2 | 3 | 4 5 |": [(1, 13, "has 1 beat, but a bar of 2/4 has 2")],
    "2/4 1 2 | 3 4 5 |": [(1, 17, "has 3 beats")],
    "2/4 1 2 | 3 4 5 6 7 | 1 2": [(1, 21, "have 5 beats")],
    "2/4 R{ 1 2 | 3 | 4 5 | }": [(1, 16, "has 1 beat")],
    "2/4 1 2 | 3 :| 4 5 | 6 7": [(1, 13, "has 1 beat")],
    "2/4 1 2 3 3/4 1 2 3": [(1, 11, "has 3 beats")],
    "4/4,4 1 2 | 1 2 3 4": [(1, 11, "has 1 beat")],
    "2/4 1 2 | 3 4\nNextPart\n1 2 | 3 | 4": [(3, 9, "has 1 beat")],
    "2/4 1 2 3 4 | 5 6 | 7 |": [],
    "3/4 5 | 1 2 3 | 1 - ||": [],
    "3/4 |: 5 | 1 2 3 | 1 - :| 5 | 1 - -": [],
    "3/4 5 |: 1 2 3 | 1 - - :|": [],
    "3/4 1 2 3 | 1 - || 5 | 1 - -": [],
    "3/4,4 5 | 1 2 3 | 1 - NextPart 5 | 1 2 3 | 1 -": [],
    "1 2\n  la la 3\n3": [(2, 3, "la la 3")],
    "1 2 3 4 |\n| 一 闪 | 一 闪 |": [(2, 1, "skipped")],
    "1 2\n1. Twinkle twinkle": [(2, 1, "skipped")],
    "1 2\n-------": [(2, 1, "skipped")],
    "5z 6\n1 2": [(1, 1, "skipped")],
    "Song 1=H\n1": [(1, 6, "1=H")],
    "tempo=fast, about 120\n1": [(1, 1, "4=90")],
    "1 1155665 4433221": [(1, 3, "dialect steps")],
    "135 q1": [],
    "135 1\\": [],
    "q1 1230": [(1, 4, "dialect steps")],
    "q1 13'5": [(1, 4, "OctavesAfter")],
    "1\nLP:\nc'4 d\n:LP": [(2, 1, "not played")],
    "1\nLP: { c d e }\n:LP": [(2, 1, "not played")],
    "1\nLP: \\tempo 4 = 60\n:LP": [(2, 1, "not played")],
    "1 2 DS": [(1, 5, "segno")],
}

ERRORS = {
    **{f"1 {word} 2": (1, 3, word) for word in
       "z6 ##4 n4 qq1 5q6q x2 1//// g[0] g[] R0{ R* 1=H 2=D 4=0 3=60 4/3 0/4 5;".split()},
    '1 2" 3 4"': (1, 3, "quotes"),
    '1 ^"open 2': (1, 3, "quotes"),
    "１　２　ｚ": (1, 5, "ｚ"),
    "1 |2 3|4z": (1, 8, "4z"),
    "Intro: 1 z 3": (1, 10, "z"),
    "1 2 what is this": (1, 5, "what"),
    "1 R{ 2 R{ 3 }": (1, 3, "not closed"),
    "R{ 1 } A{ 2 | 3": (1, 8, "not closed"),
    "1 |: 2": (1, 3, "not closed"),
    "|: 1 [1. 2 [2. 3": (1, 6, "not closed"),
    "1 3[ 2 3": (1, 3, "not closed"),
    "R{ 3[ 1 } ]": (1, 4, "not closed"),
    "R{ 1 NextPart 2 }": (1, 1, "not closed"),
    "1\nLP:\n2": (2, 1, ":LP"),
    "1 }": (1, 3, "closes no"),
    "1 ]": (1, 3, "closes no"),
    "R{ 1 } 2 A{ 3 }": (1, 10, "straight after"),
    "1 [2. 3": (1, 3, "must follow"),
    "· 1": (1, 1, "no note"),
    "Only a title": (0, 0, "no notes"),
    "0 0 - R*4": (0, 0, "no notes"),
    "1 1,,,,": (1, 3, "1 to 107"),
    "1=F 1 1''''''": (1, 7, "1 to 107"),
    "1 " + "> " * 30: (1, 43, "1 to 107"),
    "1 NextPart " * 64 + "1": (1, 696, "64 parts"),
    "R1{ " * 33 + "1" + " }" * 33: (1, 129, "32 levels"),
    "3[ R1{ " * 17: (1, 113, "32 levels"),
    "R{ 1 } A{ " + "2 | " * 32 + "}": (1, 137, "32 endings"),
    "R*2000000 1": (1, 1, "1,000,000"),
}

TOO_LONG = {
    "notes": "1 " * 1_000_001,
    "graces": "g[" + "1" * 2_000_000 + "] 1",
    "one repeat": "R1000001{ 1 }",
    "chords": "R400000{ q135 }",
    "nested repeats": "R{ " * 32 + "1" + " }" * 32,
    "repeats of rests": "R1000{ " * 5 + "0" + " }" * 5 + " 1",
    "repeats of nothing": "R999999999{ " * 32 + " }" * 32 + " 1",
    "repeats of a tie": "R999999999{ 1 ~ }",
    "parts together": "R20000{ 1 } NextPart " * 60,
    "movements together": "R600000{ 1 } NextScore " * 2,
    "jumps": "1 " * 2000 + "DC " * 2000,
    "a tremolo": "R{ 1///5" + " -" * 70_000 + " }",
}


@functools.cache
def readings():
    texts = [*WARNINGS, *ERRORS]
    return dict(zip(texts, read_all(texts, sanitized=True)))


@pytest.mark.parametrize("text", WARNINGS)
def test_warning(text):
    reading = readings()[text]
    assert reading.error is None
    assert [found[:2] for found in reading.warnings] == [due[:2] for due in WARNINGS[text]]
    assert all(due[2] in found[2] for due, found in zip(WARNINGS[text], reading.warnings))


@pytest.mark.parametrize("text", ERRORS, ids=lambda text: text[:30])
def test_error(text):
    line, column, words = ERRORS[text]
    error = readings()[text].error
    assert error[:2] == (line, column) and words in error[2]


@pytest.mark.parametrize("name", TOO_LONG)
def test_too_many_notes_are_refused_within_two_cpu_seconds_and_a_gigabyte(name):
    reading = read_one(TOO_LONG[name], wrapper=["prlimit", "--as=1000000000", "--cpu=2"])
    assert "1,000,000 notes" in reading.error[2]


def test_a_score_right_at_the_limits_loads():
    parts, depth, keys = read_all(["1 NextPart " * 63 + "1", "R1{ " * 32 + "1" + " }" * 32,
                                   "6,,,, 5'''''"])
    assert [event[0] for event in parts.events] == list(range(1, 65))
    assert depth.pitches() == [60] and keys.pitches() == [21, 127]


def test_what_is_typed_round_the_notes_is_not_misread_in_silence():
    cases = {"1=降B\n1": "58@0+1",
             "歌 1=升F\n1": "66@0+1",
             "茉莉花 F调 2/4\n1": "65@0+1",
             "调号：F\n1": "65@0+1",
             "F调笛子\n1": ("65@0+1", 1, 1, "like 1=D"),
             "F调笛子 速度：60\n1=C 4=60\n1": "60@0+1",
             "江南小调 速度自由 OK调\n1": "60@0+1",
             "1 2\n. .\n3": ("60@0+1 62@1+3 64@4+1", 2, 1, "octave"),
             "1 . . . |\n. . 2": "60@0+6 62@6+1"}
    for expected, reading in zip(cases.values(), read_all(list(cases))):
        assert_outcome(reading, expected)
