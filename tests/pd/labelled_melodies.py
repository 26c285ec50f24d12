"""Recordings with labelled notes, each in one of two parts: settings are chosen on "tuning", and
figures are published from "reporting". They all need ../shared."""
from __future__ import annotations

import importlib.util
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import signal

import composer
import singer
from places import ROOT, SHARED
from transcribe_runs import TUNES, render

RATE = 16000
SEEDS = {"tuning": range(1, 5), "reporting": range(101, 106)}
# Each band has four instruments: a name, a General MIDI program, and a range of MIDI pitches.
BANDS = {
    "plain": [("piano", 0, 48, 84), ("guitar", 24, 43, 76), ("harp", 46, 50, 86),
              ("flute", 73, 62, 91)],
    "winds": [("clarinet", 71, 52, 84), ("oboe", 68, 60, 86), ("trumpet", 56, 55, 82),
              ("saxophone", 65, 50, 80)],
    "mixed": [("violin", 40, 55, 88), ("cello", 42, 38, 69), ("vibraphone", 11, 55, 86),
              ("koto", 107, 50, 81)],
    # No setting is chosen on these instruments, with any seed.
    "unseen": [("recorder", 74, 62, 88), ("bassoon", 70, 38, 67), ("accordion", 21, 53, 84),
               ("banjo", 105, 50, 79)]}


@dataclass
class Clip:
    name: str
    sound: np.ndarray  # at RATE
    labels: np.ndarray  # rows of onset and end in seconds, and MIDI pitch
    bpm: float = 0
    tonic: str = ""


def read(path: Path) -> np.ndarray:
    command = ["sox", "-V1", str(path), "-t", "f32", "-c", "1", "-r", str(RATE), "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<f4")


def read_clip(path: Path) -> Clip:
    return Clip(path.stem, read(path), np.loadtxt(path.with_suffix(".notes.tsv")))


def sung(part: str) -> list[Clip]:
    """SSVD's clips in order of name: the 1st, 3rd, 5th... are for tuning, and the rest are not."""
    paths = sorted((SHARED / "audio/singers").glob("*.flac"))
    clips = [read_clip(path) for path in paths[part == "reporting"::2]]
    for clip in clips:
        clip.labels[:, 2] -= 0.2  # The labels lie that far above the recordings.
    return clips


def render_band(band: str, seed: int, folder: Path) -> None:
    spec = importlib.util.spec_from_file_location("maker", SHARED / "tools/make_melodies.py")
    maker = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(maker)
    maker.INSTR = BANDS[band]
    with patch.object(sys, "argv", ["", str(folder), str(seed)]):
        maker.main()


def played(part: str, band: str) -> list[Clip]:
    """Twelve random melodies for each seed, which FluidSynth renders once into build/."""
    clips = []
    for seed in SEEDS[part]:
        seed += 10 * list(BANDS).index(band)
        folder = ROOT / f"build/melodies/{band}-{seed}"
        if not (folder / "synth_tempi.tsv").exists():
            render_band(band, seed, folder)
        for index, row in enumerate((folder / "synth_tempi.tsv").read_text().splitlines()[1:]):
            name, bpm = row.split()[:2]
            clip = read_clip(folder / f"{name}.wav")
            # The maker's first draw is the tonic. Every third melody is minor: step 1 is 3 above.
            tonic = random.Random(100 * seed + index).randrange(12) + 3 * (index % 3 == 2)
            clip.name, clip.bpm = name.split("_")[1], float(bpm)
            clip.tonic = composer.TONICS[tonic % 12]
            clips.append(clip)
    return clips


def rendered(name: str, score: Path | str, bpm: float, timbre: str, rate: int = RATE,
             **options: Any) -> Clip:
    sound, notes = render(score, timbre, rate=rate, **options)
    sound = signal.resample_poly(sound, RATE, rate)
    starts, beats, keys = np.array(notes, float).T
    return Clip(name, sound, np.c_[0.2 + np.c_[starts, starts + beats] * 60 / bpm, keys + 20])


def example_tunes(timbre: str, **options: Any) -> list[Clip]:
    return [rendered(f"jp {timbre}", ROOT / f"examples/scores/{name}.jly", bpm, timbre, **options)
            for name, bpm in TUNES.items()]


