"""Seeded random scores. Each is made as text and, by plain list arithmetic, as the notes due."""
import random
from fractions import Fraction

import pytest

from score_files import read_all

SCALE = [0, 2, 4, 5, 7, 9, 11]
TONICS = {"C": 60, "D": 62, "F#": 66, "G": 55, "Bb": 58}
# Every spelling of each sign: (before the digit, after it).
OCTAVES = {0: [("", "")], 1: [("", "'"), ("'", ""), ("", "\u0307"), ("", "’")],
           -1: [("", ","), ("", "v"), ("", "\u0323"), ("", "，")]}
ACCIDENTALS = {0: [("", ""), ("♮", "")], 1: [("#", ""), ("", "#"), ("♯", "")],
               -1: [("b", ""), ("♭", "")]}
BEAMS = {0: [("", ""), ("c", "")],
         1: [("q", ""), ("", "q"), ("", "\\"), ("", "_"), ("", "/"), ("", "\u0332")],
         2: [("s", ""), ("", "\\\\"), ("", "__"), ("", "//"), ("", "\u0333")]}
DOTS = {0: [("", "")], 1: [("", "."), ("", "·")]}
FILLERS = [" ", " ", " ", "\n", "\t", "\u3000", " % 1 2\n", ' ^"1 2" ', " \\trill ", " Fr=2 "]


class Composer:
    """Each method returns (words, [(midi or None, beats)...])."""

    def __init__(self, seed):
        self.random, self.tonic = random.Random(seed), 60

    def note(self):
        step, word, values = self.random.randrange(8), "{}", []
        for spellings in OCTAVES, ACCIDENTALS, BEAMS, DOTS:
            values.append(self.random.choice(list(spellings)))
            before, after = self.random.choice(spellings[values[-1]])
            word = before + word + after
        octave, accidental, beams, dots = values
        dashes = self.random.choice([0, 0, 0, 1, 2])
        word = word.format(step) + self.random.choice([" -", "-", " —", " ."]) * dashes
        midi = self.tonic + SCALE[step - 1] + 12 * octave + accidental if step else None
        return [word], [(midi, Fraction(2 + dots, 2 << beams) + dashes)]

    def key(self):
        name = self.random.choice(list(TONICS))
        self.tonic = TONICS[name]
        return [self.random.choice(["1=", "1 = "]) + name], []

    def tuplet(self, depth):
        count, share = self.random.choice([(3, Fraction(2, 3)), (5, Fraction(4, 5))])
        words, notes = self.passage(depth)
        return [f"{count}[", *words, "]"], [(midi, beats * share) for midi, beats in notes]

    def repeat(self, depth):
        times = self.random.randint(1, 3)
        words, body = self.passage(depth)
        words = [f"R{times}{{", *words, "}"]
        endings = [self.passage(depth) for _ in range(self.random.randrange(4))]
        if not endings:
            return words, body * times
        for index, (ending, _) in enumerate(endings):
            words += ["|" if index else "A{", *ending]
        passes = endings[:1] * (times - len(endings)) + endings
        return words + ["}"], [note for _, ending in passes for note in body + ending]

    def passage(self, depth):
        words, notes = [], []
        for _ in range(self.random.randrange(4)):
            nested = [lambda: self.tuplet(depth - 1), lambda: self.repeat(depth - 1)]
            more = self.random.choice([self.note] * 3 + [self.key] + nested * bool(depth))()
            words, notes = words + more[0], notes + more[1]
        return words, notes

    def piece(self):
        (p, first), (q, second), (s, third), (t, fourth) = (self.passage(3) for _ in range(4))
        words, notes = self.random.choice([
            (p + q + s + t, first + second + third + fourth),
            (p + ["Fine"] + q + ["DC"] + s + t, first + second + first),
            (p + ["Segno"] + q + ["ToCoda"] + s + ["DS"] + t,
             first + second + third + second + fourth)])
        part = ["1", "NextPart"]  # so that a piece of rests is no error
        return "".join(word + self.random.choice(FILLERS) for word in part + words), notes


@pytest.fixture(scope="module")
def pieces():
    return [Composer(seed).piece() for seed in range(300)]


def test_any_spelling_and_any_form_gives_the_notes_due(pieces):
    for (text, notes), reading in zip(pieces, read_all([text for text, _ in pieces], "jianpu")):
        due, start = [1, 0, 1, 40], Fraction(0)
        for midi, beats in notes:
            due += [2, float(start), float(beats), midi - 20] if midi else []
            start += beats
        assert (reading.error, reading.warnings) == (None, []), text
        found = [value for event in reading.events for value in event[:4]]
        assert found == pytest.approx(due), text
        assert reading.beats == pytest.approx(max(1, start)), text


def test_a_stray_word_is_never_passed_over_in_silence(pieces):
    chooser, texts = random.Random(1), []
    for text, _ in pieces:
        lines = text.split("\n")
        index = chooser.randrange(len(lines))
        lines[index] = chooser.choice(["z ", "5 z ", "5z " if index else "5 z "]) + lines[index]
        texts.append(("1\n" + "\n".join(lines), index + 2))
    for (text, line), reading in zip(texts, read_all([text for text, _ in texts], "jianpu")):
        # A skipped line may leave a bracket open, which is an error elsewhere.
        assert reading.error or line in [warning[0] for warning in reading.warnings], text


def test_a_thousand_triplets_end_on_the_beat():
    reading, = read_all(["R1000{ 3[ q1 q2 q3 ] } 7[ " + "s1 " * 7 + "] 5"])
    assert reading.events[-1][1] == 1001 and reading.beats == 1002
