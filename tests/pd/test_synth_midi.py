"""The MIDI inlet of jp.synth~, the flag -parts, and the instruments of notes."""
import numpy as np
import pytest

from harness import Patch
from synth_playing import assert_is, counts, note, play

ON, OFF = [0x90, 69, 127], [0x80, 69, 64]
SHAPE = "times 10 20 0.5 30"


def stream(ms, *data):
    return ms, ", ".join(map(str, data)), 1


def control(*pairs, channel=1):
    return [0xAF + channel, *pairs]


@pytest.mark.parametrize("cues, messages", [
    pytest.param([(0, "69 127 2", 1), (99, "69 0", 1), (150, "69 0 2", 1)],
                 [(0, "midi 69 127 2"), (150, "midi 69 0 2")], id="lists"),
    pytest.param([stream(0, 5, 0x90, 69, 0xF8, 100, 72, 0xFE, 90), stream(100, 69, 0),
                  stream(120, 0xF0, 72, 0, 0xF7, 72, 0, 0xD0, 72, 0, 0xA0, 72, 0, 0x90, 72),
                  stream(150, 0x80, 72, 9)],
                 [(0, "midi 69 100, midi 72 90"), (100, "midi 69 0"), (150, "midi 72 0")],
                 id="running status, and bytes to skip"),
    pytest.param([stream(0, *ON), stream(50, 0xE0, 0, 96, 0xE1, 0, 0), stream(120, 0xE0, 0, 0)],
                 [(0, "midi 69 127"), (50, "bend 1"), (120, "bend -2")], id="wheel"),
    pytest.param([stream(0, *control(101, 0, 100, 0, 6, 12, 38, 50, 99, 1, 6, 3), *ON),
                  stream(50, *control(101, 0, 100, 1, 6, 5), 0xE0, 0, 0)],
                 [(0, "midi 69 127"), (50, "bend -12.5")], id="range"),
    pytest.param([stream(0, *ON), stream(50, *control(1, 127))],
                 [(0, "midi 69 127"), (50, "vibrato 50")], id="modulation"),
    pytest.param([(0, "gain 2"), stream(0, *control(7, 100), *ON), stream(50, *control(11, 30))],
                 [(0, f"gain {200 / 127}, midi 69 127"), (50, f"gain {6000 / 127 ** 2}")],
                 id="volume and expression"),
    pytest.param([stream(0, *control(10, 0), *ON), stream(50, *control(10, 64)),
                  stream(100, *control(10, 127))],
                 [(0, "pan -1, midi 69 127"), (50, "pan 0"), (100, "pan 1")], id="pan"),
    pytest.param([stream(0, *control(64, 64), *ON), stream(50, *OFF), stream(99, *control(64, 63))],
                 [(0, "midi 69 127"), (99, "midi 69 0")], id="pedal"),
    pytest.param([stream(0, *ON, 0x91, 60, 127), stream(50, *control(120, 0, channel=2))],
                 [(0, "midi 69 127, midi 60 127 2"), (50, "part 2 flush")], id="all sound off"),
    pytest.param([stream(0, *ON, 60, 127), stream(50, *control(123, 0))],
                 [(0, "midi 69 127, midi 60 127"), (50, "midi 69 0, midi 60 0")],
                 id="all notes off"),
    pytest.param([stream(0, *control(1, 99, 11, 9, 64, 127), 0xE0, 0, 0),
                  stream(10, *control(121, 0)), stream(50, *ON), stream(150, *OFF)],
                 [(50, "midi 69 127"), (150, "midi 69 0")], id="reset"),
    pytest.param([stream(0, 0xC1, 73, 0x91, 69, 127, 0x90, 60, 127)],
                 [(0, "part 2 timbre flute, midi 69 127 2, midi 60 127")], id="program"),
])
def test_midi_plays_as_the_messages_do(cues, messages):
    actual, expected = (play(300, (0, SHAPE), *each, box="-stereo") for each in (cues, messages))
    for channel in range(2):
        assert_is(actual.audio[channel], expected.audio[channel])


