"""MusicXML, rule by rule, and its limits. Each expected value is worked out from the rule."""
import resource
import subprocess
from xml.etree import ElementTree

import pytest

from musicxml_files import direction, note, score, zipped
from places import ROOT
from score_files import read_all, read_one

C, D, E = note("C4"), note("D4"), note("E4")
TUNE = score(C + D)
BACK = '<barline><repeat direction="backward"/></barline>'
TRIPLET = note("C4", 85, "<type>eighth</type><time-modification><actual-notes>3</actual-notes>"
                         "<normal-notes>2</normal-notes></time-modification>")


def ending(number):
    return f'<barline location="left"><ending number="{number}" type="start"/></barline>'


RULES = {
    f'<score-timewise><measure><part id="a">{C}</part><part id="b">{note("E4", 2)}</part></measure>'
    f'<measure><part id="a">{D}</part></measure></score-timewise>': "60@0+1 64@0+2 62@2+1",
    score(C, ending(1) + D + BACK, ending(2) + E + '<sound dacapo="yes"/>'):
        "60@0+1 62@1+1 60@2+1 64@3+1 60@4+1 64@5+1",
    score(note("C4", 1, '<tie type="start"/>'), ending(1) + D + BACK,
          ending(2) + note("C4", 1, '<tie type="stop"/>')): "60@0+1 62@1+1 60@2+2",
    score(note("C4", 1, '<tie type="start"/>') + note("E4", 1, "<chord/>") + C
          + note("E4", 1, "<chord/>")): "60@0+2 64@0+1 64@1+1",
    score("<attributes><divisions>256</divisions></attributes>" + 3 * TRIPLET + note("D4", 256)):
        "60@0+0.333 60@0.333+0.333 60@0.667+0.333 62@1+1",
    score(note("C4", 1, "<cue/>") + D): "62@1+1",
    score("".join(note("C4", 1, f'<notations><tied type="{kind}"/></notations>')
                  for kind in ("start", "continue", "stop"))): "60@0+3",
    f"<!-- {'licence ' * 700}-->{TUNE}": "60@0+1 62@1+1",
}


def test_rules():
    assert [reading.notes() for reading in read_all(list(RULES))] == list(RULES.values())


def test_encodings_and_zips():
    text = '<?xml version="1.0"?>\n' + score(note("C4", 1, "<lyric><text>茉莉花</text></lyric>"))
    files = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")]
    files += [text.encode() + bytes(7)]
    files += [text.replace("?>", ' encoding="GBK"?>').encode("gbk"), zipped(text.encode("utf-16"))]
    for reading in read_all(files, write="jly"):
        assert (reading.dialect, reading.notes()) == ("musicxml", "60@0+1")
        assert "茉" in reading.written.decode()


@pytest.mark.parametrize("before", ["", "\n\n  ", "<!-- 茉莉花\r\n\t花 -->", "<!-- é𝄞 -->"])
def test_a_warning_has_the_line_and_column_of_its_element(before):
    text = before + score(note("C4") + "<!-- 花 -->" + note("H4"))
    lines = text[:text.rindex("<pitch>")].split("\n")
    [warning] = read_one(text).warnings
    assert warning[:2] == (len(lines), len(lines[-1]) + 1)


def test_zip64(monkeypatch):
    monkeypatch.setattr("zipfile.ZIP64_LIMIT", 0)
    file = zipped(TUNE)
    assert b"PK\6\6" in file and read_one(file).notes() == "60@0+1 62@1+1"


def test_jianpu_has_the_key_the_pickup_and_a_part_for_each_voice():
    bar = note("D4", 4) + "<backup><duration>4</duration></backup>" + 2 * note("A3", 2)
    text = read_one(score("<attributes><key><fifths>2</fifths></key></attributes>" + E, bar),
                    write="jly").written
    assert b"1=D" in text and b"4/4,4" in text
    assert [event[:4] for event in read_one(text).events] == [
        (1, 0, 1, 44), (1, 1, 4, 42), (2, 1, 2, 37), (2, 3, 2, 37)]


def test_bars_that_belie_the_metre_get_their_own():
    text = read_one(score(*[C + D] * 4), write="jly").written.decode()
    assert text.split() == f"1=C 2/4 4=120 {'1 2 | ' * 4}".split()


def test_the_page_has_the_rests_spellings_and_chord_names_and_no_more():
    def tied(kind):
        tie = f'<tie type="{kind}"/>'
        return note("G4", 1, tie) + note("B4", 1, "<chord/>" + tie)
    bar = ("<attributes><key><fifths>1</fifths></key></attributes>"
           "<harmony><root><root-step>G</root-step></root><kind>dominant</kind></harmony>"
           "<note><rest/><duration>1</duration></note>" + direction("<dynamics><p/></dynamics>")
           + tied("start") + tied("stop") + D.replace("<octave>", "<alter>-1</alter><octave>")
           + "<backup><duration>1</duration></backup>" + note("A3"))
    page = ElementTree.fromstring(read_one(score(bar), write="svg").written)
    texts = [element.text for element in page.findall(".//{*}text")]
    upper_row, lower_row = "G7 p 0 1 3 1 3 ♭ 5", "p 0 0 0 2"
    assert sorted(texts) == sorted(f"1=G 4 4 {upper_row} {lower_row}".split())


def test_the_offset_of_a_hairpin_makes_no_tuplet_of_rests():
    wedges = direction('<wedge type="crescendo"/>') + direction('<wedge type="stop"/>',
                                                                "<offset>20</offset>")
    bar = ("<attributes><divisions>24</divisions></attributes>" + note("C4", 72) + wedges
           + "<forward><duration>24</duration></forward>")
    page = ElementTree.fromstring(read_one(score(bar, note("C4", 96)), write="svg").written)
    digits = [text.text for text in page.findall(".//{*}text") if text.text in ("0", "3")]
    assert digits == ["0"]


def test_no_dtd_is_loaded(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY more "0">')
    head = f'<!DOCTYPE score-partwise SYSTEM "{tmp_path}/a.dtd">'
    assert read_one(head + score(note("C4", "1&more;"))).notes() == "60@0+1"


BAD = {
    "cut short": lambda: TUNE[:-20].encode(),
    "damaged or cut": lambda: zipped(TUNE)[:-30],
    "limit of 16 MB": lambda: zipped(TUNE + " " * (17 << 20)),
    "levels of nesting": lambda: b"<score-partwise>" + b"<a>" * 1_000_000,
    "entities": lambda: ('<!DOCTYPE score-partwise [<!ENTITY a SYSTEM "a">]>' + TUNE).encode(),
    "no MusicXML score": lambda: b'<?xml version="1.0"?><svg/>',
    "too long": lambda: score(C + BACK.replace("/>", ' times="999999999"/>')).encode(),
    "1,200,000 elements": lambda: score("<a/>" * 4_000_000).encode(),
    "no notes": lambda: score('<a b="c"/>' * 1_199_000).encode(),
}


@pytest.mark.parametrize("words", BAD)
def test_a_bad_file_gets_its_error_within_2_s_and_1_gb(words):
    def set_limits():
        resource.setrlimit(resource.RLIMIT_CPU, (2, 2))
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    done = subprocess.run([ROOT / "build/bin/jianpu", "check", "-"], input=BAD[words](),
                          capture_output=True, preexec_fn=set_limits, timeout=60)
    assert done.returncode == 1 and words.encode() in done.stdout + done.stderr
