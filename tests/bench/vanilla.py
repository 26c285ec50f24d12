"""The workloads as a careful user would patch them with Pd's own objects.

Each function adds its boxes to a canvas and returns the output.
"""
from __future__ import annotations

from functools import reduce

import numpy as np

import workloads
from harness import Canvas, Patch
from measure import RATE, Source
from workloads import (ATTACK_MS, BANK_HZ, DECAY_MS, NOTE_MS, NOTE_PERIOD_MS, RELEASE_MS, SUSTAIN,
                       Taps)

DECAY_STEP_MS = 20  # a voice draws its exponential decays in straight pieces this long
TAPS_ON_A_CANVAS = 128  # Pd loads a canvas in the square of its size; subpatches cost no DSP


def mix(canvas: Canvas, signals: list[Source]) -> Source:
    """Pd runs the newest box first, so adding in that order keeps few buffers alive."""
    return reduce(lambda total, signal: canvas.obj("+~", total, signal), reversed(signals))


def scaled(canvas: Canvas, signal: Source, gain: float) -> Source:
    return canvas.obj(f"*~ {gain:.9g}", signal)


def osc_bank(canvas: Canvas, harmonics: int, frequency: Source | None = None,
             hz: float = BANK_HZ) -> Source:
    """workloads.harmonic_bank, at `hz` or following the signal `frequency`."""
    def oscillator(h: int) -> Source:
        if frequency is None:
            return canvas.obj(f"osc~ {hz * h}")
        return canvas.obj("osc~", scaled(canvas, frequency, h))
    return mix(canvas, [scaled(canvas, oscillator(h), 1 / h) for h in range(1, harmonics + 1)])


def note_clock(canvas: Canvas) -> Source:
    """A bang for each note, from time 0."""
    return canvas.obj(f"metro {NOTE_PERIOD_MS}", canvas.obj("loadbang"))


def enveloped(canvas: Canvas, signal: Source, note: Source) -> Source:
    """The signal times workloads.envelope, which each bang from `note` starts."""
    stages = (f"1 {ATTACK_MS}", f"{SUSTAIN} {DECAY_MS} {ATTACK_MS}", f"0 {RELEASE_MS} {NOTE_MS}")
    return canvas.obj("*~", signal, canvas.obj("vline~", canvas.msg(", ".join(stages), note)))


def delread_taps(canvas: Canvas, signal: Source, taps: Taps) -> Source:
    """workloads.echoes, but that no delay is shorter than a block: Pd runs the reads first."""
    line = f"line{len(canvas.boxes)}"
    output = _reads(canvas, line, taps)
    canvas.obj(f"delwrite~ {line} {max(taps)[0] * 1000 / RATE + 2:.9g}", signal)
    return output


def _reads(canvas: Canvas, line: str, taps: Taps) -> Source:
    def group(first: int) -> Source:
        inner = Canvas()
        inner.obj("outlet~", _reads(inner, line, taps[first:first + TAPS_ON_A_CANVAS]))
        return canvas.subpatch(inner)
    if len(taps) > TAPS_ON_A_CANVAS:
        return mix(canvas, [group(first) for first in range(0, len(taps), TAPS_ON_A_CANVAS)])
    return mix(canvas, [scaled(canvas, canvas.obj(f"delread~ {line} {delay * 1000 / RATE:.9g}"),
                               gain) for delay, gain in taps])


def clone_voices(patch: Patch, count: int, harmonics: int, playing: bool = True) -> Source:
    """workloads.voices, but that an [osc~] runs on from note to note. Idle voices are off."""
    patch.files[f"voice{harmonics}.pd"] = _voice(harmonics).text()
    bus = f"bus{len(patch.boxes)}"
    output = patch.obj(f"catch~ {bus}")  # older than the voices, so it runs after them
    voices = patch.obj(f"clone voice{harmonics} {count} {bus}")
    if playing:
        notes = ", ".join(f"{voice} {workloads.voice_hz(voice):.9g}" for voice in range(count))
        patch.connect(patch.msg(notes, note_clock(patch)), voices)
    return output


def _voice(harmonics: int) -> Canvas:
    voice = Canvas()
    note = voice.obj("t b f b", voice.obj("inlet"))
    wake, hz, start = (note, 2), (note, 1), (note, 0)
    end = voice.obj(f"delay {NOTE_MS + RELEASE_MS + 2}", start)
    voice.connect(voice.msg("0", end), voice.obj("switch~", voice.msg("1", wake)))
    step = voice.obj(f"metro {DECAY_STEP_MS}", start)
    voice.connect(voice.msg("stop", end), step)
    partials = [voice.obj("*~", voice.obj("osc~", voice.obj(f"* {h}", hz)),
                          _decay(voice, h, wake, step)) for h in range(1, harmonics + 1)]
    voice.obj("throw~ $2", enveloped(voice, mix(voice, partials), start))
    return voice


def _decay(voice: Canvas, harmonic: int, restart: Source, step: Source) -> Source:
    full = voice.msg(f"{1 / harmonic:.9g}", restart)
    level = voice.obj("f", step, full)
    fall = np.exp(-workloads.decay_rate(harmonic) * DECAY_STEP_MS / 1000)
    next_level = voice.obj(f"* {fall:.9g}", level)
    voice.connect(next_level, level, 1)
    ramp = voice.obj("line~", voice.obj(f"pack 0 {DECAY_STEP_MS}", next_level))
    voice.connect(full, ramp)
    return ramp
