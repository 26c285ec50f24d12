"""Scores printed as SVG, read back from the page."""
import functools
import random
import re
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import pytest

from musicxml_files import direction, note, score
from places import ROOT, shared
from printed_pages import Page
from score_files import read_all

NOTHING_TO_PRINT = {"erhu_lemondew_bohu_said", "fmt_empty", "fmt_silence-end-of-track",
                    "ms3_utf16", "suite_02a-Rests-Durations",
                    "suite_02c-Rests-MultiMeasureRests"}
# The reader leaves out translated lyrics, and tablature that doubles a staff.
READ_IN_PART = {"dorico_lyrics", "zh_ms3_tiankong_coda"}
FOLDERS = ["scores/jianpu-ly", "scores/fanqie", "scores/steps", "formats/midi", "formats/musicxml"]
NOTE = re.compile(r"(?:g\[|\[(?=\S+\]g))?[qsdhc.,'#b\\]*[0-9][-0-9qsdhc.,'’#b\\()~]*(?:\]g?)?")


def convert(path, suffix):
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / f"out.{suffix}"
        subprocess.run([ROOT / "cli/jianpu", "convert", path, out], capture_output=True,
                       check=True, timeout=60)
        return out.read_bytes()


@functools.cache
def page_of(path):
    return Page(convert(path, "svg"))


def printed(*scores):
    """The pages that `write` gives inside Pd."""
    readings = read_all(scores, write="svg")
    assert [reading.error for reading in readings] == [None] * len(scores)
    return [Page(reading.written) for reading in readings]


def files_in(folder):
    return [path for path in sorted(folder.iterdir())
            if path.suffix != ".tsv" and path.stem not in NOTHING_TO_PRINT]


def pitched(digits):
    return Counter(re.findall("[1-7]", digits.replace("8", "1").replace("9", "2")))


def typed_digits(text):
    """The digits in jianpu-ly's language, found without our reader."""
    text = re.sub(r"(?ms)LP:.*?:LP|^[LH]:[ \t]*[\n\\].*?(\n\s*\n|\Z)", "", text)
    text = re.sub(r'(?m)%.*|^\s*[LH]:.*|^[a-zA-Z]+=.*|"[^"\n]*"', "", text)
    return "".join(word for word in text.split() if NOTE.fullmatch(word))


@pytest.mark.parametrize("folder", ["examples", *FOLDERS])
def test_no_signs_overlap_in_real_scores(folder):
    files = files_in(ROOT / "examples/scores" if folder == "examples" else shared(folder))
    assert files and all(page_of(path).digits() for path in files)
    assert {path.name: faults[:3] for path in files if (faults := page_of(path).faults())} == {}


def test_real_jianpu_has_each_typed_digit_once():
    files = files_in(shared("scores/jianpu-ly"))
    assert [path.name for path in files if pitched(page_of(path).digits())
            != pitched(typed_digits(path.read_text(encoding="utf-8")))] == []


def test_real_fanqie_has_each_typed_digit_once():
    for path in files_in(shared("scores/fanqie")):
        music = "".join(re.findall(r"(?m)^Q[^:]*:(.*)", path.read_text(encoding="utf-8")))
        # 8 is a hidden rest there, and 9 a hit.
        assert pitched(page_of(path).digits()) == pitched(re.sub(r'"[^"]*"|[89]', "", music))


def test_real_steps_have_a_digit_for_each_note():
    files = files_in(shared("scores/steps"))
    assert ([pitched(page_of(path).digits()).total() for path in files]
            == [len(reading.events) for reading in read_all([path.read_bytes() for path in files])])


def test_real_midi_has_the_digits_of_its_jianpu_text():
    files = files_in(shared("formats/midi"))
    assert [path.name for path in files if pitched(page_of(path).digits())
            != pitched(typed_digits(convert(path, "jly").decode()))] == []


