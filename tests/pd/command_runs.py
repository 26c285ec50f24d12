"""A tune for the tests of the command, and the pitch in what it renders."""
import numpy as np

from harness import read_wav

TUNE = "1=C 4/4 4=120 6 0 1' 3'"  # 440, 523.25 and 659.26 Hz at 0, 1 and 1.5 s


def sound(path):
    samples, rate = read_wav(path)
    return samples[:, 0], rate


def pitch(samples, rate, start, end):
    """The strongest frequency between two times."""
    piece = samples[round(start * rate):round(end * rate)]
    return np.argmax(abs(np.fft.rfft(piece * np.hanning(len(piece)), 1 << 20))) * rate / (1 << 20)
