"""[jp.score] under swing, humanising, rubato and an outside clock."""
import numpy as np
import pytest
from pytest import approx

from playing import SAMPLE_MS, TWO_BARS, perform

SCALE = "1 2 3 4 5 6 7 1' "
EIGHTHS = "q1 q2 q3 q4 q5 q6 q7 q1' "


def test_swing_moves_eighths_and_sixteenths_but_not_triplets_or_beats():
    played = perform("4=60 q1 q2 s1 s2 s3 s4 3[ q1 q2 q3 ] 1", {0: "swing 0.6, play"}, 5000)
    onsets = [0, 600, 1000, 1300, 1600, 1800, 2000, 7000 / 3, 8000 / 3, 3000]
    assert played.onsets == approx(onsets)
    assert played.durations == approx(np.diff(onsets + [4000]))


def test_swing_counts_from_the_bar_line():
    played = perform("4=60 5/8,8 q5 | q1 q2 q3 q4 q5 | q1 q2", {0: "swing 0.75, play"}, 5000)
    assert played.onsets == approx([0, 500, 1250, 1500, 2250, 2500, 3000, 3750])


def humanized(settings, score="4=60 " + SCALE * 25):
    return perform(score, {0: f"humanize {settings}, play"}, 200000)


def test_humanising_is_bounded_even_and_repeatable():
    played = humanized("20 0.2 7")
    errors = np.array(played.onsets) - 1000 * np.arange(200)
    gains = np.array([note.volume for note in played.notes]) / 0.7 - 1
    for scatter, bound in (errors, 20), (gains, 0.2):
        assert np.abs(scatter).max() <= bound * 1.0001
        assert scatter.std() == approx(bound / np.sqrt(3), rel=0.15)
        assert abs(scatter.mean()) < 0.15 * bound
    assert played.notes == humanized("20 0.2 7").notes != humanized("20 0.2 8").notes


def test_humanising_keeps_a_line_in_order():
    score = "4=240 " + "1 s2 s3 s4 s5 " * 20
    assert humanized("1000 0", score).keys == humanized("0 0", score).keys


def test_each_pass_of_a_loop_differs_but_each_play_is_the_same():
    played = perform(TWO_BARS, {0: "humanize 20 0.2, loop 1, play", 15900: "play"}, 23800)
    volumes = [note.volume for note in played.notes]
    assert volumes[:8] == volumes[16:] != volumes[8:16]


def eased(beats, start, end, depth):
    u = (np.asarray(beats) - start) / (end - start)
    return list(1000 * (start + (end - start) * (u + depth * (u**4 - u**3) / 2)))


def test_rubato_eases_into_the_end_of_each_slur():
    played = perform("4=60 1 ( 2 3 4 5 6 ) 7 1' 1 2", {0: "rubato 0.8, play"}, 11000)
    assert played.onsets == approx(eased(range(6), 0, 6, 0.8) + eased(range(6, 10), 6, 10, 0.8))
    assert played.ends == approx([10000])


def test_rubato_takes_four_bars_for_a_phrase_where_none_is_marked():
    played = perform("4=60 " + SCALE * 4, {0: "rubato 1, play"}, 33000)
    phrase = list(range(0, 8000, 1000)) + eased(range(8, 16), 8, 16, 1)
    assert played.onsets == approx(phrase + [16000 + ms for ms in phrase])


@pytest.mark.parametrize("loop, first_bar, bars", [("1", 1, 5), ("2 3", 2, 2)])
def test_an_hour_of_looping_with_every_liberty_does_not_drift(loop, first_bar, bars):
    cues = {0: f"swing 0.66, humanize 25 0.2 1, rubato 1, loop {loop}, play"}
    played = perform("4=97 " + EIGHTHS * 5, cues, 3610000)
    times = [ms for ms, bar in played.reports("bar") if bar == first_bar]
    assert times[-1] > 3590000
    assert times == approx((first_bar - 1 + bars * np.arange(len(times))) * 4 * 60000 / 97,
                           abs=SAMPLE_MS / 100)


