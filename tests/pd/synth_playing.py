"""Plays jp.synth~, and gives its notes in float64."""
import numpy as np

from harness import Patch, error_db
from sound_formulas import DEFAULT_AMPLITUDES, DEFAULT_SHAPE, envelope, note_times

RATE = 48000


def play(ms, *cues, box="", files=None, rate=RATE, **options):
    """A cue is (ms, message) or (ms, message, inlet). result.messages["voices"] is the count."""
    patch = Patch()
    patch.files.update(files or {})
    synth, channels = patch.obj(f"jp.synth~ {box}"), 1 + ("-stereo" in box)
    channels *= int(box.split("-parts")[1].split()[0]) if "-parts" in box else 1
    for time, *message in cues:
        patch.at(time, synth, *message)
    for channel in range(channels):
        patch.record((synth, channel))
    patch.watch("voices", (synth, channels))
    return patch.run(ms, rate, **options)


def counts(result):
    return [message.atoms[0] for message in result.messages["voices"]]


def hz_of(key, a4=440):
    return a4 * 2 ** ((key - 49) / 12)


def partial(t, hz, rate=RATE, phase=0, semitones=None):
    """`t` is ms. `semitones` holds an offset for each sample."""
    if semitones is not None:
        speed = 2 ** (semitones / 12)
        steps = speed * (t >= 0) * 1000 / rate
        t, hz = (np.cumsum(steps) - steps) / speed, hz * speed
    return np.clip((0.5 - hz / rate) / 0.05, 0, 1) * np.cos(2 * np.pi * (hz * t / 1000 + phase))


def harmonics(t, hz, amplitudes=DEFAULT_AMPLITUDES, decays=(), rate=RATE, semitones=None):
    decays = [*decays, *[0] * len(amplitudes)]
    return sum(level * partial(t, h * hz, rate, 0, semitones)
               * (np.exp(-abs(t) / decay) if decay else 1)
               for h, (level, decay) in enumerate(zip(amplitudes, decays), 1)
               ) / np.abs(amplitudes).sum()


def times(ms, onset=0, rate=RATE):
    return note_times(round(ms * rate / 1000), onset, rate)


def note(ms, onset, key, volume, duration, amplitudes=DEFAULT_AMPLITUDES, shape=DEFAULT_SHAPE,
         decays=(), rate=RATE, a4=440, **settings):
    """`ms` of output that hold one note."""
    t = times(ms, onset, rate)
    return (volume * envelope(shape, t, duration, **settings)
            * harmonics(t, hz_of(key, a4), amplitudes, decays, rate))


def sine(ms, onset, key, volume, duration):
    return note(ms, onset, key, volume, duration, [1], "flat")


def assert_is(actual, expected, db=-110):
    assert error_db(actual, expected) < db
