"""Timbre files for jp.synth~, and their notes in float64."""
import numpy as np

from sound_formulas import envelope, words
from synth_playing import hz_of, partial

DAMPING = 8
TIMES = [0, 2, 6, 20, 60, 100]  # the levels are read on these at 48 kHz


def random_partials(count, seed):
    """Rows of (ratio, phase, decay, levels in dB); some hold, and some fall silent for a while."""
    random = np.random.default_rng(seed)
    levels = random.integers(50, 80, (count, len(TIMES))) * (random.random((count, 6)) > 0.4)
    levels[:, 0] = 0
    levels[count // 3:count // 2, 2:4] = 0
    return list(zip(np.float32(random.uniform(0.5, 70, count)).tolist(),
                    random.integers(-8, 8, count) / 8, random.choice([0, 40, 200], count), levels))


def timbre_text(pitches, loop=""):
    lines = ["jianpu-timbre 1"]
    for key, partials in pitches.items():
        points = TIMES[:len(partials[0][3])]
        lines += [f"pitch {key}", "level 0.5", f"damping {DAMPING}", f"times {words(points)}", loop]
        lines += [f"partial {words(row[:3])} : {words(row[3])}" for row in partials]
    return "\n".join(lines + ["end\n"])


def ringing(t, key, partials, loop=None, semitones=None):
    """Undamped. The tail is read every 32 samples, as the other levels are. `semitones` is as
    in partial."""
    knots = np.arange(0, t.max() + 1, 32 / 48)
    at = np.where(knots < 100, knots, loop + (knots - loop) % (100 - loop)) if loop else knots
    total = 0
    for ratio, phase, decay, db in partials:
        levels = np.interp(at, TIMES, np.where(np.array(db) > 0, 10 ** (np.array(db) / 20 - 5), 0))
        tail = np.exp(-np.maximum(at - 100, 0) / decay) if decay else 1
        total += np.interp(t, knots, levels * tail) * partial(t, ratio * hz_of(key), phase=phase,
                                                              semitones=semitones)
    return 0.5 * total


def damped(t, end):
    return envelope(f"times 0 0 1 {10 * DAMPING}", t, end, curve=10)
