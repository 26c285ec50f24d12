"""What `write` gives: jianpu text that reads back the same, and MIDI as mido reads it."""
import io
import random
import re
from fractions import Fraction

import mido
import numpy as np
import pytest

from places import ROOT, shared
from score_files import read_all, read_one

MARKS = r"(?:'{1,3}|,{1,3})?"
PITCH = rf"(?:[#b]?[1-7]{MARKS}|[1-7][#b]{MARKS}|{MARKS}[#b]?[1-7])"
NOTE = re.compile(rf"([cqsdh]?)(?:(?:{PITCH})+|0|x)(\.{{0,2}})")
OTHER_WORD = re.compile(rf"[16]=[A-G][#b]?|\d+\.?=\d+|g\[(?:{PITCH})+\]|\[(?:{PITCH})+\]g|[~<>]"
                        r"|\\(?:p+|f+|m[pf]|fermata)|OctavesAfter|OctavesBefore"
                        r"|slideUp|slideDown|glis|tilde")
BEAT_TIED_TO_DOTTED_BEAT = re.compile(r" c?[-1-7#b',]+(?: \\\w+)* ~ (?:\| )?c?[1-7#b',]+\.")
LETTERS = {"": 1, "c": 1, "q": 2, "s": 4, "d": 8, "h": 16}


def assert_keeps_to_jianpu_ly(text):
    """Only its words, no tuplet in another, every bar full, and a pickup completed at the end."""
    assert not re.search(r'(?m)^title=.*["\\]', text)
    for part in re.sub(r"(?m)^title=.*|^L:\n(?:.+\n)+", "", text).split("NextPart"):
        bar = filled = opening = 0
        factor = 1
        words = part.split()
        assert not BEAT_TIED_TO_DOTTED_BEAT.search(" ".join(words))
        for word in words:
            if note := NOTE.fullmatch(word):
                filled += factor * (2 - Fraction(1, 2 ** len(note[2]))) / LETTERS[note[1]]
            elif word == "-":
                filled += factor
            elif metre := re.fullmatch(r"(\d+)/(\d+)(?:,(\d+)(\.?))?", word):
                assert filled == 0
                bar = Fraction(4 * int(metre[1]), int(metre[2]))
                if metre[3]:
                    filled = opening = bar - Fraction(6 if metre[4] else 4, int(metre[3]))
            elif tuplet := re.fullmatch(r"(\d+)\[", word):
                assert factor == 1
                factor = Fraction(1 << int(tuplet[1]).bit_length() - 1, int(tuplet[1]))
            elif word == "]":
                factor = 1
            elif word == "|":
                assert filled == bar
                filled = 0
            else:
                assert OTHER_WORD.fullmatch(word), word
        assert filled == opening and (words[-1] == "|") == (not opening)


def jianpu_ly_pitches(group, side):
    """Semitones above step 1 for the digits of a chord or grace run, by jianpu-ly's rules."""
    signs = re.split("[1-7]", group)
    assert side or not re.search("[',]", "".join(signs[1:-1])), f"{group} is ambiguous"
    for index, digit in enumerate(re.findall("[1-7]", group)):
        before, after = signs[index:index + 2]
        accidental = after if signs[-1] else before
        marks = before if side == "OctavesBefore" else after
        yield ([0, 2, 4, 5, 7, 9, 11][int(digit) - 1] + accidental.count("#")
               - accidental.count("b") + 12 * (marks.count("'") - marks.count(",")))


