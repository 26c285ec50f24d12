"""Peers that are not Pd, ready for measure.race. One that is not installed is None."""
from __future__ import annotations

import ctypes
import ctypes.util
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import workloads
from harness import Result, read_wav
from measure import RATE, Check, sounds_like
from workloads import (ATTACK_MS, BANK_HZ, DECAY_MS, NOTE_MS, NOTE_PERIOD_MS, PIANO_KEYS,
                       RELEASE_MS, SUSTAIN, TAPS_MS, Taps)

SOUNDFONT = Path("/usr/share/sounds/sf2/default-GM.sf2")
MAX_TAPS_IN_AN_OPCODE = 256  # Csound limits the number of arguments

# Instrument 1 is the feed, 2 the work, 3 the output; 4 to 6 time them from inside.
ORCHESTRA = """sr = {rate}
ksmps = 64
nchnls = 2
0dbfs = 1
gaFeed init 0
gaSum init 0
giCosine ftgen 0, 0, 16384, 11, 1
instr 1
  gaFeed rand 1
endin
instr 2
{work}
endin
instr 3
  outs gaSum, gaFeed
  gaSum = 0
endin
instr 4
  clockon 1
  turnoff
endin
instr 5
  clockoff 1
  turnoff
endin
instr 6
  prints "used %f ms\\n", readclock:i(1)
endin
"""


@dataclass
class Csound:
    work: str  # the body of an instrument; p4 counts its instances from 0
    check: Check
    instances: int = 1
    period: float | None = None  # seconds from one start of the instances to the next
    fed: bool = False
    warm_up: float = 0
    copies: int = 1

    def verify(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            self._run(1, self.instances, ["-W", "-f", "-o", f"{folder}/out.wav"])
            stereo = read_wav(f"{folder}/out.wav")[0].T
        channels = stereo[:1 + self.fed, :round((self.warm_up + 1) * RATE)]
        self.check(Result(dict(enumerate(channels)), {}, [], ""))

    def cpu_seconds(self, seconds: int, empty: bool) -> float:
        log = self._run(seconds, 0 if empty else self.instances, ["-n"])
        return float(re.findall(r"used (\S+) ms", log)[0]) / 1000

    def _run(self, seconds: int, instances: int, flags: list[str]) -> str:
        end = self.warm_up + seconds
        length = self.period or end
        score = [f"i 1 0 {end}", f"i 3 0 {end}", f"i 4 {self.warm_up} 0.01",
                 f"i 5 {end} 0.01", f"i 6 {end + 0.01} 0"]
        score += [f"i 2 {start} {length} {instance}" for start in np.arange(0, end, length)
                  for instance in range(instances)]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "peer.orc").write_text(ORCHESTRA.format(rate=RATE, work=self.work))
            Path(folder, "peer.sco").write_text("\n".join(score) + "\n")
            return subprocess.run(["csound", "-d", "-m0", *flags, "peer.orc", "peer.sco"],
                                  cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                                  text=True, check=True, timeout=600).stderr


def _if_installed(peer: Csound) -> Csound | None:
    return peer if shutil.which("csound") else None


def _table(name: str, values: list[float]) -> str:
    """A table of this instance's own."""
    return f"{name} ftgentmp 0, 0, {-len(values)}, -2, {', '.join(map(str, values))}\n"


def _harmonic_tables(harmonics: int) -> str:
    numbers = list(range(1, harmonics + 1))
    return _table("iRatios", numbers) + _table("iLevels", [1 / h for h in numbers])


def adsynt_bank(harmonics: int, hz: float = BANK_HZ) -> Csound | None:
    """workloads.harmonic_bank."""
    work = (_harmonic_tables(harmonics)
            + f"gaSum adsynt 1, {hz}, giCosine, iRatios, iLevels, {harmonics}")
    check = sounds_like(lambda seconds: workloads.harmonic_bank(seconds, harmonics, hz), -35)
    return _if_installed(Csound(work, check))


