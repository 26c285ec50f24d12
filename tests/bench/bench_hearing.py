"""How well jp.transcribe hears. A row says so if settings were chosen on its sounds.

The played melodies need FluidSynth and its FluidR3 sounds; they and the recordings come from
../shared.
"""
from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy import signal

import composer
import labelled_melodies as labelled
import singer
from labelled_melodies import RATE, Clip
from places import ROOT, SHARED
from rows import Row, at_least, figure
from transcribe_runs import (TUNES, errors_by_kind, f_measure, hits, marks, render, same_music,
                             transcribe)

REPORTING_SEEDS = range(5000, 5100)  # of made-up tunes; no setting was chosen by these
SOUNDS = [("default", ""), ("sine", ""), ("simple-piano", ""), ("simple-organ", ""), ("piano", ""),
          ("guitar", ""), ("harp", ""), ("flute", ""), ("organ", ""), ("erhu", ""),
          ("default", "jp.reverb~")]


def count(work: str, outcomes: list[bool]) -> Row:
    return Row(work, f"{sum(outcomes)} of {len(outcomes)}")


def pairs_of(clips: list[Clip]) -> list[tuple[np.ndarray, np.ndarray]]:
    return [(transcribe(clip.sound, RATE).notes, clip.labels) for clip in clips]


def bench_played() -> Iterator[Row]:
    if not (SHARED.exists() and shutil.which("fluidsynth")):
        yield Row("Played melodies", "skipped")
        return
    pairs, tempi, tonics = [], [], []
    for band, instruments in labelled.BANDS.items():
        clips = labelled.played("reporting", band)
        for clip in clips:
            found = transcribe(clip.sound, RATE)
            pairs.append((found.notes, clip.labels))
            tempi.append(abs(found.tempo / clip.bpm - 1) < 0.04)
            tonics.append(found.tonic == clip.tonic)
        names, size = ", ".join(name for name, *_ in instruments), len(clips)
        yield figure(f"Played on {names}: notes", f_measure(pairs[-size:]), "F")
        yield count(f"Played on {names}: tonic", tonics[-size:])
    yield at_least("All played melodies: notes", f_measure(pairs), "F", 0.95)
    yield count("All played melodies: tempo within 4%", tempi)
    yield count("All played melodies: tonic", tonics)
    random, flutes = np.random.default_rng(2), labelled.played("reporting", "plain")[9::12]
    clips = flutes + labelled.played("reporting", "winds")[::4]
    for change in (labelled.with_tremolo, labelled.with_vibrato, labelled.in_room):
        yield figure(f"Played on winds, {change.__name__.replace('_', ' ')}",
                     f_measure(pairs_of([change(clip, random) for clip in clips])), "F")


def bench_sung() -> Iterator[Row]:
    if not SHARED.exists():
        yield Row("Singers", "skipped")
        return
    pairs = pairs_of(labelled.sung("reporting"))
    yield at_least("SSVD, reporting part", f_measure(pairs), "F", 0.8)
    kinds = sum((errors_by_kind(*pair) for pair in pairs), Counter())
    yield Row(f"Its errors, in {sum(len(labels) for _, labels in pairs)} notes",
              ", ".join(f"{number} {kind}" for kind, number in kinds.most_common()))
    yield figure("SSVD, tuning part (tuned on)", f_measure(pairs_of(labelled.sung("tuning"))), "F")
    songs = [Clip("", *singer.sing(100 + index, index % 2, vibrato))
             for index, vibrato in enumerate(np.repeat([0.1, 0.3, 0.55, 0.9] * 2, 2))]
    yield figure("Made-up singers", f_measure(pairs_of(songs)), "F")


def bench_recorded() -> Iterator[Row]:
    if not SHARED.exists():
        yield Row("Recordings", "skipped")
        return
    clip = labelled.read_clip(SHARED / "audio/melodies/vocadito_1.wav")
    second = np.loadtxt(SHARED / "audio/melodies/vocadito_1.annotator2.tsv")
    random = np.random.default_rng(2)
    hiss = signal.lfilter([1], [1, -0.8], random.standard_normal(len(clip.sound)))
    noisy = clip.sound + hiss * clip.sound.std() / hiss.std() / 5.6
    for name, version in {"": clip, " by its second annotator": Clip("", clip.sound, second),
                          " in noise 15 dB down": Clip("", noisy, clip.labels),
                          " in a room": labelled.in_room(clip, random)}.items():
        yield figure(f"vocadito_1{name} (tuned on)", f_measure(pairs_of([version])), "F")
    guitar = pairs_of([labelled.read_clip(SHARED / "audio/guitar/fmt.wav")])[0]
    yield at_least("fmt.wav, of 22 labelled (tuned on)", hits(*guitar), "notes", 17)


def bench_metres() -> Iterator[Row]:
    tunes = [(tune, transcribe(sound, RATE))
             for tune, sound in composer.played_tunes(REPORTING_SEEDS)]
    for metre in composer.METRES:
        yield count(f"Made-up tunes in {metre}: metre",
                    [found.metre == metre for tune, found in tunes if tune.metre == metre])
    yield at_least("Made-up tunes: metre",
                   100 * np.mean([found.metre == tune.metre for tune, found in tunes]), "%", 80)
    yield count("Made-up tunes: tonic", [found.tonic == tune.tonic for tune, found in tunes])


def bench_marks() -> Iterator[Row]:
    meant, found = Counter(), Counter()
    for seed in REPORTING_SEEDS[:20]:
        score = composer.ornamented(seed)
        sound, _ = render(score, composer.TIMBRES[seed % len(composer.TIMBRES)], gestures=True)
        for counter, text in ((meant, score), (found, transcribe(sound, RATE, "tonic D").text)):
            counter.update((seed, mark) for mark in marks(text))
    yield Row("Slides, glissandos and vibratos", f"{(meant & found).total()} of {meant.total()}, "
              f"and {(found - meant).total()} false")


def bench_round_trips() -> Iterator[Row]:
    for timbre, effect in SOUNDS:
        tunes = [render(ROOT / f"examples/scores/{name}.jly", timbre, effect) for name in TUNES]
        yield count(f"Example tunes that come back exactly (tuned on): {timbre} {effect}",
                    [same_music(transcribe(sound, RATE).written, meant) for sound, meant in tunes])
