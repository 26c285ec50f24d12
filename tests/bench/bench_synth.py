"""The synthesizer: jp.synth~."""
from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import outside
import racers
import workloads
from harness import Patch, Result, error_db, symbol
from kernel_sets import KERNEL_SETS
from measure import RATE, Check, Sound, race, slowest_block_ms, tick_ms, usage
from places import ROOT
from rows import Curve, Row, at_most, faster, figure, slowest_block
from sound_formulas import words
from workloads import ATTACK_MS, DECAY_MS, NOTE_MS, PIANO_KEYS, RELEASE_MS, SUSTAIN

LOW_A4 = 55.0  # under it, 320 harmonics of the highest voice are within the band
VIBRATO_HZ = 6.3
GENERAL_MIDI_PIANO, GENERAL_MIDI_VIOLIN = 0, 40


def decaying_synth(patch: Patch, count: int, harmonics: int) -> int:
    """Its notes of volume 1 are those of workloads.voices."""
    numbers = np.arange(1, harmonics + 1)
    synth = patch.obj(f"jp.synth~ -voices {count}")
    patch.at(0, synth, f"amps {words(1 / numbers)}, gain {sum(1 / numbers):.9g}, "
                       f"decays {words(1000 / workloads.decay_rate(numbers))}, "
                       f"times {ATTACK_MS} {DECAY_MS} {SUSTAIN} {RELEASE_MS}")
    return synth


def chord(keys: list[float] | range, ms: float) -> str:
    return ", ".join(f"{key} 1 {ms}" for key in keys)


def quarter_tones(count: int) -> list[float]:
    """The keys of workloads.voice_hz; after 64 they begin again."""
    return [13 + voice % 64 / 2 for voice in range(count)]


def repeat(patch: Patch, synth: int, text: str, period: float) -> int:
    patch.connect(patch.msg(text, patch.obj(f"metro {period}", patch.cue(0))), synth)
    return synth


def warped_age(seconds: np.ndarray, cents: float) -> np.ndarray:
    """The age at which a steady note has the phase of one with this vibrato."""
    ages = np.arange(RATE) / RATE
    speeds = 2 ** (cents / 1200 * np.minimum(1, ages / 0.2) * np.sin(2 * np.pi * VIBRATO_HZ * ages))
    return np.interp(workloads.note_age(seconds), ages, (np.cumsum(speeds) - speeds) / RATE)


def voices(count: int, harmonics: int, a4: float = 440, vibrato_cents: float = 0) -> Sound:
    def build(patch: Patch) -> int:
        synth = decaying_synth(patch, count, harmonics)
        patch.at(0, synth, f"a4 {a4}, vibrato {vibrato_cents} {VIBRATO_HZ} 0")
        return repeat(patch, synth, chord(quarter_tones(count), NOTE_MS), workloads.NOTE_PERIOD_MS)

    def check(result: Result) -> None:
        seconds = np.arange(0, RATE, 97) / RATE  # enough samples, and quick
        age, warped = workloads.note_age(seconds), warped_age(seconds, vibrato_cents)
        numbers = np.arange(1, harmonics + 1)[:, None]
        levels = np.exp(-workloads.decay_rate(numbers) * age) / numbers
        expected = workloads.envelope(seconds) * sum(
            (levels * np.cos(2 * np.pi * numbers * a4 * 2 ** ((key - 49) / 12) * warped)).sum(0)
            for key in quarter_tones(count))
        assert error_db(result.audio[0][::97], expected) < (-80 if vibrato_cents else -110)
    return Sound(build, check)


def is_silent(result: Result) -> None:
    assert not result.audio[0].any()


