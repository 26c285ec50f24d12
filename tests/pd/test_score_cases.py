"""The cases in tests/scores, the examples of the notation pages, and the shipped tunes."""
import functools
import re

import pytest

from places import ROOT, shared
from score_files import read_all, read_one


def cases_in(text):
    cases = {name: (score, outcome) for name, score, outcome
             in re.findall(r"^== (.*)\n((?:.*\n)*?)-> (.*)$", text, re.M)}
    assert len(cases) == text.count("\n== ") > 30
    return cases


CASES = cases_in("".join(path.read_text("utf-8") for path in (ROOT / "tests/scores").glob("*.txt")))
PAGE = "".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("notation", "spellings"))
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```$", PAGE, re.M | re.S)
# The rows of each table whose last column gives the notes of its first.
ROWS = [(text.replace("\\|", "|"), notes)
        for text, notes in re.findall(r"^\| `(.+?)` \|.*\| `([A-G][^`]*)` \|$", PAGE, re.M)]
GUESSED = [text for text, _ in ROWS if text.replace("|", "\\|") in PAGE.partition("## Guesses")[2]]


@functools.cache
def case_readings():
    return dict(zip(CASES, read_all([text for text, _ in CASES.values()], sanitized=True)))


def assert_case(reading, outcome):
    kind, _, rest = outcome.partition(" ")
    if kind == "error":
        assert reading.error[:2] == tuple(int(word) for word in rest.split())
    elif kind == "refused":
        assert rest in reading.error[2]
    else:
        assert reading.notes() == (rest if kind in ("warns", "may-warn") else outcome)
        assert kind == "may-warn" or bool(reading.warnings) == (kind == "warns"), reading.warnings


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    assert_case(case_readings()[name], CASES[name][1])


def test_cases_that_follow_what_users_have_posted():
    cases = cases_in(shared("scores/typed-cases.txt").read_text("utf-8")).values()
    for (_, outcome), reading in zip(cases, read_all([text for text, _ in cases], sanitized=True)):
        assert_case(reading, outcome)


def test_no_example_is_missed():
    assert len(ROWS) == len(re.findall(r"`[A-G][#b]?\d[^`]*` \|$", PAGE, re.M)) > 20
    assert {dialect for dialect, _ in BLOCKS} == {"jianpu", "fanqie", "steps"}


def test_each_block_on_the_page_loads_cleanly_in_its_dialect():
    for (dialect, text), reading in zip(BLOCKS, read_all([text for _, text in BLOCKS])):
        assert (reading.dialect, reading.error, reading.warnings) == (dialect, None, []), text


def spelled(reading):
    """As the page gives notes: C4, with :beats unless that is 1, and + between those of a chord."""
    names = "C C# D Eb E F F# G G# A Bb B".split()
    text, last_start = "", None
    for _, start, beats, key, _ in reading.events:
        octave, step = divmod(int(key) + 8, 12)
        text += "+" if start == last_start else " "
        text += f"{names[step]}{octave}" + (f":{beats:.3g}" if beats != 1 else "")
        last_start = start
    return text.strip()


def test_each_row_on_the_page_plays_what_it_says():
    for (text, notes), reading in zip(ROWS, read_all([text for text, _ in ROWS])):
        assert (spelled(reading), bool(reading.warnings)) == (notes, text in GUESSED), text


@pytest.mark.parametrize("name, parts, beats, opening", [
    ("dong-fang-hong", 1, 34, [72, 72, 74, 67, 65, 65, 62, 67]),
    ("jasmine", 1, 56, [68, 68, 71, 73, 76, 76, 73, 71]),
    ("ode-to-joy", 1, 64, [66, 66, 67, 69, 69, 67, 66, 64]),
    ("frere-jacques", 3, 48, [65, 67, 69, 65, 65, 67, 69, 65]),
    ("nocturne", 1, 24, [82, 84, 85, 81, 82, 78, 77, 77])])
def test_a_shipped_tune_loads_cleanly(name, parts, beats, opening):
    reading = read_one((ROOT / f"examples/scores/{name}.jly").read_bytes())
    assert (reading.dialect, reading.warnings, reading.beats) == ("jianpu", [], beats)
    assert len({event[0] for event in reading.events}) == parts
    assert reading.pitches()[:8] == opening


def test_dong_fang_hong_is_the_same_tune_as_its_table():
    text, table = read_all([(ROOT / f"examples/scores/dong-fang-hong.{kind}").read_bytes()
                            for kind in ("jly", "csv")])
    assert (text.events, text.ms) == (table.events, table.ms)
