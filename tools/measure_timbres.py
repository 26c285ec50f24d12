#!/usr/bin/python3
"""Makes the built-in timbres from recordings, with jp.analyze.

usage: measure_timbres.py AUDIO OUT [NAME...]

AUDIO has the folders notes and instruments, of <instrument>_<MIDI number>[_soft|_loud].wav. Each
timbre is written into OUT, such as examples/timbres. Without names, it makes all but those that
are kept in format 1. Run `make test-programs` first, and `make` afterwards.
"""
from __future__ import annotations

import re
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve, resample_poly

TESTS = Path(__file__).resolve().parent.parent / "tests"
sys.path[:0] = [str(TESTS), str(TESTS / "pd")]
from analyze_runs import load, serve  # noqa: E402

EDITED = "edited by N. Brosowsky for tonejs-instruments"
CC_BY = "CC-BY-3.0, https://creativecommons.org/licenses/by/3.0/"
CC0 = "CC0-1.0, https://creativecommons.org/publicdomain/zero/1.0/"
MIT = "MIT, as given in CREDITS.md"
VERSILIAN = f"Versilian Studios (VSCO-2 CE), {EDITED}"
FLUID = "Frank Wen (FluidR3)"
SONIC_PI = "menegass (Freesound, by way of Sonic Pi)"
SOFT_DB = -12  # a soft take is put this far under the loud one, whatever its microphone's gain
EVENING_MS = 250  # longer than a cycle of vibrato, so that the vibrato stays
# A hit's attack is limited to this many times the RMS of its first 300 ms, over LIMITING_MS. It can
# then be as loud as a note without clipping.
MAX_CREST, LIMITING_MS = 1.8, 8
OVERSAMPLING = 32  # enough for straight lines to join the samples

# Outside these times the bow only scratches. At the start that would leave a short note no pitch,
# and at the end a loop would repeat it.
CLEAN_MS = {"erhu_62_soft": (0, 1000), "erhu_67_soft": (0, 1350), "erhu_74_loud": (190, 2000),
            "erhu_74_soft": (600, 2000), "erhu_79_loud": (190, 2000), "violin_60": (0, 2700)}
FADE_IN_MS = 40


@dataclass
class Instrument:
    author: str
    licence: str
    is_evened: bool = False  # the takes drift in level and pitch, which a melody must not
    is_trimmed: bool = False  # the finger touches the string before the pluck, which would be late
    vibrato: str = ""  # cents, Hz and delay, where the takes have none
    hit_keys: dict[int, int] = field(default_factory=dict)  # by the number in the file's name


INSTRUMENTS = {
    "flute": Instrument(VERSILIAN, CC_BY),
    "violin": Instrument(VERSILIAN, CC_BY, is_evened=True),
    "erhu": Instrument("sfzinstruments (AliExpress Erhu)", CC0, is_evened=True,
                       vibrato="30 6.3 300"),
    "voice": Instrument("Karoryfer Samples (Hadzi-Fia)", CC0, is_evened=True),
    "shanai": Instrument(FLUID, MIT),
    "guzheng": Instrument("nanliu_music (Freesound 847157)", CC0, is_trimmed=True),
    "dulcimer": Instrument(FLUID, MIT),
    # The higher block is too brief to be as loud as the others without clipping.
    "woodblock": Instrument("Ethan Winer (MuseScore General)", MIT, hit_keys={73: 40}),
    "drum": Instrument(SONIC_PI, CC0, hit_keys={42: 40, 51: 49}),
    "cymbal": Instrument(SONIC_PI, CC0, hit_keys={52: 40, 55: 37}),
}
# Their files have no noise, and so play faster. They are made again only when they are named.
FORMAT_1 = {
    "piano": Instrument(VERSILIAN, CC_BY),
    "guitar": Instrument(f"the University of Iowa Electronic Music Studios, {EDITED}", CC_BY),
    "harp": Instrument(VERSILIAN, CC_BY),
    "lyre": Instrument("Karoryfer Samples (Cithara Barbarica)", CC0),
    "organ": Instrument(VERSILIAN, CC_BY),
}