def adsynt_voices(count: int, harmonics: int) -> Csound | None:
    """workloads.voices. The decays move once a block."""
    falls = [np.exp(-workloads.decay_rate(h) * 64 / RATE) for h in range(1, harmonics + 1)]
    attack, decay, hold, release = np.array(
        [ATTACK_MS, DECAY_MS, NOTE_MS - ATTACK_MS - DECAY_MS, RELEASE_MS]) / 1000
    work = (_harmonic_tables(harmonics) + _table("iFalls", falls) + f"""
        aPartials adsynt 1, {BANK_HZ} * 2 ^ (p4 / 24), giCosine, iRatios, iLevels, {harmonics}
        vmultv iLevels, iFalls, {harmonics}
        aEnvelope linseg 0, {attack}, 1, {decay}, {SUSTAIN}, {hold}, {SUSTAIN}, {release}, 0
        gaSum += aPartials * aEnvelope""")
    check = sounds_like(lambda seconds: workloads.voices(seconds, count, harmonics), -30)
    return _if_installed(Csound(work, check, count, NOTE_PERIOD_MS / 1000))


def multitap(taps: Taps) -> Csound | None:
    """workloads.echoes, of noise."""
    # multitap rounds its delays down, and is a sample early.
    pairs = [f"{(delay + 1.5) / RATE}, {gain}" for delay, gain in taps]
    groups = [", ".join(pairs[first:first + MAX_TAPS_IN_AN_OPCODE])
              for first in range(0, len(pairs), MAX_TAPS_IN_AN_OPCODE)]
    work = f"gaSum multitap gaFeed, {groups[0]}" + "".join(
        f"\naTaps multitap gaFeed, {group}\ngaSum += aTaps" for group in groups[1:])
    check = sounds_like(lambda noise: workloads.echoes(noise, taps), -100)
    return _if_installed(Csound(work, check, fed=True, warm_up=TAPS_MS / 1000))


class FluidChord:
    """workloads.PIANO_KEYS on a General MIDI program of FluidSynth, with no reverb or chorus."""
    copies = 1

    def __init__(self, library: str, program: int) -> None:
        self._fluid = fluid = ctypes.CDLL(library)
        fluid.new_fluid_settings.restype = fluid.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(fluid.new_fluid_settings())
        fluid.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(RATE))
        for effect in (b"synth.reverb.active", b"synth.chorus.active"):
            fluid.fluid_settings_setint(settings, effect, 0)
        self._synth = ctypes.c_void_p(fluid.new_fluid_synth(settings))
        fluid.fluid_synth_sfload(self._synth, bytes(SOUNDFONT), 1)
        fluid.fluid_synth_program_change(self._synth, 0, program)

    def verify(self) -> None:
        spectrum = np.abs(np.fft.rfft(self._strike()))  # a bin is 1 Hz
        assert self._fluid.fluid_synth_get_active_voice_count(self._synth) >= len(PIANO_KEYS)
        for key in PIANO_KEYS:
            hz = 440 * 2 ** ((key - 49) / 12)
            assert spectrum[int(hz * 0.99):int(hz * 1.01) + 2].max() > 10 * np.median(spectrum)

    def cpu_seconds(self, seconds: int, empty: bool) -> float:
        start = time.process_time()
        for _ in range(0 if empty else seconds):
            self._strike()
        return time.process_time() - start

    def _strike(self) -> np.ndarray:
        self._fluid.fluid_synth_all_sounds_off(self._synth, 0)
        for key in PIANO_KEYS:
            self._fluid.fluid_synth_noteon(self._synth, 0, key + 20, 100)
        left, right = np.empty((2, RATE), np.float32)
        self._fluid.fluid_synth_write_float(self._synth, RATE, left.ctypes, 0, 1,
                                            right.ctypes, 0, 1)
        return left


def fluidsynth_chord(program: int) -> FluidChord | None:
    library = ctypes.util.find_library("fluidsynth")
    return FluidChord(library, program) if library and SOUNDFONT.exists() else None
