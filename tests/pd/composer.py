"""Made-up folk tunes in a known metre and key, played with ordinary accents."""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from harness import Patch

RATE = 16000
TONICS = "C Db D Eb E F F# G Ab A Bb B".split()
# Each metre has its beat in quarter notes, the accent of each beat, and a range of quarter notes
# a minute. A note between beats has the accent 0.
METRES = {"2/4": (1, [1, 0.3], (66, 126)), "3/4": (1, [1, 0.3, 0.3], (76, 144)),
          "4/4": (1, [1, 0.3, 0.6, 0.3], (72, 132)), "6/8": (1.5, [1, 0.55], (78, 144))}
# Rhythms of one or two beats, in quarter notes, with the likelier ones repeated.
CELLS = {1: [[1]] * 7 + [[0.5, 0.5]] * 5 + [[2], [2], [1.5, 0.5], [1.5, 0.5], [0.75, 0.25],
                                            [0.5, 0.25, 0.25], [0.25] * 4],
         1.5: [[1, 0.5]] * 4 + [[0.5] * 3] * 4 + [[1.5], [1.5], [0.75, 0.25, 0.5], [3]]}
MAJOR, PENTATONIC = [0, 2, 4, 5, 7, 9, 11], [0, 2, 4, 7, 9]
# A scale, and the index in it of the keynote.
MODES = [(MAJOR, 0), (MAJOR, 0), (MAJOR, 5), (PENTATONIC, 0), (PENTATONIC, 3), (PENTATONIC, 4)]
TIMBRES = ["default", "piano", "flute", "guitar", "simple-organ"]


@dataclass
class Tune:
    metre: str
    tonic: str
    bpm: float
    notes: np.ndarray  # rows of onset ms, key, volume, duration ms


def rhythm(random: np.random.Generator, metre: str) -> list[tuple[float, float]]:
    """The start and length of each note: maybe a pickup, then phrases that end on a long note."""
    beat, accents, _ = METRES[metre]
    bar = beat * len(accents)
    lengths = [1 if beat == 1 else 0.5] * (random.random() < 0.3)
    first = -sum(lengths)
    for index in range(12 if metre == "2/4" else 8):
        left = bar
        while left:
            cell = [bar] if index % 4 == 3 else CELLS[beat][random.integers(len(CELLS[beat]))]
            if sum(cell) <= left:
                lengths += cell
                left -= sum(cell)
    return list(zip(first + np.cumsum([0] + lengths), lengths))


def compose(seed: int) -> Tune:
    """The metres take turns. A first beat is 3 to 6 dB above a note between beats, and each note
    strays by 0.7 dB and 8 ms."""
    random, metre = np.random.default_rng(seed), list(METRES)[seed % len(METRES)]
    beat, accents, tempi = METRES[metre]
    bpm, accent_db, tonic = random.uniform(*tempi), random.uniform(3, 6), random.integers(12)
    scale, keynote = MODES[random.integers(len(MODES))]
    notes, step = [], keynote
    for start, length in reversed(rhythm(random, metre)):  # backwards, to end on the keynote
        key = 40 + (tonic + 5) % 12 - 5 + 12 * (step // len(scale)) + scale[step % len(scale)]
        accent = 0 if start % beat else accents[int(start // beat) % len(accents)]
        db = accent_db * (accent - 1) + random.normal(0, 0.7)
        notes.append((1500 + start * 60000 / bpm + random.normal(0, 8), key, 0.7 * 10**(db / 20),
                      0.92 * length * 60000 / bpm))
        move = random.choice([0, 1, 1, 1, -1, -1, -1, 2, -2, 3, -3])
        step += move if -3 <= step + move - keynote <= 6 else -move
    return Tune(metre, TONICS[tonic], bpm, np.array(notes[::-1]))


def play(tune: Tune, timbre: str) -> np.ndarray:
    patch = Patch()
    synth = patch.obj(f"jp.synth~ {timbre}")
    for onset, key, volume, duration in tune.notes:
        patch.at(onset, synth, f"{key:g} {volume:.3f} {duration:.1f}")
    patch.record(synth)
    return patch.run(onset + duration + 500, RATE).audio[0]


def played_tunes(seeds: range) -> list[tuple[Tune, np.ndarray]]:
    return [(tune := compose(seed), play(tune, TIMBRES[seed % len(TIMBRES)])) for seed in seeds]


def ornamented(seed: int) -> str:
    """Jianpu at 4=80, in which some notes have a slide, a glissando or a vibrato."""
    random, words, step, mark = np.random.default_rng(seed), ["1=D 4/4 4=80"], 2, ""
    for _ in range(4):
        for value in random.permutation(["{} -", "{}", "{}"]):
            step = (step + random.integers(1, 3) * random.choice([-1, 1])) % 6
            mark = "{}" if "glis" in mark else random.choice(
                ["slideUp {}", "slideDown {}", "glis {}", "{} tilde", "{}", "{}"])
            words.append(value.format(mark.format("1 2 3 5 6 1'".split()[step])))
        words.append("|")
    return " ".join(words + ["5, - - - |"])
