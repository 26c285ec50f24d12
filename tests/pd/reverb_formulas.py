"""The reverb in float64, straight from its definition."""
import numpy as np
from scipy.signal import fftconvolve

DEFAULT_TAPS = [(200, 0.4), (300, 0.1), (400, 0.05)]


def reverberated(signal, taps, rate=48000, dry=1, wet=1):
    """`taps` are (ms, gain) pairs, which Pd holds in single precision."""
    ms, gains = np.array(taps, np.float32).astype(float).T
    response = np.bincount(np.floor(ms * rate / 1000 + 0.5).astype(int), gains)
    return dry * signal + wet * fftconvolve(signal, response)[:len(signal)]
