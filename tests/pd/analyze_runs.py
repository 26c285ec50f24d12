"""Runs [jp.analyze] on sounds, and plays its timbres on [jp.synth~]."""
from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from harness import Patch, Result, read_wav, symbol


@dataclass
class Reply:
    """What one request reported, by selector."""
    reports: dict[str, list[float]] = field(default_factory=dict)
    error: str | None = None
    ms: float = 0  # when it ended


def replies(result: Result) -> list[Reply]:
    found = [Reply()]
    for ms, (selector, *atoms) in result.messages["analyze"]:
        if selector in ("done", "error"):
            found[-1].ms = ms
            found[-1].error = " ".join(atoms) if selector == "error" else None
            found.append(Reply())
        else:
            found[-1].reports[selector] = atoms
    return found[:-1]


def analyzer(patch: Patch, arrays: dict[str, Any]) -> int:
    for name, values in arrays.items():
        patch.array(name, values)
    box = patch.obj("jp.analyze")
    patch.watch("analyze", box)
    return box


def serve(arrays: dict[str, Any], requests: list[str], save: Iterable[str] = (),
          ms: float | None = None, **options: Any) -> tuple[list[Reply], Result]:
    """Sends the requests at time 0, with DSP off. Each must end, and each error be printed once."""
    patch = Patch()
    box = analyzer(patch, arrays)
    for request in requests:
        patch.at(0, box, request)
    for name in save:
        patch.save(name)
    result = patch.run(ms or 1500 * len(requests), dsp=False, errors=None, **options)
    found = replies(result)
    assert len(found) == len(requests), result.log
    assert len(result.errors) == sum(reply.error is not None for reply in found), result.log
    return found, result


def load(path: Path) -> tuple[np.ndarray, int]:
    samples, rate = read_wav(path)
    return samples.mean(axis=1), rate


def learn(recordings: list[Path], timbre: Path) -> list[Reply]:
    """Writes one timbre of these notes, and returns the reply to each."""
    sounds = {f"note{i}": load(path) for i, path in enumerate(recordings)}
    requests = [f"note {name} {rate}" for name, (_, rate) in sounds.items()]
    found, result = serve({name: samples for name, (samples, _) in sounds.items()},
                          requests + [f"write {symbol(timbre)}"])
    assert not result.errors, result.errors
    return found[:-1]


def key_of(hz: float) -> float:
    return float(49 + 12 * np.log2(hz / 440))


def play(notes: list[tuple[Path | str, float]], ms: float, rate: int,
         duration: float | None = None, volume: float = 1) -> list[np.ndarray]:
    """The first `ms` of each (timbre, key)."""
    patch = Patch()
    for timbre, key in notes:
        synth = patch.obj("jp.synth~ -voices 1")
        patch.at(0, synth, f"timbre {symbol(timbre)}, {key} {volume} {duration or ms}")
        patch.record(synth)
    return list(patch.run(ms, rate).audio.values())


def distances(pairs: list[tuple[np.ndarray, np.ndarray]], rate: int) -> list[float]:
    arrays = {f"{side}{i}": sound for i, pair in enumerate(pairs)
              for side, sound in zip("ab", pair)}
    found, _ = serve(arrays, [f"compare a{i} b{i} {rate}" for i in range(len(pairs))])
    return [reply.reports["distance"][0] for reply in found]


def copy_distances(recordings: list[Path], timbres: list[Path], hz: list[float]) -> list[float]:
    """From each recording to its timbre played at its pitch. They must have one rate."""
    sounds, rates = zip(*map(load, recordings))
    ms = 1000 * max(map(len, sounds)) / rates[0]
    copies = play(list(zip(timbres, map(key_of, hz))), ms, rates[0])
    return distances(list(zip(sounds, copies)), rates[0])