def test_jianpu_ly_would_give_random_chords_and_graces_their_pitches():
    draw = random.Random(9)

    def spell(semitones):
        step = "1 #1 2 b3 3 4 #4 5 #5 6 b7 7".split()[semitones % 12]
        return [",", "", "'"][semitones // 12 + 1] + step

    tunes = [[draw.sample(range(-12, 24), draw.randint(2, 4)) for _ in range(2)]
             for _ in range(150)]
    scores = [f"OctavesBefore c{''.join(map(spell, chord))} g[{''.join(map(spell, run))}] 1 - -"
              for chord, run in tunes]
    assert assert_round_trips(scores) == len(scores)
    for (chord, run), reading in zip(tunes, read_all(scores, write="jly")):
        side, groups = None, []
        for word in reading.written.decode().split():
            side = word if word.startswith("Octaves") else side
            if group := re.fullmatch(r"(?:c|g\[)([1-7#b',]{2,})\]?", word):
                groups.append(list(jianpu_ly_pitches(group[1], side)))
        assert [sorted(groups[0]), groups[1]] == [sorted(chord), run], reading.written


@pytest.mark.parametrize("score, words", [
    ("OctavesAfter c1b7'", "c17b'"), ("OctavesAfter c#461'", "c61'4#"),
    ("OctavesAfter cb3'b7'", "OctavesBefore c'b3'b7"),
    ("1\nNextPart OctavesAfter 1 g[1'7] 1", "NextPart\n1=C 2/4 OctavesAfter\n1 g[1'7] 1"),
    ("9/8 1. ~ 1. ~ 1.", "\n1. ~ 1. ~ 1. |"), ("2/4 0 1 ~ | 1. q2", "0 1 ~ | 1 ~ q1 q2"),
    ("3/4,4 5 | 1 - - | 2 -", "| 2 -\n"), ('title=The "Old" Mill\n1', "title=The “Old” Mill\n"),
    ("1 2 3 4\nL: Fre- re Jac -- ques", "Fre- re Jac- ques\n"),
    ("Q: 1 2 3 4\nC: Fre-re Jac-ques", "Fre- re Jac- ques\n"),
    ('1 2\nL: "a b" -- c', '"a b" -- c\n'), ("1 2 3\nH: 사랑 해", "사- 랑 해\n")])
def test_what_jianpu_ly_would_misread_is_avoided(score, words):
    reading = read_one(score, write="jly")
    copy = read_one(reading.written, write="jly")
    assert words in reading.written.decode()
    assert (copy.written, copy.warnings) == (reading.written, [])


@pytest.mark.parametrize("lyrics, sung", [
    ("L: Fre- re Jac -- ques", ["Fre", "re ", "Jac", "ques "]),
    ("H: 两只，虎 la", ["两", "只，", "虎", "la "]),
    ("H: 사랑 해요", ["사", "랑 ", "해", "요 "])])
def test_midi_has_a_space_after_each_word(lyrics, sung):
    data = read_one("1 2 3 4\n" + lyrics, write="mid").written
    song = mido.MidiFile(file=io.BytesIO(data), charset="utf-8")
    assert [message.text for message in song if message.type == "lyrics"] == sung


def midi_notes(data):
    """(part, start, beats, key, velocity), sorted."""
    song, notes = mido.MidiFile(file=io.BytesIO(data)), []
    assert song.type == 1
    for part, track in enumerate(song.tracks):
        tick, sounding = 0, {}
        for message in track:
            tick += message.time
            if message.type == "note_on":
                assert (message.channel, message.note) not in sounding and message.channel != 9
                sounding[message.channel, message.note] = tick, message.velocity
            elif message.type == "note_off":
                start, velocity = sounding.pop((message.channel, message.note))
                notes.append((part, start / song.ticks_per_beat,
                              (tick - start) / song.ticks_per_beat, message.note - 20, velocity))
        assert not sounding
    return notes


def assert_same_notes(found, wanted, tolerance=2e-4):
    """Each is (part, start, beats, key, ...)."""
    def table(notes):
        rows = [note[:4] for note in notes]
        return np.array(sorted(rows, key=lambda row: (row[0], row[3], row[1], row[2])))
    np.testing.assert_allclose(table(found), table(wanted), rtol=0, atol=tolerance)


def assert_round_trips(scores):
    originals = read_all(scores)
    scores = [score for score, original in zip(scores, originals) if not original.error]
    originals = [original for original in originals if not original.error]
    texts = read_all(scores, write="jly")
    copies = read_all([text.written for text in texts])
    for original, text, copy, midi in zip(originals, texts, copies, read_all(scores, write="mid")):
        assert_keeps_to_jianpu_ly(text.written.decode())
        assert text.warnings == midi.warnings == original.warnings and copy.warnings == []
        assert_same_notes(copy.events, original.events, 0)
        assert (copy.dialect, copy.beats) == ("jianpu", original.beats)
        assert copy.ms == pytest.approx(original.ms)
        assert_same_notes(midi_notes(midi.written), original.events)
        seconds = mido.MidiFile(file=io.BytesIO(midi.written)).length
        assert seconds * 1000 == pytest.approx(original.ms, rel=1e-5)
    return len(originals)


def test_real_scores_round_trip():
    paths = [path for path in sorted(shared("scores").glob("*/*")) if path.suffix != ".tsv"]
    assert assert_round_trips([path.read_bytes() for path in paths]) >= len(paths) - 2


def test_the_examples_round_trip():
    paths = [path for path in (ROOT / "examples/scores").iterdir() if path.stem != "bach-jesu"]
    assert assert_round_trips([path.read_bytes() for path in paths]) == len(paths)


def random_part(draw):
    def pitch():
        return "".join(map(draw.choice, (["", "", "#", "b"], "1234567", ["", "'", ",,"])))

    def note(letter):
        return letter + draw.choice([pitch(), pitch(), pitch() + pitch(), "0", "x"])

    def tuplet():
        count, letter = draw.choice([3, 3, 5, 6, 7]), draw.choice("cqs")
        return f"{count}[ {' '.join(note(letter) for _ in range(count))} ]"

    def tied():
        held = pitch()
        return f"c{held} ~ q{held}"

    makers = [lambda: note(draw.choice("ccqqs")), lambda: note("q") + ".", tuplet, tied,
              lambda: note("c") + " -" * draw.randint(1, 5), lambda: f"{pitch()} g[{pitch()}] 1",
              lambda: pitch() + draw.choice([" \\staccato", " \\p", " \\ff", " [2]g"]),
              lambda: draw.choice(["1=Eb", "6=F#", "1=A4", "|", "R{ 1 q2 q3 }"])]
    return "OctavesAfter 1 " + " ".join(draw.choice(makers)() for _ in range(25))


def test_random_scores_round_trip():
    draw = random.Random(7)
    metres = ["4/4", "3/4,4", "6/8", "9/8", "5/8", "2/2"]
    scores = [f"{draw.choice(metres)} 4={draw.randint(40, 200)} "
              + "\nNextPart\n".join(random_part(draw) for _ in range(draw.randint(1, 3)))
              for _ in range(60)]
    assert assert_round_trips(scores) == len(scores)


def test_random_tables_lose_no_note_and_say_how_far_they_moved():
    draw = random.Random(8)
    tables = ["key,start,beats\n" + "".join(
        f"{key},{draw.uniform(0, 8):.3f},{draw.uniform(0.01, 3):.3f}\n"
        for key in draw.sample(range(1, 108), 20)) for _ in range(20)]
    texts = read_all(tables, write="jly")
    for text, copy in zip(texts, read_all([text.written for text in texts])):
        assert_keeps_to_jianpu_ly(text.written.decode())
        assert "cannot hold every time exactly" in text.warnings[0][2]
        assert_same_notes([(1, *event[1:]) for event in copy.events], text.events, 1 / 16)


@pytest.mark.parametrize("text", [
    "1=D 3/4,4 4=96\nq5 q6 | 1' \\p - - | 7. q6 5 ~ | 5 0\n",
    "6=Bb 6/8 4=90\n6 q7 1'. | 6 - - | q0 q3 q4 3. |\n",
    "1=C 2/4 4=84\n3[ 1 2 3 ] | q1 3[ s2 s3 s4 ] 5[ s1 s2 s3 s4 s5 ] | q1 2 q3 |\n",
    "1=G 2/4 8=85 OctavesAfter\ng[12] 3 g[#4'] 5 | 3/4 1=A 4=60 1 \\fermata - x | 2 [3]g 0 0 |\n",
    "1=C 2/4 4=84 <\n1 2 | 3 x | 1=G 5 1' | 6 5 |\n\nNextPart\n1=C 2/4 > >\n"
    "1 2 | 3 4 | 1=G 5 - | 0 0 |\n",
    # No shift: too little is saved, or jianpu-ly would leave the chord or the grace where it is.
    "1=C 4/4 4=84\n5, 6, 7, 1 | 5, 6, 1 2 |\n",
    "1=C 4/4 4=84 OctavesAfter\n1, 2, 3, 4, | 5, 6, 7, c1,3, |\n",
    "1=C 4/4 4=84\n1, 2, 3, 4, | 5, 6, g[1,] 7, 1, |\n",
    "1=C 2/4 4=84 OctavesAfter\nc135 ~ 146' | < 6,,, > 0 |\n",
    'title=歌\n1=C 4/4 4=84\n1 - 2 3 | 4 5 6 7 |\nL:\n我， _ "a b" la\n\nNextPart\n1=C 4/4\n'
    "1, - - - | 0 0 0 0 |\n"])
def test_text_in_the_writer_s_own_style_comes_back_unchanged(text):
    assert read_one(text, write="jly").written.decode() == text


def test_overlapping_notes_become_tied_chords():
    reading = read_one("key,start,end\n28,0,4\n40,1,2\n42,2,3", write="jly")
    assert b"1, ~ c1,1 ~ 1,2 ~ 1, |" in reading.written and reading.warnings == []


def test_a_key_struck_again_under_a_held_one_moves_to_a_new_part():
    reading = read_one("key,start,end,part\n28,0,4,1\n40,0,1,1\n40,1,2,1\n52,0,1,2", write="jly")
    assert "parts from 3 on" in reading.warnings[0][2]
    assert_same_notes(read_one(reading.written).events,
                      [(1, 0, 4, 28), (1, 0, 1, 40), (3, 1, 1, 40), (2, 0, 1, 52)])


@pytest.mark.parametrize("score, kind, words", [
    ("key,beats\n40.3,1", "jly", "semitones"), ("key,beats\n40.3,1", "mid", "semitones"),
    ("4=100.1\nkey,beats\n40,1", "jly", "tempo"), ("4=2 1", "mid", "tempo"),
    ("key,beats\n88,1", "jly", "three octaves"), ("key,beats\n1,1", "jly", "three octaves")])
def test_what_a_format_cannot_hold_gives_a_warning(score, kind, words):
    (warning,) = read_one(score, write=kind).warnings
    assert words in warning[2]


@pytest.mark.parametrize("kind", ["jly", "mid"])
def test_a_score_too_long_for_the_format_is_refused(kind):
    reading = read_one("key,beats\n40,1e9", write=kind)
    assert "limit" in reading.error[2] and reading.written is None


def test_midi_holds_title_tempo_metre_key_lyrics_and_velocity():
    text = "title=歌\n1=Eb 3/4 4=120 1 \\ppp 2 \\fff 0 | 6/8 6=B 4=60 6 - - |\nL: 我 a b\nNextPart 1"
    data = read_one(text, write="mid").written
    song, found = mido.MidiFile(file=io.BytesIO(data), charset="utf-8"), []
    for track in song.tracks[:2]:
        beats = np.cumsum([message.time for message in track]) / song.ticks_per_beat
        found += [(beat, *(getattr(message, name) for name in
                           ("name", "tempo", "numerator", "denominator", "key", "text")
                           if hasattr(message, name)))
                  for beat, message in zip(beats, track) if message.is_meta]
    assert found == [(0, "歌"), (0, 3, 4), (0, "Eb"), (0, 500000), (3, 6, 8), (3, "Bm"),
                     (3, 1000000), (6,), (0, "Part 1"), (0, "我"), (1, "a "), (3, "b "), (6,)]
    assert [note[4] for note in midi_notes(data)] == [13, 127, 127, 89]


def test_midi_keeps_apart_notes_of_one_pitch_and_has_room_for_every_part():
    nested = read_one("key,start,end\n40,0,4\n40,1,2", write="mid")
    rows = "".join(f"40,1,{part + 1}\n" for part in range(64))
    crowd = read_one("key,beats,part\n" + rows, write="mid")
    for reading in nested, crowd:
        assert_same_notes(midi_notes(reading.written), reading.events)
