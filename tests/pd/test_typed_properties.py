"""Seeded tunes, respelled as typists do. The notes due come from list arithmetic."""
import random

from score_files import read_all

SCALE = [0, 2, 4, 5, 7, 9, 11]
KEYS = {60: ["C"], 62: ["D"], 63: ["Eb", "bE", "♭E", "b E", "E flat", "Es", "降E"], 65: ["F"],
        66: ["F#", "#F", "Fis", "F sharp"], 55: ["G"], 58: ["Bb", "♭B", "Bes", "B-flat"]}
KEY_FORMS = ["1={}", "1 = {}", "Do = {}", "DO={}", "{}=1", "Key: {}", "key of {}", "{} major",
             "{}调", "调号：{}", "Nada dasar {}"]
METRE_FORMS = ["{}/4", "{}/4拍", "Time: {}/4", "birama {}/4", "{} ketuk", "拍号:{}/4"]
TEMPO_FORMS = ["4={}", "♩={}", "♩ = {}", "J={}", "{} BPM", "Tempo: {}", "速度：{}", "每分钟{}拍"]
SEPARATORS = [" ", "  ", "\t", "\n", ", ", "，", "; ", "、", " | ", " - ", " / ", "\u3000"]
TITLES = ["Morning Song", "《茉莉花》", "Ibu Pertiwi", "Symphony No. 5", "词：佚名  曲：佚名", "====="]
LABELS = ["Intro: ", "Verse 2: ", "[Chorus] ", "前奏：", "【副歌】", "Reff:\n", "Bridge\n", "B: "]
DATES = ["2016.3.25", "2021-03-05", "25/3/2016", "2016年3月5日", "March 5, 2021", "[0:03-0:26]"]
NUMBERS = ["{}. ", "{}) ", "({}) ", "{}: ", "{}、", "0{} ", "{}\t"]
STRAY_WORDS = ["la", "slowly", "啊", "ya", "mp3", "z6", "take2", "2016", "88", "12/3/16",
               "No.5", "第3页", "Am", "G7", "?", "(rit.)", "(5弦)", "3x", "1:23", "www.a.b/1", "Key"]
FULL_WIDTH = {code: code + 0xfee0 for code in range(0x21, 0x7f)}


class Tune:
    """Lines of words in one dialect and style, with the notes, metre and tempo due."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.tonic, self.count = draw.choice(list(KEYS)), draw.choice([2, 3, 4])
        self.bpm, self.is_steps = draw.randrange(40, 200), draw.random() < 0.3
        self.quaver = draw.choice(["q{}", "{}_", "{}/", "{}\u0332"])
        self.notes, self.beats = [], 0
        self.lines = [self.steps() if self.is_steps else self.bars() + self.bars()
                      for _ in range(draw.randint(4, 6))]

    def note(self, beats, octaves, octave=None):
        degree = self.draw.randint(1, 7)
        octave = self.draw.choice([0, 0, 1, -1]) if octave is None else octave
        midi = self.tonic + SCALE[degree - 1] + 12 * octave
        self.notes.append(f"{midi}@{self.beats:g}+{beats:g}")
        self.beats += beats
        return octaves[octave].format(degree)

    def bars(self):
        words, left, marks = [], self.count, ["{}", "{}'", "{},"]
        while left:
            beats = self.draw.choice([0.5, 1, min(2, left)])
            if beats == 0.5:
                words += [self.quaver.format(self.note(0.5, marks)) for _ in range(2)]
            else:
                words += [self.note(beats, marks)] + ["-"] * (beats - 1)
            left -= max(1, beats)
        return words + ["|"]

    def steps(self):
        words = [self.note(0.5, ["{}", "[{}]", "({})"], octave) for octave in (0, None, 1, None)]
        self.beats += 0.5
        return words

    def heading(self):
        pick = self.draw.choice
        settings = [pick(KEY_FORMS).format(pick(KEYS[self.tonic])),
                    pick(METRE_FORMS).format(self.count), pick(TEMPO_FORMS).format(self.bpm)]
        return pick(SEPARATORS).join(self.draw.sample(settings, 3))

    def respelled(self, may_number):
        draw = self.draw
        number, bar = draw.choice(NUMBERS) if may_number else "", draw.choice([" |", "|"])
        lines = [number.format(index + 1) + draw.choice(LABELS * (not number) + [""] * 16)
                 + draw.choice([" ", "  ", "\t"]).join(words).replace(" |", bar)
                 for index, words in enumerate(self.lines)]
        lines.insert(0, self.heading())
        if draw.random() < 0.5:
            lines.insert(draw.randint(0, len(lines)), draw.choice(DATES))
        text = "\n".join(draw.sample(TITLES, draw.randrange(3)) + lines)
        return text.translate(FULL_WIDTH) if draw.random() < 0.2 else text

    def with_stray_word(self):
        """Returns the text, and the number of the line that holds the word."""
        lines = [[self.heading().replace("\n", " ")], *(list(words) for words in self.lines)]
        index = self.draw.randrange(len(lines))
        if self.draw.random() < 0.2:
            lines.insert(index, [])
        lines[index].insert(self.draw.randint(0, len(lines[index])), self.draw.choice(STRAY_WORDS))
        return "\n".join(" ".join(words) for words in lines), index + 1


def test_a_respelled_tune_keeps_its_notes_and_only_line_numbers_are_warned_of():
    tunes = [Tune(seed) for seed in range(600)]
    texts = [tune.respelled(may_number=index % 3 == 0) for index, tune in enumerate(tunes)]
    for tune, text, reading in zip(tunes, texts, read_all(texts)):
        assert reading.notes() == " ".join(tune.notes), text
        assert abs(reading.ms - tune.beats * 60000 / tune.bpm) < 0.1, text
        assert all("line numbers" in warning[2] for warning in reading.warnings), text


def test_a_stray_word_changes_no_note_or_gets_a_message_at_its_line():
    tunes = [Tune(seed) for seed in range(1000, 1800)]
    strays = [tune.with_stray_word() for tune in tunes]
    for tune, (text, line), reading in zip(tunes, strays, read_all([text for text, _ in strays])):
        messages = [reading.error] if reading.error else reading.warnings
        assert reading.notes() == " ".join(tune.notes) or line in [at[0] for at in messages], text
