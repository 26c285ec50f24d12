"""The oscillator and the envelopes in float64, straight from their definitions."""
import numpy as np

DEFAULT_AMPLITUDES = [1, 0.8, 0.6, 0.4, 0.2]
DEFAULT_SHAPE = "ratios 0.05 0.1 0.6 0.25 0.6 0.4"


def words(values):
    return " ".join(f"{value:.9g}" for value in values)


def harmonic_sum(amplitudes, hz, rate, normalize=True, phase=0):
    """`hz` holds a frequency for each sample."""
    hz = np.asarray(hz, float)
    phases = phase + (np.cumsum(hz) - hz) / rate
    total = sum(level * np.clip((0.5 - h * np.abs(hz) / rate) / 0.05, 0, 1)
                * np.cos(2 * np.pi * h * phases) for h, level in enumerate(amplitudes, 1) if level)
    return total / (np.sum(np.abs(amplitudes)) if normalize else 1)


def note_times(count, onset, rate):
    """The ms of each sample from the one nearest to `onset`."""
    return (np.arange(count) - round(onset * rate / 1000)) * 1000 / rate


def stages(t, corners, levels, curve=0):
    """Lines through the corners, those that fall bent by `curve`; 0 outside them."""
    result = np.zeros_like(t)
    for start, end, first, last in zip(corners, corners[1:], levels, levels[1:]):
        inside = (start <= t) & (t < end)
        x = (t[inside] - start) / (end - start)
        bent = curve and last < first
        left = (np.exp(-curve * x) - np.exp(-curve)) / (1 - np.exp(-curve)) if bent else 1 - x
        result[inside] = last + (first - last) * left
    return result


def ring(t, tau, power=0):
    return (t / (power * tau))**power * np.exp(power - t / tau) if power else np.exp(-t / tau)


FORMULAS = {
    "flat": lambda t, u: np.ones_like(t),
    "line": lambda t, u, end=0: 1 - (1 - end) * u,
    "square": lambda t, u, end=0: end + (1 - end) * (1 - u)**2,
    "exp": lambda t, u, k: np.exp(-k * u),
    "ring": lambda t, u, *values: ring(t, *values),
}


def envelope(shape, t, duration, curve=0, edge=3):
    """One note of volume 1. `shape` is the text of a shape message, and `t` is ms."""
    name, *values = shape.split()
    values = [float(value) for value in values]
    if name == "ratios":
        corners = np.cumsum([0, *values[:4]]) / sum(values[:4]) * duration
        return stages(t, corners, [0, 1, *values[4:], 0], curve)
    if name == "times":
        attack, decay, sustain, release = values
        held = ([0, attack, attack + decay, 1e12], [0, 1, sustain, sustain], curve)
        last = stages(np.array([float(duration)]), *held)[0]
        return (stages(t, *held) * (t < duration)
                + stages(t, [duration, duration + release], [last, 0], curve))
    edge, inside = min(edge, duration / 2), np.clip(t, 0, duration)
    fades = stages(t, [0, edge, duration - edge, duration], [0, 1, 1, 0])
    return fades * FORMULAS[name](inside, inside / duration, *values)


def slide(t, *points):
    """Semitones. `points` are the values of the word: ms, semitones, ms, semitones..."""
    result = np.full_like(t, points[1])
    for start, first, end, last in zip(*(points[i::2] for i in range(4))):
        share = np.clip((t - start) / (end - start), 0, 1) if end > start else t >= end
        result += (last - first) * (1 - np.cos(np.pi * share)) / 2
    return result


def vibrato(t, cents, hz, delay):
    """Semitones."""
    u = np.maximum(t - delay, 0)
    return cents / 100 * np.minimum(1, u / 200) * np.sin(2 * np.pi * hz * u / 1000)


def largest_step(signal):
    return np.abs(np.diff(signal)).max()