def test_random_bytes_leave_no_hung_note():
    random = np.random.default_rng(1)
    data = np.where(random.random(3000) < 0.25, 128, 0) + random.integers(0, 128, 3000)
    quiet = [byte for channel in range(1, 17) for byte in control(121, 0, 123, 0, channel=channel)]
    result = play(6000, (0, "part 1 mono 1, part 2 mono 1"),
                  *[stream(i, *row) for i, row in enumerate(data.reshape(100, -1))],
                  stream(100, *quiet), sanitized=True)
    assert max(counts(result)) > 10 and counts(result)[-1] == 0
    assert np.isfinite(result.audio[0]).all()


@pytest.mark.parametrize("text, inlet, advice", [
    ("60 100 1", 0, "right inlet"), ("60 2 16", 0, "right inlet"), ("120 100 40", 0, "right inlet"),
    ("60 100", 0, "right inlet"), ("49 0.5 100 1", 1, "left inlet"), ("gain 1", 1, "left inlet"),
    ("bang", 1, "left inlet"), ("256", 1, "0 to 255"), ("60 128", 1, "velocity"),
])
def test_a_wrong_connection_is_quiet_and_says_what_to_do(text, inlet, advice):
    result = play(50, (0, text, inlet), errors=1)
    assert advice in result.errors[0] and not result.audio[0].any()


@pytest.mark.parametrize("values", [(49, 2, 30), (49, 10, 60),
                                    (49, 100, 80), (49, 0.5, 10), (49, 1, 10)])
def test_a_loud_or_short_note_still_plays(values):
    assert_is(play(100, (0, " ".join(map(str, values)))).audio[0], note(100, 0, *values))


def test_a_score_plays_from_its_midi_outlet_only_at_the_right_inlet():
    patch = Patch()
    patch.files["tune.jly"] = "4=600 1 2 3"
    score = patch.obj("jp.score tune.jly")
    patch.at(0, score, "play")
    patch.record(patch.obj("jp.synth~", (score, 1)))
    patch.record(patch.obj("jp.synth~", None, (score, 1)))
    result = patch.run(400, errors=1)
    assert not result.audio[0].any() and 0.1 < abs(result.audio[1]).max() < 2


@pytest.mark.parametrize("flags, gains", [("", [1]), ("-stereo", [0.5 ** 0.5] * 2)])
def test_each_part_has_its_own_outlet_and_later_parts_share_the_last(flags, gains):
    result = play(100, (0, "40 1 90 1, 44 1 90 3, 47 1 90 7"), box=f"-parts 3 {flags}")
    first, second, last = np.split(np.array([result.audio[i] for i in range(3 * len(gains))]), 3)
    assert_is(first, np.outer(gains, note(100, 0, 40, 1, 90)))
    assert not second.any() and counts(result) == [3, 0]
    assert_is(last, np.outer(gains, note(100, 0, 44, 1, 90) + note(100, 0, 47, 1, 90)))


@pytest.mark.parametrize("settings, instrument, same", [
    ("gain 1", "flute", "timbre flute"), ("gain 1", "mellow", "timbre mellow"),
    ("gain 1", "theremin", "gain 1"), ("timbre harp", "flute", "timbre harp"),
    ("timbre default", "flute", "gain 1"), ("amps 1 2", "flute", "amps 1 2"),
    ("part 2 timbre harp", "flute", "timbre flute"), (SHAPE, "flute", f"timbre flute, {SHAPE}"),
])
def test_a_part_with_no_sound_of_its_own_plays_the_instrument(settings, instrument, same):
    result = play(200, (0, f"{settings}, 49 1 150 1 instrument {instrument}"), sanitized=True)
    assert np.array_equal(result.audio[0], play(200, (0, f"{same}, 49 1 150")).audio[0])


def test_an_instrument_lasts_for_its_note_alone():
    result = play(200, (0, "49 1 50 1 instrument sine"), (100, "44 1 50"))
    assert_is(result.audio[0], note(200, 0, 49, 1, 50, [1], "flat") + note(200, 100, 44, 1, 50))