def test_real_musicxml_has_a_digit_for_each_pitch_and_each_syllable_once():
    wrong = []
    for path in files_in(shared("formats/musicxml")):
        if path.suffix == ".mxl" or path.stem in READ_IN_PART:
            continue
        notes = [each for each in ET.parse(path).iter("note") if each.find("cue") is None]
        pitches = sum(each.find("pitch") is not None for each in notes)
        words = "".join(text.text or "" for each in notes for text in each.findall("lyric/text"))
        page = page_of(path)
        letters = Counter(filter(str.isalpha, "".join(page.texts("lyric"))))
        if pitched(page.digits()).total() != pitches:
            wrong.append((path.name, pitched(page.digits()).total(), pitches))
        if letters != Counter(filter(str.isalpha, words)):
            wrong.append((path.name, "lyrics"))
    assert not wrong, str(wrong)


def random_part(chance, digits, bars):
    """Returns the text, its digits, and its syllables."""
    beats = ["N", "qN qN", "qN. sN", "sN sN sN sN", "3[ qN qN qN ]", "5[ sN sN sN sN sN ]",
             "g[D] N", "N [D]g", "N \\fermata", "N \\ff", "qN -. qN ->", "N \\trill"]
    pattern = " | ".join(" ".join(chance.choices(beats, k=4)) for _ in range(bars))
    syllables = chance.choices(["la", "strength", "花", "月，", "I"], k=pattern.count("N"))
    pattern = re.sub("N", lambda _: chance.choice(["D", "D'", "D,,", "#D", "bD''"]), pattern)
    chosen = chance.choices(digits, k=pattern.count("D"))
    music = pattern.replace("D", "{}").format(*chosen)
    return f"R{{ {music} }}\nL: {' '.join(syllables)}\n", "".join(chosen), syllables


def test_each_part_reads_in_order_and_nothing_overlaps():
    chance = random.Random(1)
    duets = [(random_part(chance, "123", 12), random_part(chance, "4567", 12)) for _ in range(8)]
    pages = printed(*(f"{upper[0]}NextPart\n{lower[0]}" for upper, lower in duets))
    for page, parts in zip(pages, duets):
        assert page.faults() == []
        for _, digits, _ in parts:
            rows = [[sign for sign in system if sign.role == "note" and sign.text in digits]
                    for system in page.systems]
            assert "".join(sign.text for row in rows for sign in row) == digits
            assert all(row == sorted(row, key=lambda sign: sign.x) for row in rows)
        assert Counter(page.texts("lyric")) == Counter(parts[0][2] + parts[1][2])


def test_syllables_stand_under_their_digits_and_verses_stack():
    page, = printed("R{ 1 0 2 ( 3 ) | 4 - 5 6 }\nL: 1. a b c d e\nH: 2. 一二三四五")
    sung = [sign.x for sign in page.signs("note") if sign.text not in "03"]
    first, second = page.signs("lyric")[:5], page.signs("lyric")[5:]
    assert "".join(page.texts("lyric")) == "abcde一二三四五"
    assert [sign.x for sign in first] == pytest.approx(sung) == [sign.x for sign in second]
    assert second[0].y > first[0].y > page.signs("note")[0].y


def test_parts_align_by_time():
    page, = printed("q1 q1 2 - 3 NextPart 4 5 q6 q6 7")
    x = {sign.text: sign.x for sign in reversed(page.signs("note"))}
    assert [x["1"], x["2"], x["3"]] == pytest.approx([x["4"], x["5"], x["7"]])


COUNTS = [("1'' 2, 3 4", "octave", 3), ("1 - - -", "dash", 3), ("0 - - 1", "note", 4),
          ("q1 q2 s3 s4 q5 1 1", "beam", 3), ("6/8 q1 q2 q3 q4 q5 q6", "beam", 2),
          ("1. q2 3.. s4", "dot", 3), ("1 ~ 1 2 ( 3 )", "tie", 1), ("1 ~ 1 2 ( 3 )", "slur", 1),
          ("c135 ~ c135 1 1", "tie", 1), ("c135 ~ c136 1 1", "tie", 2),
          ("1 1 1 1 R{ 2 2 2 2 }", "repeat", 4), ("1 NextPart 1", "bracket", 1),
          ("1 NextPart 1", "brace", 0), ("6[ s1 s2 s3 s4 s5 s6 ] 1 1 1", "beam", 2),
          ("6/8 2[ q1 q2 ] 3.", "dot", 1),
          ("1 \\< 1 1 1 " + "2 2 2 2 " * 8 + "3 \\f 3 3 3", "hairpin", 2)]
