"""What jp.transcribe hears in voices, strings and rooms, and how it writes that down."""
import numpy as np
import pytest

import composer
import labelled_melodies as labelled
import singer
from analyze_runs import load
from places import ROOT, shared
from transcribe_runs import TUNES, f_measure, hits, marks, render, same_music, transcribe

RATE = 16000


def voice(keys, gains=1):
    """A bright tone with a key and a gain for each sample, and 200 ms of silence on each side."""
    phase = 2 * np.pi * np.cumsum(440 * 2**((keys - 49) / 12)) / RATE
    return np.pad(0.2 * gains * sum(np.sin(h * phase) / h for h in range(1, 8)), RATE // 5)


def seconds(length):
    return np.arange(int(length * RATE)) / RATE


def detached(keys, lengths, levels_db=0):
    """Notes of these lengths in seconds, each with a gap of 30 ms at its end."""
    gains = [np.clip(np.minimum(seconds(s), s - 0.03 - seconds(s)) / 0.01, 0, 1) * 10**(db / 20)
             for s, db in np.broadcast(lengths, levels_db)]
    return voice(np.repeat(keys, list(map(len, gains))), np.concatenate(gains))


@pytest.mark.parametrize("name, timbre, effect", [
    ("dong-fang-hong", "default", ""), ("jasmine", "simple-organ", ""), ("ode-to-joy", "sine", ""),
    ("frere-jacques", "guitar", ""), ("nocturne", "piano", ""),
    *[(name, timbre, effect) for name in TUNES
      for timbre, effect in (("flute", ""), ("organ", ""), ("erhu", ""),
                             ("default", "jp.reverb~"))],
    ("dong-fang-hong", "guitar", ""), ("jasmine", "guitar", ""),
    ("jasmine", "sine", "jp.reverb~"), ("frere-jacques", "guitar", "jp.reverb~")])
def test_example_tunes_come_back(name, timbre, effect):
    sound, meant = render(ROOT / f"examples/scores/{name}.jly", timbre, effect)
    found = transcribe(sound, RATE)
    assert same_music(found.written, meant), found.text


@pytest.mark.parametrize("score", [
    "1=G 3/4,4 4=108 5, | 1 - 2 | 3 - 1 | 4. q3 2 | 5 - 7, | 1 - |",
    "1=F 6/8 4=114 1 q2 3 q4 | 5. q5 q6 q7 | 1'. 6 q4 | 3 q1 2 q7, | 1. 0. |",
    "1=Bb 4/4 4=88 1 3[ q2 q3 q4 ] q5. s6 5 | 1' - 7 q6 q#4 | 5 s4 s3 s2 s7, 1 - |"])
def test_metre_pickup_and_values_are_found(score):
    sound, meant = render(score)
    found = transcribe(sound, RATE)
    assert found.text.split()[:2] == score.split()[:2] and found.written == meant, found.text


@pytest.mark.parametrize("steps", [[0, 2, 4, 7, 4], [4, 4, 5, 7, 7, 5, 4, 2, 0, 0, 2, 4, 4, 2, 2]])
def test_a_phrase_that_fits_two_keys_and_ends_on_neither_gets_the_likelier(steps):
    assert transcribe(detached(42 + np.array(steps), [0.5] * len(steps)), RATE).tonic == "D"


def test_accents_tell_the_metre_and_the_scale_the_tonic():
    tunes = [(tune, transcribe(sound, RATE))
             for tune, sound in composer.played_tunes(range(200, 212))]
    assert sum(found.metre == tune.metre for tune, found in tunes) >= 10
    assert all(found.tonic == tune.tonic for tune, found in tunes)


@pytest.mark.parametrize("metre, seconds_each, accents_db", [
    ("2/4", 0.55, [0, -4]), ("3/4", 0.55, [0, -4, -4]), ("4/4", 0.55, [0, -4, -2, -4]),
    ("6/8", 0.28, [0, -5, -5, -2, -5, -5]), ("3/4", 0.28, [0, -5, -3.5, -5, -3.5, -5])])
def test_even_notes_take_their_metre_from_loudness_alone(metre, seconds_each, accents_db):
    keys = np.resize([40, 42, 44, 47, 49, 45, 44], 36)
    sound = detached(keys, [seconds_each] * len(keys), np.resize(accents_db, len(keys)))
    assert transcribe(sound, RATE).metre == metre


@pytest.mark.parametrize("timbre, room_ms", [("default", 1200), ("flute", 1200), ("piano", 1200),
                                             ("default", 2500), ("piano", 2500)])
def test_the_tail_of_a_room_adds_no_bar(timbre, room_ms):
    sound, meant = render("1=C 4/4 4=120 1 2 3 5 | 6 5 3 - | 2 5 3 2 | 1 - - - |", timbre,
                          f"jp.reverb~ room {room_ms}", tail_ms=room_ms + 1000)
    found = transcribe(sound, RATE, "metre 4 4")
    assert found.written[-1] == meant[-1] and found.text.count("|") == 4, found.text


@pytest.mark.parametrize("timbre", ["default", "flute", "guitar"])
def test_slides_and_vibrato_are_written_as_marks(timbre):
    score = "1=D 4/4 4=80 1 slideUp 5 3 tilde - | glis 2 6 5 slideDown 2 | 3 glis 5 1 tilde - |"
    sound, meant = render(score, timbre, gestures=True)
    found = transcribe(sound, RATE)
    assert found.written == meant and marks(found.text) == marks(score), found.text
    assert len(marks(score)) == 6 and not marks(transcribe(render(score, timbre)[0], RATE).text)


@pytest.mark.parametrize("hz, depth", [(4, 0.5), (6, 0.6), (8, 0.4)])
def test_a_tremolo_splits_no_note(hz, depth):
    meant = [44, 47, 49, 47]
    sound = detached(meant, [1.2] * 4)
    sound *= 1 + depth * np.sin(2 * np.pi * hz * np.arange(len(sound)) / RATE)
    assert transcribe(sound, RATE).notes[:, 1] == pytest.approx(meant, abs=0.05)


@pytest.mark.parametrize("score", ["1=C 4/4 4=100 < 1 2 3 5 | 6 5 7, 1 |",
                                   "1=A 4/4 4=100 > > 1 2 3 5 | 6 5 7, 1 |"])
def test_a_low_or_high_voice_is_written_with_few_octave_marks(score):
    assert transcribe(render(score)[0], RATE, "metre 4 4").text.split() == score.split()


@pytest.mark.parametrize("keys, hz", [(0.3, 7), (0.8, 5), (1.4, 4.5)])
def test_a_slurred_semitone_is_heard_through_vibrato(keys, hz):
    meant = [44, 45, 44, 45]
    sung = np.repeat(meant, 9600) + keys * np.sin(2 * np.pi * hz * seconds(2.4))
    assert transcribe(voice(sung), RATE).notes[:, 1] == pytest.approx(meant, abs=0.2)


def test_a_pipe_that_settles_into_its_octave_plays_one_note():
    times = seconds(0.8)
    phase = 2 * np.pi * 440 * times
    lower = np.interp(times, [0.08, 0.16], [0.5, 0]) * (np.sin(phase / 2) + np.sin(1.5 * phase))
    pipe = (np.sin(phase) + 0.3 * np.sin(2 * phase) + lower) * np.minimum(1, times / 0.01)
    notes = transcribe(np.pad(0.2 * pipe, RATE // 5), RATE).notes
    assert notes[:, 1] == pytest.approx([49], abs=0.1)
    assert notes[0, 0] == pytest.approx(200, abs=25)


def test_a_glide_is_no_note():
    keys = np.interp(seconds(4), [0.8, 1.1, 1.8, 2.2, 2.8, 3.3], [44, 46, 46, 43, 43, 46])
    found = transcribe(voice(keys), RATE)
    assert found.notes[:, 1] == pytest.approx([44, 46, 43, 46], abs=0.1)
    assert found.text.count("glis") == 3


@pytest.mark.parametrize("first, last", [(0.4, 0.4), (0, -1.2)])
def test_a_tuning_that_is_off_or_drifts_keeps_its_steps(first, last):
    meant = 42 + np.array([0, 2, 4, 5, 7, 9, 11, 12, 7, 4, 2, 0] * 2)
    sung = meant + np.linspace(first, last, len(meant))
    found = transcribe(detached(sung, [0.4] * len(meant)), RATE)
    assert found.notes[:, 1] == pytest.approx(sung, abs=0.05)
    assert [key for _, _, key in found.written] == list(meant) and found.tonic == "D"


def test_uneven_timing_that_slows_down_gives_simple_values():
    beats = np.array([1, 0.5, 0.5, 1, 1, 1.5, 0.5, 2] * 4)
    ends = np.cumsum(beats * np.linspace(0.55, 0.65, len(beats)))
    ends += np.random.default_rng(3).normal(0, 0.02, len(beats))
    keys = np.resize([40, 42, 44, 47, 49], len(beats))
    found = transcribe(detached(keys, np.diff(ends, prepend=0)), RATE)
    assert [length for _, length, _ in found.written] == list(beats)
    assert found.tempo == pytest.approx(100, abs=2)


def test_strings_that_ring_on_give_way_to_the_newest():
    keys, times = np.array([32, 39, 44, 48, 41, 46, 37, 51, 42, 47]), seconds(5)
    sound = np.zeros(len(times))
    for index, key in enumerate(keys):
        phase = 2 * np.pi * 440 * 2**((key - 49) / 12) * times
        string = sum(np.sin(h * phase) * np.exp(-(1 + h / 3) * times) / h for h in range(1, 9))
        sound[(index + 1) * 4800:] += 0.1 * string[:-(index + 1) * 4800]
    notes = transcribe(sound, RATE).notes
    assert notes[:, 1] == pytest.approx(keys, abs=0.2)
    assert notes[:, 0] == pytest.approx(300 * np.arange(1, 11), abs=25)


def test_made_up_singers():
    songs = [singer.sing(seed, seed % 2, depth) for seed, depth in enumerate([0.1, 0.8, 0.5], 50)]
    assert f_measure([(transcribe(sound, singer.RATE).notes, labels)
                      for sound, labels in songs]) >= 0.75


def recorded(name):
    sound, rate = load(shared(f"audio/{name}.wav"))
    return transcribe(sound, rate).notes, np.loadtxt(shared(f"audio/{name}.notes.tsv"))


def test_a_real_singer():
    assert f_measure([recorded("melodies/vocadito_1")]) >= 0.75


def test_amateurs_singing_sol_fa():
    shared("audio/singers")
    assert f_measure([(transcribe(clip.sound, RATE).notes, clip.labels)
                      for clip in labelled.sung("tuning")[1:7]]) >= 0.8


def test_a_real_guitar():
    assert hits(*recorded("guitar/fmt")) >= 17
