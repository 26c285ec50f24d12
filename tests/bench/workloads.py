"""The sounds that ours and its peers are timed on, as figures and as formulas of seconds."""
from __future__ import annotations

import random

import numpy as np
from scipy.signal import fftconvolve

from measure import RATE

BANK_HZ = 55.0
ATTACK_MS, DECAY_MS, SUSTAIN, RELEASE_MS = 10, 100, 0.6, 100
NOTE_MS, NOTE_PERIOD_MS = 395, 500  # a note is held that long, and starts that often
TAPS_MS = 2000
PIANO_KEYS = range(13, 77)  # 64 of them, struck together once a second and held

Taps = list[tuple[int, float]]  # (delay in samples, gain)


def harmonic_bank(seconds: np.ndarray, harmonics: int, hz: float = BANK_HZ) -> np.ndarray:
    """Harmonic h has amplitude 1 / h."""
    return sum(np.cos(2 * np.pi * h * hz * seconds) / h for h in range(1, harmonics + 1))


def note_age(seconds: np.ndarray) -> np.ndarray:
    return np.round(seconds * RATE) % (NOTE_PERIOD_MS * RATE // 1000) / RATE


def envelope(seconds: np.ndarray) -> np.ndarray:
    corners = [0, ATTACK_MS, ATTACK_MS + DECAY_MS, NOTE_MS, NOTE_MS + RELEASE_MS]
    return np.interp(note_age(seconds) * 1000, corners, [0, 1, SUSTAIN, SUSTAIN, 0])


def voice_hz(voice: int) -> float:
    """The voices lie a quarter tone apart."""
    return BANK_HZ * 2 ** (voice / 24)


def decay_rate(harmonic: int) -> float:
    """A voice's harmonic falls as exp(-decay_rate * seconds)."""
    return 1 + harmonic / 2


def voices(seconds: np.ndarray, count: int, harmonics: int) -> np.ndarray:
    """All start together, each note from phase 0."""
    age = note_age(seconds)
    return envelope(seconds) * sum(
        np.exp(-decay_rate(h) * age) / h
        * sum(np.cos(2 * np.pi * h * voice_hz(voice) * age) for voice in range(count))
        for h in range(1, harmonics + 1))


def scattered_taps(count: int, ms: float = TAPS_MS, seed: int = 1) -> Taps:
    """Random delays, the last at `ms`, with random signs and gains that fall by 26 dB."""
    draw, longest = random.Random(seed), round(ms * RATE / 1000)
    delays = [*sorted(draw.sample(range(1, longest), count - 1)), longest]
    gains = np.exp(-3 * np.array(delays) / longest) / np.sqrt(count)
    return [(delay, draw.choice((-1, 1)) * gain) for delay, gain in zip(delays, gains.tolist())]


def echoes(signal: np.ndarray, taps: Taps) -> np.ndarray:
    delays, gains = zip(*taps)
    return fftconvolve(signal, np.bincount(delays, gains))[:len(signal)]