TEXTS = [("#4 #4 4 b7 | #4 1 1 1", "accidental", "♯ ♮ ♭ ♯"),
         ("3[ q1 q2 q3 ] 5[ s1 s2 s3 s4 s5 ] 1 1", "tuplet", "3 5"),
         ("6[ s1 s2 s3 s4 s5 s6 ] 3[ s1 s2 s3 ] 3[ s1 s2 s3 ] 1 1", "tuplet", "6 3 3"),
         ("6/8 2[ q1 q2 ] 4[ s1 s2 s3 s4 ]", "tuplet", "2 4"),
         ("3[ q1 3[ s2 s3 s4 ] q5 ] 1 1 1", "tuplet", "3 9 3"),
         ("P: 2/4\nQ: (y1// 2// 3// 4// 5// 6//) (y1 2/) |", "tuplet", "6 3"),
         ("R3{ 1 - - - } A{ 2 - - - | 3 - - - }", "ending", "1.2. 3."),
         ("1 - - - Fine 2 - - - DC", "jump", "Fine D.C."),
         ("1=Bb 4=90 1 - - - 6=E 4=60 2 - - -", "setting", "1=♭B ♩=90 6=E ♩=60"),
         ("Intro:\n1234(56)71\n副歌：\n5566[1]665", "section", "Intro 副歌"),
         ("letterA 1 - - - letterB 2 - - -", "section", "A B"),
         ('1 ^"dolce" 2 ^"rit." 3 _"低八度" 4', "remark", "dolce 低八度"),
         ('1 ^"dolce" 2 ^"rit." 3 4', "tempo", "rit."),
         ("instrument=二胡\n1 - - -\nNextPart\ninstrument=Cello\n1 - - -", "part", "二胡 Cello")]


def test_signs_and_words():
    pages = printed(*(text for text, _, _ in COUNTS + TEXTS))
    assert [(text, role, len(page.signs(role)))
            for page, (text, role, _) in zip(pages, COUNTS)] == COUNTS
    assert [(text, role, " ".join(page.texts(role)))
            for page, (text, role, _) in zip(pages[len(COUNTS):], TEXTS)] == TEXTS


def test_a_hairpin_that_ends_where_it_opens_spans_that_note():
    page, = printed("1 2 \\< \\! 3 4 " + "5 5 5 5 " * 9)
    (hairpin,), notes = page.signs("hairpin"), page.signs("note")
    assert notes[1].x == pytest.approx(hairpin.box[0], abs=1) and hairpin.box[2] < notes[2].x


@pytest.mark.parametrize("returns", [False, True])
def test_a_hairpin_ends_in_a_bar_that_its_voice_does_not_print(returns):
    top = 4 * note("C4")
    lower = "<backup><duration>4</duration></backup>" + note("E4", 4, "<voice>2</voice>")
    start, stop = (direction(f'<wedge type="{kind}"/>') for kind in ("crescendo", "stop"))
    page, = printed(score(start + top + stop + lower, top, top + lower * returns))
    second_bar = sorted(sign.x for sign in page.signs("note") if sign.text == "1")[4]
    assert [sign.box[2] < second_bar for sign in page.signs("hairpin")] == [True, True]


def spelling(page):
    """The first system's digits and dashes, each with a mark for its beams and dots."""
    def count(role, is_near):
        return sum(map(is_near, page.signs(role)))
    signs = sorted(page.signs("note") + page.signs("repeated-note") + page.signs("dash"),
                   key=lambda sign: sign.x)
    return " ".join("~" * (sign.role == "repeated-note") + (sign.text or "-")
                    + "_" * count("beam", lambda beam: beam.box[0] < sign.x < beam.box[2])
                    + "." * count("dot", lambda dot: 0 < dot.x - sign.x < 12) for sign in signs)


