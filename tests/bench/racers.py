"""The vanilla patches, each with its check, ready for measure.race."""
from __future__ import annotations

import numpy as np

import vanilla
import workloads
from harness import Result, error_db
from measure import RATE, Sound, sounds_like
from workloads import BANK_HZ, NOTE_PERIOD_MS, TAPS_MS, Taps


def osc_bank(harmonics: int, copies: int = 1, hz: float = BANK_HZ) -> Sound:
    check = sounds_like(lambda seconds: workloads.harmonic_bank(seconds, harmonics, hz), -40)
    return Sound(lambda patch: vanilla.osc_bank(patch, harmonics, hz=hz), check, copies)


def moving_osc_bank(harmonics: int, feed: str, copies: int = 1) -> Sound:
    """`feed` is the text of a box that gives the frequency."""
    def formula(hz: np.ndarray) -> np.ndarray:
        return workloads.harmonic_bank((np.cumsum(hz) - hz) / RATE, harmonics, 1)
    return Sound(lambda patch, hz: vanilla.osc_bank(patch, harmonics, hz),
                 sounds_like(formula, -40), copies, feed)


def vline_envelope(copies: int = 100) -> Sound:
    """Its input is 1."""
    check = sounds_like(lambda ones: workloads.envelope(np.arange(len(ones)) / RATE), -50)
    return Sound(lambda patch, one: vanilla.enveloped(patch, one, vanilla.note_clock(patch)),
                 check, copies, "sig~ 1")


def delread_taps(taps: Taps, copies: int = 1) -> Sound:
    """Its input is noise."""
    played = [(max(delay, 64), gain) for delay, gain in taps]
    return Sound(lambda patch, noise: vanilla.delread_taps(patch, noise, taps),
                 sounds_like(lambda noise: workloads.echoes(noise, played), -100),
                 copies, "noise~", TAPS_MS)


def clone_voices(count: int, harmonics: int) -> Sound:
    def check(result: Result) -> None:
        first_note = result.audio[0][:NOTE_PERIOD_MS * RATE // 1000]
        expected = workloads.voices(np.arange(len(first_note)) / RATE, count, harmonics)
        assert error_db(first_note, expected) < -30
    return Sound(lambda patch: vanilla.clone_voices(patch, count, harmonics), check)


def idle_clone_voices(count: int, harmonics: int, copies: int = 1) -> Sound:
    def check(result: Result) -> None:
        assert not result.audio[0].any()
    return Sound(lambda patch: vanilla.clone_voices(patch, count, harmonics, False), check, copies)
