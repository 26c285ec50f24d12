"""Notes made from formulas, so that every property that the analyser reports is known."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np

AMPS = (1, 0.6, 0.8, 0.3, 0.2, 0.1)
DECAYS = (900, 700, 500, 400, 300, 200)


def seconds(ms: float, rate: float) -> np.ndarray:
    return np.arange(round(ms * rate / 1000)) / rate


def tone(hz: float, ms: float, rate: float, amps: Sequence[float] = AMPS,
         decays: Sequence[float] = (), stretch: float = 0) -> np.ndarray:
    """The first partial is at `hz`. Decays are time constants in ms; without them it is held."""
    time = seconds(ms, rate)
    sound = np.zeros_like(time)
    for k, amp in enumerate(amps, 1):
        partial_hz = k * hz * np.sqrt((1 + stretch * k * k) / (1 + stretch))
        if partial_hz < 0.45 * rate:
            fall = np.exp(-1000 * time / decays[k - 1]) if len(decays) else 1
            sound += 0.2 * amp * fall * np.cos(2 * np.pi * partial_hz * time + k * k)
    return sound * np.minimum(1, time / 0.002)


def plucked(hz: float, ms: float, rate: float) -> np.ndarray:
    return tone(hz, ms, rate, AMPS, DECAYS)


def noise(count: int, rms: float, seed: int = 1) -> np.ndarray:
    return np.random.default_rng(seed).normal(0, rms, count)


def level_db(sound: np.ndarray, rate: float, from_ms: float, to_ms: float) -> float:
    part = sound[round(from_ms * rate / 1000):round(to_ms * rate / 1000)]
    return float(10 * np.log10(np.mean(part**2) + 1e-30))


def amplitude(sound: np.ndarray, rate: float, hz: float) -> float:
    window = np.hanning(len(sound))
    turning = np.exp(-2j * np.pi * hz * np.arange(len(sound)) / rate)
    return float(2 * abs(np.sum(sound * window * turning)) / window.sum())


def cents(hz: float, expected: float) -> float:
    return float(1200 * np.log2(hz / expected))