def slurred(random: np.random.Generator) -> Clip:
    """A bright tone that moves by steps with no new attack, under a vibrato."""
    pitches = random.integers(55, 72) + np.cumsum(random.choice([-2, -1, -1, 1, 1, 2], 10))
    counts = (random.uniform(0.4, 0.9, len(pitches)) * RATE).astype(int)
    turns = random.uniform(4.5, 7) * np.arange(counts.sum()) / RATE
    curve = np.repeat(pitches, counts) + random.uniform(0.2, 1.2) * np.sin(2 * np.pi * turns)
    phase = 2 * np.pi * np.cumsum(440 * 2**((curve - 69) / 12)) / RATE
    ends = 0.2 + np.cumsum(counts) / RATE
    return Clip("slurred", np.pad(sum(0.2 * np.sin(h * phase) / h for h in range(1, 8)), RATE // 5),
                np.c_[ends - counts / RATE, ends, pitches])


def swing(clip: Clip, hz: float) -> np.ndarray:
    return np.sin(2 * np.pi * hz * np.arange(len(clip.sound)) / RATE)


def with_tremolo(clip: Clip, random: np.random.Generator) -> Clip:
    gain = 1 + random.uniform(0.3, 0.6) * swing(clip, random.uniform(4, 8))
    return Clip("tremolo", clip.sound * gain, clip.labels)


def with_vibrato(clip: Clip, random: np.random.Generator) -> Clip:
    """A delay that swings, which bends the pitch by 30 to 70 cents once a note has begun."""
    hz, ratio = random.uniform(5, 7), 2**(random.uniform(30, 70) / 1200)
    times = np.arange(len(clip.sound))
    seconds = times / RATE
    depth = sum(np.clip(np.minimum(seconds - onset - 0.06, 2 * (end - seconds)) / 0.15, 0, 1)
                for onset, end, _ in clip.labels)
    times = times + depth * RATE * (ratio - 1) / (2 * np.pi * hz) * swing(clip, hz)
    fine = signal.resample_poly(clip.sound, 8, 1)
    return Clip("vibrato", np.interp(8 * times, np.arange(len(fine)), fine), clip.labels)


def in_room(clip: Clip, random: np.random.Generator) -> Clip:
    """A decay of 0.4 to 1.2 s, 9 dB under the direct sound."""
    count = int(random.uniform(0.4, 1.2) * RATE)
    tail = random.standard_normal(count) * np.logspace(0, -3, count)
    room = np.concatenate([[1], np.zeros(RATE // 100), 0.35 * tail / np.linalg.norm(tail)])
    return Clip("room", signal.fftconvolve(clip.sound, room), clip.labels)


def sped_up(clip: Clip, percent: int) -> Clip:
    """Another voice, and other lengths of note, from the same labels."""
    ratio = percent / 100
    return Clip(f"at {percent}%", signal.resample_poly(clip.sound, 100, percent),
                clip.labels / [ratio, ratio, 1] + [0, 0, 12 * np.log2(ratio)])


def tuning_set(kind: str) -> list[Clip]:
    """All that the settings for "sung" or "played" melodies are fitted on."""
    random = np.random.default_rng(1)
    if kind == "sung":
        vocadito = read_clip(SHARED / "audio/melodies/vocadito_1.wav")
        made_up = [Clip("made up", *singer.sing(seed, seed % 2, 0.1 * seed)) for seed in range(10)]
        real = [*sung("tuning"), vocadito, vocadito]
        return [*real, in_room(vocadito, random), *made_up,
                *(sped_up(clip, percent) for percent in (90, 120) for clip in real)]
    plain, winds, mixed = (played("tuning", band) for band in ("plain", "winds", "mixed"))
    # Each rate gives the noise of breath and bow other samples.
    held = [clip for rate in (RATE, 22050, 32000, 44100, 48000)
            for timbre in ("flute", "organ", "erhu") for clip in example_tunes(timbre, rate=rate)]
    simple = [example_tunes(timbre)[index] for timbre in ("default", "sine", "piano")
              for index in (2, 4)]
    steady = held[1:10:2] + plain[9::12] + winds[1::12] + simple[:4:2]
    sliding = [rendered("gestures", composer.ornamented(seed), 80, timbre, gestures=True)
               for seed, timbre in enumerate(["default", "flute", "organ", "flute", "guitar"] * 3)]
    halls = [example_tunes(timbre, effect="jp.reverb~ room 1200")[index]
             for timbre in ("default", "flute", "piano") for index in (0, 3)]
    return [*sliding, *halls, *plain, *winds[:24], *mixed[:24], *held, *simple,
            *(slurred(random) for _ in range(12)),
            *(change(clip, random) for change in (with_tremolo, with_vibrato) for clip in steady),
            *(in_room(clip, random) for clip in plain[::7] + simple[::2])]