SPLIT = {"q1 2 q3 q4 5.": "1_ 2 3_ 4_ 5.", "q1. q2. q3 4 -": "1_. 2__ ~2_ 3_ 4 -",
         "s1 2 q3. 4. q5": "1__ 2_. ~2__ 3_. 4. 5_", "q1 2 - q3 4": "1_ 2_ ~2. 3_ 4",
         "1 - q- q2 3": "1 - ~1_ 2_ 3", "2/4 1 - | - -": "1 - ~1 -", "2/4 1 2 - 3": "1 2 ~2 3",
         "6/8 1 2 3": "1 2_ ~2_ 3", "6/8 1 - -": "1 - -", "6/8 0 - -  1.": "0. 0. 1.",
         "3[ q1 q2 q3 ] - 3[ 4 5 - ]": "1_ 2_ 3_ ~3 4 5 -", "3[ q1 q2 ] 3 4": "1_ 2_ 3 4"}


def test_a_note_that_hides_a_beat_or_crosses_a_bar_line_is_split_and_tied():
    pages = printed(*(f"1=C OctavesAfter\n{text}" for text in SPLIT))
    assert dict(zip(SPLIT, map(spelling, pages))) == SPLIT
    assert [len(page.signs("tie")) for page in pages] == [
        spelt.count("~") for spelt in SPLIT.values()]


def test_the_parts_of_a_round_stand_as_they_sound_with_each_written_digit_once():
    page, = printed("2/4 R{ g[7] 1 - } R{ 2 - }\nL: a b\nNextPart\n0 - R{ 3 - } 4 -")
    digits = page.signs("note") + page.signs("repeated-note")
    upper, lower = (sorted((sign.x, sign.text) for sign in digits if sign.text in row)
                    for row in ("12", "34"))
    assert "".join(text for _, text in upper + lower) == "1122334"
    assert [x for x, _ in upper[1:]] == pytest.approx([x for x, _ in lower])
    assert page.digits() == "7120034" and page.texts("repeated-note") == list("7123")
    assert page.texts("lyric") == page.texts("repeated-lyric") == ["a", "b"]
    assert not page.signs("repeat")


def test_a_part_that_only_ends_sooner_leaves_the_repeat_signs():
    page, = printed("2/4 R{ 1 - } R{ 2 - }\nNextPart\nR{ 3 - }")
    assert page.signs("repeat") and not page.signs("repeated-note")


def test_a_brace_joins_the_voices_of_one_part():
    page, = printed(score(note("C5", 4) + "<backup><duration>4</duration></backup>"
                          + note("E4", 2) + note("G4", 2)))
    upper, lower = page.signs("note")[:2]
    boxes = [sign.box for sign in page.signs("brace")]
    assert min(box[1] for box in boxes) < upper.y < lower.y < max(box[3] for box in boxes)
    assert not page.signs("bracket") and page.faults() == []


def test_musicxml_names_its_tuplets():
    ratio = ("<time-modification><actual-notes>6</actual-notes><normal-notes>4</normal-notes>"
             "</time-modification>")
    start, stop = (f'<notations><tuplet type="{end}"/></notations>' for end in ("start", "stop"))
    signs = [start, "", "", "", "", stop]
    notes = [note("C4", 1).replace("</note>", f"{ratio}{sign}</note>") for sign in signs]
    page, = printed(score("<attributes><divisions>6</divisions></attributes>" + "".join(notes)))
    assert page.texts("tuplet") == ["6"]


def test_musicxml_prints_its_rests_and_its_key_and_tempo_once_each():
    key = "<attributes><key><fifths>1</fifths></key></attributes>"
    page, = printed(score(key + "<forward><duration>3</duration></forward>" + note("G4", 1),
                          '<sound tempo="60"/>' + note("A4", 1)
                          + "<note><rest/><duration>3</duration></note>"))
    assert page.digits() == "00012000"
    assert page.texts("setting") == ["1=G", "♩=60"]


def test_titles_and_lyrics_stay_text():
    words = ["<b>", "&amp;", 'a"b', "]]>", "</text><g>", "<!--"]
    title = " ".join(words)
    page, = printed(f"title={title}\ncomposer={title}\n6/4 1 2 3 4 5 6\nL: {title}x")
    assert page.texts("title") == page.texts("credit") == [title]
    assert page.texts("lyric") == f"{title}x".split()


def test_what_is_too_wide_stays_on_the_paper():
    for page in printed("title=" + "Long " * 200 + "\n1 2 3 4", "200/4 " + "s1 " * 800):
        assert page.digits() in ("1234", "1" * 800) and page.faults() == []
