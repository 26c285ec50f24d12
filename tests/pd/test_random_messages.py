"""Seeded random messages into every object while DSP runs: no crash, hang, leak or NaN.

SEEDS=200 in the environment makes it a soak test.
"""
import os
import random

import numpy as np
import pytest

from harness import Canvas, Patch, selectors
from places import ROOT

OBJECTS = sorted(source.stem for source in (ROOT / "externals").glob("jp.*.c"))
SEEDS = range(int(os.environ.get("SEEDS", 2)))
SOUNDING = {"jp.adsr~": "1 400", "jp.harmonic~": "220", "jp.reverb~": "room 300",
            "jp.synth~": "timbre piano, 40 1 400 1, midi 64 100"}
PLAIN = "0 1 1 1 2 3 4 0.25 0.5 0.6 10 49 60 100 440 1000 8000".split()
WILD = ("-1 -0.5 1e+999 -1e+999 1e+38 -1e+38 1e-38 1e-44 1e-09 1e+09 2.147484e+09 4.294967e+09 "
        "30000 16384 65 107.5 1e+06 0.001").split()
WORDS = ("tone tone noise short spare nothing tune.jly out.jly out.mid out.timbre out.wav piano "
         "flute sine D Bb G4 C#4 permin msec steps auto gain pan amps ring timbre -bytes "
         "1=D 4=60 q1 R{ } | 曲").split()
FLAGS = ["-voices", "-stereo", "-times", "-loop"] * 3
TUNE = "4=600 R{ 1 q2 q3 135 ~ 135 } A{ g[2] 5 - - - | 3[ 1 2 3 ] x 0 } NextPart 1, - - -"


def random_message(rng, known):
    wildness = rng.choice([0, 0, 0.3, 1])
    atoms = [rng.choice(WORDS)] if rng.random() < 0.35 else []
    for _ in range(rng.choice([0, 0, 1, 1, 1, 1, 2, 2, 3, 4, 6, 70])):
        atoms.append(rng.choice(WILD + WORDS if rng.random() < wildness else PLAIN))
    return " ".join([rng.choice(known + ["list", "list", "list", "bang", "symbol"]), *atoms])


def add_material(patch, rng):
    patch.files["tune.jly"] = TUNE
    patch.array("tone", np.sin(0.2 * np.arange(4000)) * np.linspace(1, 0, 4000))
    patch.array("noise", [rng.choice([np.nan, np.inf, 1e30, 0.5, -1]) for _ in range(300)])
    patch.array("short", [1])
    patch.array("spare", [40, 0, 52])


@pytest.mark.parametrize("sanitized", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", OBJECTS)
def test_any_message(name, seed, sanitized):
    rng, known = random.Random(f"{name} {seed}"), selectors(name)
    patch = Patch()
    add_material(patch, rng)
    box = patch.obj(name, patch.obj("noise~") if name in ("jp.reverb~", "jp.record~") else None)
    if name in SOUNDING:
        patch.record(box)
    for _ in range(500):
        patch.at(round(rng.uniform(0, 1500), rng.choice([-1, 3])), box, random_message(rng, known))
    result = patch.run(2000, rng.choice([8000, 44100, 48000]), errors=None, sanitized=sanitized)
    assert result.errors and not [line for line in result.errors if not line.startswith("error")]
    assert name not in SOUNDING or np.isfinite(result.audio[0]).all()


@pytest.mark.parametrize("sanitized", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_created_deleted_and_reblocked_while_sounding(seed, sanitized):
    rng = random.Random(seed)
    patch = Patch()
    add_material(patch, rng)
    rack = Canvas()
    rack.obj("block~", rack.obj("r reblock"))
    score = rack.obj("jp.score -loop tune.jly", rack.msg("play", rack.obj("loadbang")))
    rack.obj("jp.synth~ harp", score)
    start = rack.obj("loadbang")
    for name, message in {**SOUNDING, "jp.record~": "open take.wav, start",
                          "jp.analyze": "note tone 8000",
                          "jp.transcribe": "melody tone 8000"}.items():
        box = rack.obj(name, rack.msg(message, start))
        if name in SOUNDING:
            rack.obj("outlet~", box)
    patch.files["rack.pd"] = rack.text()
    holder = Canvas()
    patch.subpatch(holder, name="holder")
    patch.record(patch.obj("catch~ sum"))
    for ms in range(0, 1200, 100):
        junk = " ".join(rng.choices(PLAIN + WILD + WORDS + FLAGS, k=rng.randrange(5)))
        wires = ", ".join(f"connect 0 {outlet} 1 0" for outlet in range(len(SOUNDING)))
        patch.at(ms, None, f"; pd-holder clear, obj 0 0 rack, obj 0 0 throw~ sum, {wires}, "
                           f"obj 0 0 {rng.choice(OBJECTS)} {junk}, loadbang")
        for delay in (rng.uniform(1, 99), rng.uniform(1, 99)):
            block = rng.choice(["1 1 1", "16 1 1", "64 1 2", "64 1 0.5", "256 1 1", "1024 4 1"])
            patch.at(ms + delay, None, f"; reblock set {block}")
    sound = patch.run(1200, errors=None, sanitized=sanitized).audio[0]
    assert np.isfinite(sound).all() and abs(sound).max() > 0.1