def ticks(*stretches, jitter=0):
    """The times of a clock that runs at each (start ms, bpm, beats); and as it sends them."""
    ideal = np.concatenate([start + np.arange(24 * beats) * 2500 / bpm
                            for start, bpm, beats in stretches])
    sent = ideal + np.random.default_rng(1).uniform(-jitter, jitter, len(ideal))
    return ideal, {ms: "tick" for ms in sent}


def test_an_outside_clock_with_jitter_a_tempo_change_and_a_stop():
    ideal, cues = ticks((100, 120, 8), (4100, 150, 3), (9000, 90, 6), jitter=2)
    score = "4=60 " + "s1 s2 q3 5[ s1 s2 s3 s4 s5 ] " * 8
    played = perform(score, {0: "sync 1, play", **cues}, 14000)
    beats = (np.array([0, 0.25, 0.5, 1, 1.2, 1.4, 1.6, 1.8]) + 2 * np.arange(8)[:, None]).ravel()
    assert played.onsets == approx(np.interp(24 * beats, np.arange(len(ideal)), ideal), abs=5)
    assert played.durations[8:32] == approx(500 * np.diff(beats)[8:32], rel=0.05)
    assert played.ends == approx([ideal[16 * 24]], abs=2)


def test_a_clock_that_stops_leaves_no_note_on():
    _, cues = ticks((10, 120, 1), (5000, 120, 4))
    played = perform("4=60 1 - - - 2", {0: "sync 1, play", **cues}, 7000)
    assert played.offs[0] < 650 and played.onsets == approx([10, 6500])


def test_pause_and_loops_keep_count_of_the_ticks():
    _, cues = ticks((10, 125, 1), (2010, 125, 9))
    cues.update({0: "sync 1, loop 1 1, play", 470: "tick, pause", 1000: "tick", 2000: "continue"})
    played = perform(TWO_BARS, cues, 6000)
    assert played.onsets == approx([10] + [2010 + 480 * beat for beat in range(9)])


def test_leaving_sync_goes_on_from_the_same_place():
    _, cues = ticks((10, 125, 2))
    played = perform(TWO_BARS, {0: "sync 1, play", **cues, 735: "sync 0"}, 2000)
    assert played.onsets == approx([10, 490, 735 + 1000 * (2 - 725 / 480)])


@pytest.mark.parametrize("music", ["q1 q2 q3 q4 q5 q6", "s1 s2 s3 s4 q5 q6 q7 q1", "1. q2 q3 q4",
                                   "q1 2 3 q4"])
@pytest.mark.parametrize("before, after, ms", [(0.5, 0.75, 200), (0.75, 0.5, 600),
                                               (0.75, 0.55, 900)])
def test_a_change_of_swing_in_mid_note_leaves_no_gap_or_overlap(music, before, after, ms):
    cues = {0: f"swing {before}, play", ms: "swing 0.6", ms + 50: f"swing {after}"}
    played = perform("4=60 " + music, cues, 4000)
    ends = [onset + duration for onset, duration in zip(played.onsets, played.durations)]
    assert ends == approx(played.onsets[1:] + [3000]) and played.offs == approx(ends)
    assert played.onsets[-1] == approx(2000 + 1000 * after)


def test_a_swing_sent_on_the_beat_applies_to_that_beat():
    def build(patch, score):
        second_beat = patch.obj("select 2", patch.obj("route beat", (score, 2)))
        patch.connect(patch.msg("swing 0.75", second_beat), score)
    played = perform("4=60 q1 q2 q3 q4", {0: "play"}, 3000, build=build)
    assert played.onsets == [0, 500, 1000, 1750]


def test_note_offs_follow_a_change_of_rubato():
    played = perform("4=60 1 - - - | 2 - 3 -", {0: "play", 4500: "rubato 1"}, 9000)
    assert played.offs[:2] == approx(played.onsets[1:]) and played.onsets[2] < 5900
