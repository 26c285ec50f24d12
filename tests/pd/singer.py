"""A made-up singer with exact labels: formants on a wavering pitch, with consonants, scoops,
glides, vibrato, breath, and a tuning that is off and drifts."""
import numpy as np
from scipy import signal

RATE, CONTROL_RATE = 16000, 200
VOWELS = [(730, 1090, 2440), (530, 1840, 2480), (300, 2290, 3010), (570, 840, 2410),
          (320, 870, 2240)]
# Length in seconds, level of the voice, level of the hiss.
CONSONANTS = [(0.07, 0.6, 0), (0.08, 0.4, 0), (0.06, 0.2, 0), (0.07, 0, 0.03), (0.1, 0, 0.15)]
HUM = (280, 1200, 2500)


def compose(random, lowest, phrases=3):
    """Rows of onset in seconds, end, and MIDI pitch."""
    scale = lowest + np.array([0, 2, 4, 5, 7, 9, 11, 12, 14])
    beat, tuning = 60 / random.uniform(70, 115), random.uniform(-0.5, 0.5)
    notes, time, step = [], 0.5, 3
    for _ in range(phrases):
        for beats in random.choice([0.33, 0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1.5, 2], 8):
            step = np.clip(step + random.choice([0, 0, 0, 1, 1, 1, -1, -1, -1, 2, -2, 3, -3]), 0, 8)
            tuning += random.normal(0, 0.04)
            length = beats * beat * random.uniform(0.9, 1.1)
            notes.append((time, time + length, scale[step] + tuning + random.normal(0, 0.12)))
            time += length
        time += random.uniform(0.35, 0.7)
    return np.array(notes)


def wander(random, count, hz):
    values = signal.lfilter(*signal.butter(2, hz, fs=CONTROL_RATE), random.standard_normal(count))
    return values / values.std()


def smooth(values, seconds):
    window = signal.windows.hann(int(seconds * CONTROL_RATE) | 1)
    padded = np.pad(values, len(window) // 2, "edge")
    return np.convolve(padded, window / window.sum(), "valid")


def pitch_contour(random, notes, times, vibrato):
    pitch, depth = np.full(len(times), notes[0, 2]), np.zeros(len(times))
    for onset, _, midi in notes:
        age = times - onset
        scoop = random.uniform(0.5, 2) * (random.random() < 0.4)
        fading = np.exp(-np.maximum(age, 0) / random.uniform(0.03, 0.07))
        pitch = np.where(age > -0.05, midi - scoop * fading, pitch)
        depth = np.where(age > -0.05, np.clip((age - 0.12) / 0.2, 0, 1), depth)
    # The larynx follows like a damped spring, which overshoots a little.
    speed, damping = random.uniform(30, 50), random.uniform(0.5, 0.8)
    spring = signal.bilinear([speed**2], [1, 2 * damping * speed, speed**2], CONTROL_RATE)
    pitch = signal.lfilter(*spring, pitch - pitch[0]) + pitch[0]
    turns = np.cumsum(random.uniform(5, 6.5) + 0.4 * wander(random, len(times), 2)) / CONTROL_RATE
    swing = vibrato * smooth(depth, 0.06) * np.sin(2 * np.pi * turns)
    return pitch + swing + 0.11 * wander(random, len(times), 6)


def syllables(random, notes, times):
    """The voice's level, the hiss's, and three formants."""
    level, hiss = np.zeros((2, len(times)))
    formants = np.tile(np.array(HUM, float), (len(times), 1))
    last_end = last_midi = 0
    for onset, end, midi in notes:
        is_step = onset < last_end + 0.01 and abs(midi - last_midi) > 0.7
        is_slurred = is_step and random.random() < 0.3
        level[(times >= onset) & (times < end)] = random.uniform(0.7, 1)
        if not is_slurred:
            seconds, voiced, noisy = CONSONANTS[random.integers(len(CONSONANTS))]
            during = (times >= onset - seconds) & (times < onset)
            level[during], hiss[during], formants[during] = voiced, noisy, HUM
            formants[times >= onset] = VOWELS[random.integers(len(VOWELS))]
        last_end, last_midi = end, midi
    level = smooth(level, 0.05) * 10**(0.05 * wander(random, len(times), 5))
    return level, smooth(hiss, 0.03), [smooth(column, 0.07) for column in formants.T]


def sing(seed, is_female, vibrato):
    """Returns the samples, at RATE, and the notes. `vibrato` is in semitones either way."""
    random = np.random.default_rng(seed)
    notes = compose(random, random.integers(55, 63) if is_female else random.integers(43, 50))
    times = np.arange(0, notes[-1, 1] + 0.5, 1 / CONTROL_RATE)
    hz = 440 * 2**((pitch_contour(random, notes, times, vibrato) - 69) / 12)
    level, hiss, formants = syllables(random, notes, times)
    harmonics = np.arange(1, int(5000 / hz.mean()))[:, None]
    gains = 1 / harmonics**1.5 * (harmonics * hz < 0.45 * RATE)
    for formant in formants:
        ratio = harmonics * hz / (formant * (1.15 if is_female else 1))
        gains = gains / np.hypot(1 - ratio**2, ratio / 5)
    gains *= level / np.sqrt(np.sum(gains**2, axis=0))

    def at_rate(values):
        return np.interp(np.arange(0, times[-1], 1 / RATE), times, values)

    phase = 2 * np.pi * np.cumsum(at_rate(hz)) / RATE
    sound = sum(at_rate(gain) * np.sin(h * phase) for h, gain in enumerate(gains, 1))
    breath = at_rate(hiss + 0.015 * level + 0.002) * random.standard_normal(len(sound))
    return 0.3 * (sound + breath), notes
