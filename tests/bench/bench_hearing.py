"""How well jp.transcribe hears.

The rendered melodies need FluidSynth and its FluidR3 sounds; they and the recordings come from
../shared.
"""
from __future__ import annotations

import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import signal

import singer
from analyze_runs import load
from places import ROOT, SHARED
from rows import Row, at_least, figure
from transcribe_runs import Transcript, f_measure, hits, render, same_music, transcribe

SEEDS = range(101, 106)  # no setting was chosen by these
TONICS = "C Db D Eb E F F# G Ab A Bb B".split()
TUNES = "dong-fang-hong jasmine ode-to-joy frere-jacques nocturne".split()
SOUNDS = [("default", ""), ("sine", ""), ("simple-piano", ""), ("simple-organ", ""), ("piano", ""),
          ("guitar", ""), ("harp", ""), ("flute", ""), ("organ", ""), ("default", "jp.reverb~")]


def count(work: str, outcomes: list[bool]) -> Row:
    return Row(work, f"{sum(outcomes)} of {len(outcomes)}")


def rendered(seed: int) -> Iterator[tuple[Transcript, np.ndarray, float, str]]:
    """Each melody's transcript, and its true notes, tempo and tonic."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, SHARED / "tools/make_melodies.py", folder, str(seed)],
                       check=True)
        for index, row in enumerate(Path(folder, "synth_tempi.tsv").read_text().splitlines()[1:]):
            name, bpm = row.split()[:2]
            # The maker's first draw is the tonic. Every third melody is minor: step 1 is 3 above.
            tonic = random.Random(100 * seed + index).randrange(12) + 3 * (index % 3 == 2)
            yield (transcribe(*load(Path(folder, f"{name}.wav"))),
                   np.loadtxt(Path(folder, f"{name}.notes.tsv")), float(bpm), TONICS[tonic % 12])


def bench_rendered() -> Iterator[Row]:
    if not (SHARED.exists() and shutil.which("fluidsynth")):
        yield Row("Rendered melodies", "skipped")
        return
    melodies = [melody for seed in SEEDS for melody in rendered(seed)]
    pairs = [(found.notes, labels) for found, labels, _, _ in melodies]
    yield at_least("Rendered melodies: notes", f_measure(pairs), "F", 0.95)
    yield count("Rendered melodies: tempo within 4%",
                [abs(found.tempo / bpm - 1) < 0.04 for found, _, bpm, _ in melodies])
    yield count("Rendered melodies: tonic",
                [found.tonic == tonic for found, _, _, tonic in melodies])


def spoiled(sound: np.ndarray, rate: int, labels: np.ndarray
            ) -> Iterator[tuple[str, np.ndarray, float, np.ndarray]]:
    """Name, samples, rate and labels."""
    hiss = signal.lfilter([1], [1, -0.8], np.random.default_rng(1).standard_normal(len(sound)))
    yield "in noise 15 dB down", sound + hiss * sound.std() / hiss.std() / 5.6, rate, labels
    tail = hiss[:int(0.6 * rate)] * np.logspace(0, -3, int(0.6 * rate))
    room = np.concatenate([[1], np.zeros(rate // 100), 0.5 * tail / np.linalg.norm(tail)])
    yield "in a room of 0.6 s", signal.fftconvolve(sound, room), rate, labels
    for keys in (-3, 7):
        speed = 2**(keys / 12)
        yield (f"played {keys:+} semitones", sound, rate * speed,
               labels / [speed, speed, 1] + [0, 0, keys])


def bench_recorded() -> Iterator[Row]:
    if not SHARED.exists():
        yield Row("Recordings", "skipped")
        return
    sound, rate = load(SHARED / "audio/melodies/vocadito_1.wav")
    first, second = (np.loadtxt(SHARED / f"audio/melodies/vocadito_1.{name}.tsv")
                     for name in ("notes", "annotator2"))
    notes = transcribe(sound, rate).notes
    yield at_least("vocadito_1", f_measure([(notes, first)]), "F", 0.75)
    yield figure("vocadito_1, by its second annotator", f_measure([(notes, second)]), "F")
    for name, samples, new_rate, labels in spoiled(sound, rate, first):
        yield figure(f"vocadito_1 {name}",
                     f_measure([(transcribe(samples, new_rate).notes, labels)]), "F")
    guitar = transcribe(*load(SHARED / "audio/guitar/fmt.wav")).notes
    yield at_least("fmt.wav, of 22 labelled",
                   hits(guitar, np.loadtxt(SHARED / "audio/guitar/fmt.notes.tsv")), "notes", 17)


def bench_singers() -> Iterator[Row]:
    for name, is_female in (("men", False), ("women", True)):
        songs = [singer.sing(100 + 2 * index + is_female, is_female, vibrato)
                 for index, vibrato in enumerate([0.1, 0.3, 0.55, 0.9] * 2)]
        yield figure(f"Made-up singers: {name}", f_measure(
            [(transcribe(sound, singer.RATE).notes, labels) for sound, labels in songs]), "F")


def bench_round_trips() -> Iterator[Row]:
    for timbre, effect in SOUNDS:
        tunes = [render(ROOT / f"examples/scores/{name}.jly", timbre, effect) for name in TUNES]
        yield count(f"Example tunes that come back exactly: {timbre} {effect}",
                    [same_music(transcribe(sound, 16000).written, meant) for sound, meant in tunes])
