"""Builds MIDI files for tests, byte by byte."""
import struct

DIVISION = 480


def number(value):
    groups = [value & 127]
    while value := value >> 7:
        groups.append(value & 127 | 128)
    return bytes(reversed(groups))


def chunk(name, data):
    return name + struct.pack(">I", len(data)) + data


def meta(beat, kind, data):
    return [(beat, bytes([0xff, kind]) + number(len(data)) + bytes(data))]


def message(beat, *data):
    return [(beat, bytes(data))]


def note(beat, beats, pitch, channel=0, velocity=90):
    return (message(beat, 0x90 | channel, pitch, velocity)
            + message(beat + beats, 0x80 | channel, pitch, 0))


def tune(pitches, start=0, step=1, gate=1, channel=0):
    return [event for index, pitch in enumerate(pitches)
            for event in note(start + index * step, step * gate, pitch, channel)]


def tempo(beat, bpm):
    return meta(beat, 0x51, round(6e7 / bpm).to_bytes(3, "big"))


def metre(beat, count, unit):
    return meta(beat, 0x58, [count, unit.bit_length() - 1, 24, 8])


def signature(beat, sharps, minor=False):
    return meta(beat, 0x59, [sharps % 256, minor])


def track(events):
    """`events` is a list of (beat, bytes), or the bytes of the track."""
    if isinstance(events, bytes):
        return chunk(b"MTrk", events)
    data, now = bytearray(), 0
    for tick, event in sorted(((round(beat * DIVISION), event) for beat, event in events),
                              key=lambda timed: timed[0]):
        data += number(tick - now) + event
        now = tick
    return chunk(b"MTrk", bytes(data) + b"\0\xff\x2f\0")


def midi(*tracks, kind=1, division=DIVISION):
    return (chunk(b"MThd", struct.pack(">HHH", kind, len(tracks), division))
            + b"".join(map(track, tracks)))