def holds_keys(start_ms: float, keys: range = PIANO_KEYS) -> Check:
    """Each key has a partial at its pitch in the half second from then."""
    def check(result: Result) -> None:
        sound = result.audio[0][round(start_ms * RATE / 1000):][:RATE // 2]
        spectrum = np.abs(np.fft.rfft(sound, RATE))  # a bin is 1 Hz
        for key in keys:
            hz = 440 * 2 ** ((key - 49) / 12)
            assert spectrum[int(hz * 0.99):int(hz * 1.01) + 2].max() > 10 * np.median(spectrum)
    return check


def bench_voices() -> Iterator[Row]:
    ours, moving, pd, csound = race(voices(64, 32), voices(64, 32, vibrato_cents=50),
                                    racers.clone_voices(64, 32), outside.adsynt_voices(64, 32))
    yield faster("64 voices of 32 decaying harmonics", ours, "clone", pd, 25)
    yield faster("64 voices of 32 decaying harmonics", ours, "Csound", csound, 10)
    yield faster("64 voices of 32 decaying harmonics, with vibrato", moving, "steady clone", pd, 15)


def bench_avx512() -> Iterator[Row]:
    work = "64 voices of 32 decaying harmonics, with AVX-512"
    if "avx512" not in KERNEL_SETS:
        yield Row(work, "not on this processor")
        return
    wide, narrow = race(*(replace(voices(64, 32), env={"JIANPU_KERNELS": name})
                          for name in ("avx512", "avx2")))
    yield faster(work, wide, "AVX2", narrow, 1.4)


def bench_idle() -> Iterator[Row]:
    """In the first 50 ms the voices take the memory for their timbre, and so are not idle."""
    ours, pd = race(Sound(lambda patch: decaying_synth(patch, 64, 32), is_silent, 16,
                          warm_up_ms=100),
                    racers.idle_clone_voices(64, 32))
    yield faster("64 idle voices", ours, "clone", pd, 5)


def race_fluidsynth(timbre: str, program: int, check: Check,
                    settings: str = "vibrato 0") -> list[float | None]:
    def build(patch: Patch) -> int:
        synth = patch.obj(f"jp.synth~ {timbre}")
        patch.at(0, synth, settings)
        return repeat(patch, synth, f"flush, {chord(PIANO_KEYS, 1000)}", 1000)
    return race(Sound(build, check), outside.fluidsynth_chord(program))


def bench_piano() -> Iterator[Row]:
    ours, fluid = race_fluidsynth("piano", GENERAL_MIDI_PIANO, holds_keys(0))
    yield faster("64 voices of piano", ours, "FluidSynth", fluid)


def bench_erhu() -> Iterator[Row]:
    def check(result: Result) -> None:
        """Vibrato blurs so many keys together, but each must add the power of a note."""
        expected = 0.12 * np.sqrt(len(PIANO_KEYS))
        assert abs(result.audio[0][RATE // 4:RATE * 3 // 4].std() / expected - 1) < 0.2

    ours, fluid = race_fluidsynth("erhu", GENERAL_MIDI_VIOLIN, check, f"vibrato 30 {VIBRATO_HZ} 0")
    yield faster("64 voices of erhu, with noise and vibrato", ours, "FluidSynth's violin", fluid, 2)


def bench_blocks() -> Iterator[Row]:
    def slowest(timbre: str | None, *cues: tuple[float, str], ms: float = 600,
                flush_to_zero: bool = True) -> float:
        def build(patch: Patch) -> int:
            synth = patch.obj(f"jp.synth~ {timbre}") if timbre else decaying_synth(patch, 64, 32)
            for time, text in (10, chord(PIANO_KEYS, ms)), *cues:
                patch.at(time, synth, text)
            return synth
        ticks = tick_ms(build, ms, holds_keys(10), flush_to_zero)
        return float(ticks[15 if cues or not flush_to_zero else 0:].max())  # from 20 ms on

    for name, timbre in ("32 harmonics", None), ("piano", "piano"):
        yield slowest_block(f"64 notes of {name} start", slowest(timbre))
        yield slowest_block(f"one of 64 notes of {name} is stolen",
                            slowest(timbre, (50, "13 1 500")))
        yield slowest_block(f"64 notes of {name} are stolen",
                            slowest(timbre, (50, chord(PIANO_KEYS, 500))))
        yield slowest_block(f"{name} decaying, flush-to-zero off",
                            slowest(timbre, ms=30000, flush_to_zero=False))
    changes = [(50 + 10 * i, f"timbre {name}, 13 1 100")
               for i, name in enumerate(["organ", "table-piano", "harp", "piano"])]
    yield slowest_block("the timbre changes under 64 notes", slowest("piano", *changes))


def bench_richest_chord() -> Iterator[Row]:
    """No built-in timbre is dearer to start. Its fundamental is faint in the lowest octave.
    A change of pitch costs most if the notes started just after a block did."""
    def slowest(start_ms: float, *cues: tuple[float, str]) -> float:
        def build(patch: Patch) -> int:
            synth = patch.obj("jp.synth~ guzheng")
            for time, text in (start_ms, chord(PIANO_KEYS, 600)), *cues:
                patch.at(time, synth, text)
            return synth
        ticks = tick_ms(build, 600, holds_keys(90 if cues else 10, PIANO_KEYS[12:]))
        return float(ticks[15 if cues else 0:].max())  # from 20 ms on

    yield slowest_block("64 notes of guzheng start", slowest(10))
    yield slowest_block("64 notes of guzheng start while 64 fade out",
                        slowest(10, (90, f"flush, {chord(PIANO_KEYS, 500)}")))
    yield slowest_block("64 notes of guzheng are given vibrato, and then bent",
                        slowest(8.1, (100, "vibrato 5 6 0"), (120, "bend 0.05")))


def bench_noisy_parts() -> Iterator[Row]:
    keys = range(30, 46)

    def build(patch: Patch) -> int:
        synth = patch.obj("jp.synth~ flute")
        patch.at(10, synth, ", ".join(f"{key} 1 600 {part}" for part, key in enumerate(keys, 1)))
        return synth
    yield slowest_block("16 parts of flute start, each with its own noise",
                        slowest_block_ms(build, 600, holds_keys(10, keys)))


def bench_loading() -> Iterator[Row]:
    path = ROOT / "examples/timbres/piano.timbre"

    def build(patch: Patch) -> int:
        synth = patch.obj("jp.synth~")
        patch.at(10, synth, f"timbre {symbol(path)}")
        patch.at(100, synth, chord(PIANO_KEYS, 500))
        return synth

    yield slowest_block(f"the timbre changes to a file of {path.stat().st_size // 1000} kB, and "
                        "64 notes start 90 ms later", slowest_block_ms(build, 700, holds_keys(100)))
    without, *sizes = (usage(lambda patch: patch.obj(box), 10, lambda result: None, runs=1).peak_mb
                       for box in ("jp.adsr~", "jp.synth~", "jp.synth~ piano"))
    for name, size in zip(("the default timbre", "piano"), sizes):
        yield figure(f"Memory of 64 idle voices of {name}", size - without, "MB")


def bench_growth() -> Iterator[Row | Curve]:
    counts = [8, 64, 640]
    costs = race(*(voices(count, 32) for count in counts), runs=3)
    peers = race(*(racers.clone_voices(count, 32) for count in counts[:2]), runs=1)
    yield Curve("voices", counts, {"jp.synth~": costs, "clone": peers})
    yield at_most("Cost of one voice among 640, relative to one among 64",
                  costs[2] / costs[1] / 10, "times", 1.5)
    few, many = race(voices(64, 32, LOW_A4), voices(64, 320, LOW_A4), runs=3)
    yield at_most("Cost of one harmonic in 64 voices of 320, relative to 64 voices of 32",
                  many / few / 10, "times", 1.5)


def bench_hour() -> Iterator[Row]:
    def build(patch: Patch) -> None:
        synth = patch.obj("jp.synth~ -voices 4")
        repeat(patch, synth, "timbre piano, 60 1 900, timbre simple-harp, 40 1 700, "
                             "amps 1 2 3, decays 80 60, midi 70 90, part 1 gain 0.5", 250)
        patch.watch("voices", (synth, 1))

    def check(result: Result) -> None:
        assert result.messages["voices"][-1].atoms[0] >= 3

    used = usage(build, 3600e3, check, start=10e3, runs=1)
    yield at_most("Growth of memory in an hour of notes and timbres", used.growth_mb, "MB", 0.5)