def recordings(audio: Path, name: str) -> list[Path]:
    """Where both folders have a note, the one in instruments has the higher rate."""
    found = {path.name: path for folder in ("notes", "instruments")
             for path in (audio / folder).glob(f"{name}_*.wav")}
    if not found:
        sys.exit(f"{audio} has no {name}_*.wav")
    return [found[key] for key in sorted(found)]


def number_of(path: Path) -> int:
    return int(path.stem.split("_")[1])


def running_mean(values: np.ndarray, rate: float, ms: float = EVENING_MS) -> np.ndarray:
    window = np.hanning(round(ms * rate / 1000))
    return fftconvolve(values, window, "same") / fftconvolve(np.ones(len(values)), window, "same")


def learned(arrays: dict[str, np.ndarray], requests: list[str]) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        _, result = serve(arrays, requests + ["write new.timbre"], folder=scratch)
        if result.errors:
            sys.exit("\n".join(result.errors))
        return (Path(scratch) / "new.timbre").read_text()


def without_drift(sound: np.ndarray, rate: int) -> np.ndarray:
    """Resamples a note against the slow part of the intonation that jp.analyze finds in it."""
    text = learned({"a": sound}, [f"note a {rate}"])
    step, cents = re.findall(r"(?m)^cents (\S+) : (.*)", text)[0]
    points_per_second = 1000 / float(step)
    drift = running_mean(running_mean(np.array(cents.split(), float), points_per_second),
                         points_per_second)
    samples = np.arange(len(sound))
    speed = 2 ** (np.interp(samples * points_per_second / rate, range(len(drift)), drift) / 1200)
    positions = np.interp(samples[:int(speed.sum())], np.cumsum(speed) - speed[0], samples)
    fine = resample_poly(sound, OVERSAMPLING, 1, window=("kaiser", 9))
    return np.interp(positions * OVERSAMPLING, np.arange(len(fine)), fine)


def prepared(path: Path, instrument: Instrument) -> tuple[np.ndarray, int]:
    sound, rate = load(path)
    first, end = (ms * rate // 1000 for ms in CLEAN_MS.get(path.stem, (0, 12000)))
    sound = sound[first:end]
    if first:
        sound = sound * (np.arange(len(sound)) / (FADE_IN_MS * rate / 1000)).clip(0, 1)
    if instrument.is_trimmed:
        sound = sound[max(0, np.argmax(abs(sound) > 0.25 * abs(sound).max()) - rate // 300):]
    if instrument.is_evened:
        sound = without_drift(sound, rate)
    if instrument.hit_keys:
        power = running_mean(sound ** 2, rate, LIMITING_MS) / sound[:rate * 3 // 10].var()
        sound = sound / np.sqrt((power / MAX_CREST ** 2).clip(1))
    level = np.sqrt(running_mean(sound ** 2, rate).clip(1e-12))
    attack = EVENING_MS * rate // 2000
    level[:attack] = level[attack]
    sound = 0.1 * sound / (level if instrument.is_evened else level.max())
    return sound * 10 ** (SOFT_DB / 20 * path.stem.endswith("_soft")), rate


def measure(paths: list[Path], instrument: Instrument) -> str:
    arrays, requests = {}, []
    for path in paths:
        number = number_of(path)
        if instrument.hit_keys and number not in instrument.hit_keys:
            continue
        arrays[path.stem], rate = prepared(path, instrument)
        requests.append(f"hit {path.stem} {rate} {instrument.hit_keys[number]}"
                        if instrument.hit_keys else f"note {path.stem} {rate} {number - 20}")
    text = learned(arrays, requests)
    if instrument.vibrato:
        text = re.sub(r"(?m)^times", f"vibrato {instrument.vibrato}\ntimes", text)
    return text


def main(audio: str, out: str, *names: str) -> None:
    for name in names or INSTRUMENTS:
        instrument = {**INSTRUMENTS, **FORMAT_1}[name]
        version, body = measure(recordings(Path(audio), name), instrument).split("\n", 1)
        (Path(out) / f"{name}.timbre").write_text(
            f"{version}\n# {name}: measured with jp.analyze by tools/measure_timbres.py\n"
            f"# From recordings by {instrument.author}\n# Licence: {instrument.licence}\n{body}")


if __name__ == "__main__":
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= {*INSTRUMENTS, *FORMAT_1}:
        sys.exit(__doc__)
    main(*sys.argv[1:])
