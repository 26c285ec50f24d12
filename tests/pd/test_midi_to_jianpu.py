"""The jianpu text of MIDI files: key, pickup, lengths, voices, and playing off the grid."""
import itertools
import random
import re

import pytest

from midi_files import metre, midi, note, signature, tempo, tune
from score_files import read_all, read_one

TWINKLE = [0, 0, 7, 7, 9, 9, 7, 7, 5, 5, 4, 4, 2, 2, 0, 0]


def twinkle(tonic, start=0, times=1):
    return tune([tonic + step for step in TWINKLE * times], start)


def plain(reading):
    """The text on one line, without dynamics."""
    return " ".join(re.sub(r"\\\w+|OctavesAfter", "", reading.written.decode()).split())


PAGES = {
    "a key from the notes": (twinkle(62), "1=D 4/4 4=120 1 1 5 5 | 6 6 5 5 | 4 4 3 3 | 2 2 1 1 |"),
    "a false C major": (signature(0, 0) + twinkle(63), "1=Eb 4/4"),
    "a false signature": (signature(0, -4) + twinkle(62), "1=D 4/4"),
    "a signature that could be true": (signature(0, -1) + twinkle(60), "1=F 4/4"),
    "a minor signature": (signature(0, 1, True) + twinkle(55), "6=E 4/4"),
    "an unmarked change of key": (twinkle(60, 0, 4) + twinkle(61, 64, 4), "1 1 | 1=Db 1 1 5 5"),
    "a pickup after silence": (metre(0, 3, 4) + tune([55, 60, 64, 67, 65, 60], 5),
                               "1=C 3/4,4 4=120 5, | 1 3 5 | 4 1"),
    "a short first bar": (metre(0, 1, 4) + metre(1, 3, 4) + tune([55, 60, 64, 67, 65, 60]),
                          "1=C 3/4,4 4=120 5, | 1 3 5 | 4 1"),
    "an early entry": (tune([60, 64, 60], 1), "4/4 4=120 0 1 3 1 |"),
    "a change of metre": (metre(4, 3, 4) + tune([60] * 7), "1 1 1 1 | 3/4 1 1 1 |"),
    "a sequencer's gaps": (tune([60, 62], gate=0.8) + note(2, 0.47, 64) + note(3, 0.9, 60),
                           "1 2 q3 q0 1 |"),
    "overlapping legato": (tune([60, 62, 64, 60], gate=1.1), "4=120 1 2 3 1 |"),
    "triplets": (tune([60, 62, 64] * 2, step=1 / 3, gate=0.9) + note(2, 1.9, 60),
                 "3[ q1 q2 q3 ] 3[ q1 q2 q3 ] 1 - |"),
    "two voices": (tune([64, 65, 67, 64]) + note(0, 4, 60), "3 4 5 3 | NextPart 1=C 4/4 1 - - - |"),
    "drums": (tune([36, 38, 36, 38], gate=0.1, channel=9) + note(0, 0.1, 42, 9), "x x x x |"),
    "rubato": ([event for beat in range(16) for event in tempo(beat, 99 + beat % 2 * 2)]
               + twinkle(60), "4=100 1 1 5 5 | 6 6 5 5 | 4 4 3 3 | 2 2 1 1 |"),
}


@pytest.fixture(scope="module")
def pages():
    return dict(zip(PAGES, read_all([midi(events) for events, _ in PAGES.values()], write="jly")))


@pytest.mark.parametrize("name", PAGES)
def test_page(pages, name):
    assert PAGES[name][1] in plain(pages[name])


def written_tune(rng, count):
    """(start, beats, pitch) for 16 bars of a tune over a bass note in each."""
    figures = [[1], [1], [0.5, 0.5], [0.5, 0.5], [0.75, 0.25], [0.5, 0.25, 0.25]]
    lengths = [length for _ in range(16) for figure in [[1], *rng.choices(figures, k=count - 1)]
               for length in figure]
    starts = itertools.accumulate(lengths, initial=0)
    pitches = itertools.cycle([72, 76, 74, 79, 77, 81, 79])
    return [*zip(starts, lengths, pitches), *((bar * count, count, 48) for bar in range(16))]


def played(rng, notes, stretch, drift):
    """Onsets stray by 12 ms, and the tempo sways by the share `drift` either way."""
    def warp(beat):
        return 1.3 * (stretch != 1) + stretch * (beat + drift * (8 - abs(beat % 16 - 8)))
    return midi([event for start, beats, pitch in notes for event in note(
        max(0, warp(start) + rng.gauss(0, 0.024)), beats * stretch * rng.uniform(0.75, 1.05), pitch,
        velocity=rng.randint(60, 80))])


@pytest.mark.parametrize("count, stretch, drift", [(4, 1, 0), (4, 1.23, 0.05), (3, 1.11, 0.05)],
                         ids=["to a click", "freely in four", "freely in three"])
def test_playing_is_written_as_it_was_meant(count, stretch, drift):
    rng = random.Random(count)
    tunes = [written_tune(rng, count) for _ in range(10)]
    written = read_all([played(rng, notes, stretch, drift) for notes in tunes], write="jly")
    for notes, page, copy in zip(tunes, written, read_all([each.written for each in written])):
        found = {(start, beats, key + 20) for _, start, beats, key, _ in copy.events}
        assert len(found & set(notes)) >= 0.9 * len(notes), plain(page)
        assert f"1=C {count}/4" in plain(page) and plain(page).count("NextPart") == 1
        assert page.written.count(b"\\") <= 4


def test_writing_leaves_the_performance_as_it_was_played():
    reading = read_one(midi(note(0.05, 0.9, 60) + tune([62, 64, 60], 1)), write="jly")
    assert reading.events[0][1:3] == pytest.approx((0.05, 0.9))
    assert "1 2 3 1 |" in plain(reading) and "1 of the notes moved" in reading.warnings[0][2]
