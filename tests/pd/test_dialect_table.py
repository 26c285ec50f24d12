"""Tables of notes, as spreadsheets and MATLAB save them."""
import itertools
import re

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
    "an unknown column": ("key,beats,finger\n40,1,3", ("60@0+1", 1, 11, '"finger"')),
    "a column of words": ("key beats remark\n40 1 la", ("60@0+1", 1, 11, '"remark"')),
    "a column out of place": ("key,octave,beats\n40,1,1", ("60@0+1", 1, 5, '"octave"')),
    "a row of words": ("key,beats\n40,1\nChorus,\n42,1", ("60@0+1 62@1+1", 3, 1, "Chorus")),
    "no length": ("key,beats\n40,0\n42,1", ("62@0+1", 2, 4, "no length")),
    "no header": ("40,1\n42,1\n44,2", (None, 0, 0, "header")),
    "no time": ("key,ticks\n40,1", (None, 1, 1, "no time column")),
    "no pitch": ("fret,beats\n40,1", (None, 1, 1, "no pitch column")),
    "a column twice": ("key,beats,Key\n40,1,40", (None, 1, 11, "two columns")),
    "start with ms": ("4=60\nkey,start,ms\n40,500,500", ("60@0.5+0.5", 2, 5, "no unit")),
    "note names and rests": ("note,beats\nC4,1\nrest,1\nf#4,1\nB♭3,1", "60@0+1 66@2+1 58@3+1"),
    "names beside octaves": ("note octave beats\nC 4 1\nBb 3 1", "60@0+1 58@1+1"),
    "a name with no octave": ("note,beats\nC,1", (None, 2, 1, "no octave")),
    "no such name": ("note,beats\nH4,1", (None, 2, 1, "a note name")),
    "pitches that are degrees": ("1=D\n音高,拍数\n1,1\n#4',1\n0,1\nb7,1", "62@0+1 80@1+1 72@3+1"),
    "pitches that may be keys": ("pitch,beats\n40,1", ("40@0+1", 1, 1, "MIDI numbers")),
    "frequencies": ("Frequency (Hz);beats\n261,6;1\n0;1\n440;1", "60@0+1 69@2+1"),
    "no unit, and small": ("pitch,duration\n60,0.5", ("60@0+0.5", 1, 7, "read as beats")),
    "no unit, and large": ("4=60\npitch,duration\n60,500", ("60@0+0.5", 2, 7, "read as ms")),
    "one unit for both": ("4=120\nonset (s),dur,note\n1,2,C4", "60@2+4"),
    "an end in ms": ("4=60\nnote,start_ms,end_ms\nC4,500,2000", "60@0.5+1.5"),
    "starts alone": ("note,time\nC4,0\nD4,1", (None, 1, 1, "no length")),
    "neither column is clear": ("note duration\n5 1\n3 1\n1 2", (None, 1, 6, "header")),
    "unknown, with spaces": ("foo bar\n5 1\n3 1\n1 2", (None, 1, 1, '"foo bar"')),
    "unknown, with tabs": ("Foo\tBar\n5\t1\n3\t1", (None, 1, 1, "header")),
    "unknown, over names": ("Foo Bar\nC4 1\nD4 1", (None, 1, 1, "header")),
    "names with no header": ("C4,1\nD4,1", (None, 0, 0, "header")),
    "a column with no name": ("key,,beats\n40,7,1", ("60@0+1", 1, 5, "no name")),
    "a voice by name": ("key,beats,voice\n40,1,alto", ("60@0+1", 1, 11, '"voice"')),
    "a row too early": ("Song\n42,1\nkey,beats\n40,1", ("60@0+1", 2, 1, "above the header")),
    "a key in words": ("Key: D\ndegree,beats\n1,1", "62@0+1"),
    "one column": ("midi\n62\n64", (None, 1, 1, "no time column")),
    "a lyric on a rest": ("key,beats,lyric\n0,1,la\n40,1,", ("60@1+1", 2, 5, "not sung")),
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


def test_headers_in_any_words_order_case_and_separator():
    pitches = {"pitch": "60 67", "Note Name": "C4 G4", "MIDI_note": "60 67", "音高": "1 5",
               "Tonhöhe": "C4 G4", "nada": "1 5", "freq [Hz]": "261.63 392", "음높이": "C4 G4"}
    lengths = {"Duration (ms)": "250 1000", "durationMs": "250 1000", "length/s": "0.25 1",
               "拍数": "0.5 2", "时长（秒）": "0.25 1", "ketukan": "1/2 2",
               "note length in beats": "0.5 2"}
    files = []
    for pitch, length, separator, case, order in itertools.product(
            pitches, lengths, ",;\t| ", [str, str.title], [1, -1]):
        columns = [[case(pitch), *pitches[pitch].split()], [case(length), *lengths[length].split()]]
        if separator != " " or not re.search(r" \w", pitch + length):
            files.append("4=120\n" + "\n".join(map(separator.join, zip(*columns[::order]))))
    for text, reading in zip(files, read_all(files)):
        assert (reading.notes(), reading.warnings) == ("60@0+0.5 67@0.5+2", []), text


def test_velocity_and_lyrics():
    reading = read_one("note,beats,velocity,歌词\nC4,1,127,Fre-\nD4,1,64,re", write="jly")
    assert [event[4] for event in reading.events] == pytest.approx([1, 64 / 127], abs=1e-5)
    assert b"Fre- re" in reading.written and reading.warnings == []


@pytest.mark.parametrize("text", [
    "Little Star\n1 1\n5 5\n6 6", "Ode to Joy\n3 3 4\n5 5 4\n3 2 1", "Time\n1\n2",
    "One note at a time\n1 2 3 4 5", "春之歌 小曲\n1 2\n3 4\n5 6"])
def test_a_title_is_no_header(text):
    assert read_one(text).dialect == "jianpu"
