"""Tables of notes, as spreadsheets and MATLAB save them."""
import itertools

import pytest

from score_files import assert_outcome, read_all, read_one

CASES = {
    "keys follow one another": ("key,beats\n40,1\n0,0.5\n49.5,2", "60@0+1 69.5@1.5+2"),
    "midi, in any order": ("Beats MIDI\n1 60\n1 0\n2 127", "60@0+1 127@2+2"),
    "degrees with octaves": ("1=D\ndegree,octave,accidental,beats\n1,0,0,1\n4,-1,1,1\n7,1,,1",
                             "62@0+1 56@1+1 85@2+1"),
    "ms at the tempo": ("4=120\nkey;ms\n40;250\n42;1000", "60@0+0.5 62@0.5+2"),
    "seconds at 84": ("key\tseconds\n40\t5\n42\t2,5", "60@0+7 62@7+3.5"),
    "each part starts at 0": ("key,beats,part\n40,1,1\n28,2,2\n42,1,1", "48@0+2 60@0+1 62@1+1"),
    "start with beats": ("start,beats,key\n2,1,42\n0,3,40", "60@0+3 62@2+1"),
    "fractions": ("key,beats\n40,1/3\n42,0.6667\n44,1", "60@0+0.333 62@0.333+0.667 64@1+1"),
    "numpy's header": ("# key beats\n4.0e+01 5.0e-01", "60@0+0.5"),
    "pandas' index": (",key,beats\n0,40,1\n1,42,1", "60@0+1 62@1+1"),
    "markdown": ("| key | beats |\n|---|---|\n| 40 | 1 |", "60@0+1"),
    "settings in cells": ('sep=;\nSong 2024/5/4;\n"1=bB";4=60\ndegree;ms\n1;1000', "58@0+1"),
    "a title that names columns": ("The key and the end\nkey beats\n40 1", "60@0+1"),
    "an unknown column": ("key,beats,velocity\n40,1,90", ("60@0+1", 1, 11, '"velocity"')),
    "a column of words": ("key beats lyric\n40 1 la", ("60@0+1", 1, 11, '"lyric"')),
    "a column out of place": ("key,octave,beats\n40,1,1", ("60@0+1", 1, 5, '"octave"')),
    "a row of words": ("key,beats\n40,1\nChorus,\n42,1", ("60@0+1 62@1+1", 3, 1, "Chorus")),
    "no length": ("key,beats\n40,0\n42,1", ("62@0+1", 2, 4, "no length")),
    "no header": ("40,1\n42,1\n44,2", (None, 0, 0, "header")),
    "no time": ("key,duration\n40,1", (None, 1, 1, "no time column")),
    "no pitch": ("note,beats\n40,1", (None, 1, 1, "no pitch column")),
    "a column twice": ("key,beats,Key\n40,1,40", (None, 1, 11, "two columns")),
    "start with ms": ("key,start,ms\n40,500,500", (None, 1, 1, "is in beats")),
    "decimal commas among commas": ("key,beats\n40,0,5", (None, 2, 6, "decimal commas")),
    "a thousands separator": ('key,ms\n40,"1,500"', (None, 2, 5, "thousands")),
    "a cell short": ("key beats volume\n40 1", (None, 2, 5, "2 of the header's 3")),
    "an empty cell": ("key,beats\n40,", (None, 2, 4, 'no value for "beats"')),
    "a spreadsheet's error": ("key,beats\n#N/A,1\n40,1", (None, 2, 1, "not a number")),
    "a key too high": ("key,beats\n108,1", (None, 2, 1, "1 to 107")),
    "a degree that comes to key 0": ("degree,accidental,register,beats\n6,-1,0,1",
                                     (None, 2, 1, "1 to 107")),
    "a volume in percent": ("key,beats,volume\n40,1,80", (None, 2, 6, "0 to 1")),
    "too many parts": ("key,beats,part\n40,1,65", (None, 2, 6, "64 parts")),
    "an end before the start": ("key,start,end\n40,2,1", (None, 2, 6, "ends before")),
    "no such key": ("1=H\ndegree,beats\n1,1", (None, 1, 1, '"1=H"')),
}


@pytest.fixture(scope="module")
def readings():
    return dict(zip(CASES, read_all([text for text, _ in CASES.values()])))


@pytest.mark.parametrize("name", CASES)
def test_case(name, readings):
    assert_outcome(readings[name], CASES[name][1])
    assert readings[name].error or readings[name].dialect == "table"


def test_volume_part_and_a_last_rest():
    reading = read_one("4=60\nkey,beats,volume,part\n40,1,0.25,2\n42,1,,\n0,2,,")
    assert reading.events == [(1, 0, 1, 42, pytest.approx(0.7)), (2, 0, 1, 40, 0.25)]
    assert (reading.beats, reading.ms) == (3, 3000)


def test_three_thousand_thirds_end_on_the_beat():
    assert read_one("key,beats\n" + "40,0.3333\n" * 3000).beats == 1000


def test_every_way_of_saving_gives_the_same_notes():
    rows = [["key", "beats", "volume"], ["40", "0.5", "1"], ["0", "1", "0"], ["47", "1.25", "0.5"]]
    files = []
    for separator, quote, case, end, above, point in itertools.product(
            [",", ", ", ";", "\t", "   "], ["", '"'], [str.lower, str.upper], ["\n", "\r\n", "\r"],
            ["", "东方红, take 2\n\n"], ".,"):
        if point == "," and "," in separator and not quote:
            continue
        lines = [separator.join(quote + case(cell).replace(".", point) + quote for cell in row)
                 for row in rows]
        lines.insert(2, separator * 2)
        files.append((above + "\n".join(lines) + "\n").replace("\n", end))
    for text, reading in zip(files, read_all(files)):
        assert (reading.notes(), reading.warnings) == ("60@0+0.5 67@1.5+1.25", []), text
