"""[jp.score]'s transport: time, place, pitch and parts."""
import numpy as np
import pytest
from pytest import approx

from harness import symbol
from playing import A, B, C, D, E, F, G, SAMPLE_MS, TWO_BARS, perform

FOUR_BARS = "4=60 1 - - - | 2 - - - | 3 - - - | 4 - - -"
DUET = "4=60 1 2 3 4\nNextPart\n5 - 6 -"


def at(*times):
    return approx(list(times), abs=1e-4)


def test_a_piece_gives_notes_midi_bars_beats_and_an_end():
    played = perform("4=60 3/4 1 0 q2 q3 | 5 - 0", {0: "play"}, 7000)
    assert played.notes == [approx((ms, key, 0.7, duration, 1)) for ms, key, duration in
                            [(0, C, 1000), (2000, D, 500), (2500, E, 500), (3000, G, 2000)]]
    assert played.midi[:2] == [(0, 60, 89, 1), (1000, 60, 0, 1)]
    assert played.reports("bar") == [[0, 1], [3000, 2]]
    assert played.reports("beat") == [[1000 * beat, beat % 3 + 1] for beat in range(6)]
    assert played.ends == played.times("stopped") == [6000]


@pytest.mark.parametrize("start, stop", [("play", "stop"), ("bang", "0"), ("1", "clear")])
def test_start_and_stop(start, stop):
    played = perform(TWO_BARS, {0: start, 1500: start, 2000: stop, 2100: "stop"}, 9000)
    assert played.onsets == [0, 1000, 1500] and played.keys == [C, D, C]
    assert played.offs == [1000, 1500, 2000]
    assert played.times("stopped") == [2000] and not played.ends


def test_settings_sent_with_play_hold_from_the_first_note():
    played = perform(TWO_BARS, {0: "play, tempo 120, transpose 2, goto 1 2"}, 600)
    assert played.notes == [approx((0, E, 0.7, 500, 1)), approx((500, F + 1, 0.7, 500, 1))]


def test_lyrics_and_hits_come_with_their_notes():
    played = perform("4=60 1 2 3 0\nL: la 东 1\nNextPart\n0 x 0 x", {0: "play"}, 5000)
    assert played.reports("lyric")[:2] == [[0, "la"], [1000, "东"]]
    assert played.reports("hit") == [[1000, 2], [3000, 2]]
    assert played.keys == [C, D, E]


def test_twenty_minutes_of_triplets_end_within_a_sample():
    beats = 20 * 97
    played = perform("4=97 " + "3[ q1 q2 q3 ] " * beats, {0: "play"}, 1201000)
    assert played.onsets == approx(np.arange(3 * beats) * 20000 / 97, abs=SAMPLE_MS / 100)
    assert played.ends == approx([1200000], abs=SAMPLE_MS / 100)


@pytest.mark.parametrize("tempo", ["120", "120 permin", "2 persec", "500 msec", "0.5 sec",
                                   "24000 samp", "0.002 permsec"])
def test_tempo_takes_effect_in_mid_note(tempo):
    played = perform(TWO_BARS, {0: "play", 500: f"tempo {tempo}"}, 1500)
    assert played.onsets == at(0, 750, 1250) and played.offs[0] == approx(750)


def test_later_tempo_marks_scale_and_a_duration_spans_them():
    score = "4=60 1 2 4=120 3 4\nNextPart\n5 - - -"
    played = perform(score, {0: "play, tempo 30"}, 7000)
    assert played.onsets == at(0, 0, 2000, 4000, 5000)
    assert played.durations == at(2000, 6000, 2000, 1000, 1000)


def test_tempo_at_a_mark_or_under_a_fermata_sets_the_tempo_there():
    played = perform("4=60 1 4=90 2 3 \\fermata 4", {0: "play", 1000: "tempo 120",
                                                     2000: "tempo 120"}, 4000)
    assert played.onsets == at(0, 1000, 1500, 2500)


@pytest.mark.parametrize("cues, duration", [
    ({0: "tempo 120, set 4=60 1"}, 500),
    ({0: "set 1, tempo 120, set 1"}, 500),
    ({0: "set 1, tempo 120, set 4=60 1"}, 1000),
    ({0: "set 1, tempo 120, clear, set 4=60 1"}, 1000)])
def test_a_chosen_tempo_lasts_until_a_later_score_names_one(cues, duration):
    assert perform(None, {**cues, 1: "play"}, 10).durations == at(duration)


def test_a_speed_ramp_is_the_integral_of_its_line():
    played = perform(TWO_BARS, {0: "play", 500: "speed 3 2000"}, 5000)
    # t seconds into the ramp it has gone t + t^2 / 2 beats, which is 4 at the ramp's end.
    in_ramp = [500 + 1000 * (np.sqrt(1 + 2 * beats) - 1) for beats in (0.5, 1.5, 2.5, 3.5)]
    after = [2500 + 1000 * beats / 3 for beats in (0.5, 1.5, 2.5)]
    assert played.onsets == at(0, *in_ramp, *after)
    assert played.durations[1:-1] == approx(np.diff(played.onsets)[1:], abs=1e-3)


def test_a_ramp_starts_from_where_the_last_one_had_come_to():
    played = perform("4=60 1 - - - 2", {0: "play, speed 3 2000", 1000: "speed 1 1000"}, 5000)
    assert played.onsets == at(0, 3000)


def test_pause_ends_the_note_and_continue_goes_on():
    played = perform(TWO_BARS, {0: "play", 500: "pause", 2000: "continue", 2200: "continue"}, 3000)
    assert played.offs[0] == 500 and played.onsets == at(0, 2500)
    assert played.keys == [C, D] and not played.reports("stopped")


def test_goto_while_playing():
    played = perform("4=60 1 2 3 4 | 5 6 7 1", {0: "play", 600: "goto 2 3"}, 3000)
    assert played.onsets == at(0, 600, 1600) and played.keys == [C, B, C]
    assert played.offs[0] == 600
    assert played.reports("bar") == [[0, 1], [600, 2]] and played.reports("beat")[1] == [600, 3]


def test_goto_while_stopped_waits_for_continue_and_stop_forgets_it():
    cues = {0: "goto 3", 100: "continue", 200: "goto 2, stop, continue"}
    played = perform(FOUR_BARS, cues, 300)
    assert played.onsets == at(100, 200) and played.keys == [E, C]


def test_goto_counts_in_playing_order_and_finds_a_triplet():
    played = perform("4=60 2/4 R{ 1 3[ q2 q3 q4 ] } 5 -", {0: "goto 2 2.33333, continue"}, 1000)
    assert played.keys == [E, F, G] and played.onsets == at(0, 1000 / 3, 2000 / 3)


def test_a_pickup_is_bar_0_and_holds_the_last_beats():
    played = perform("4=60 4/4,4 5 | 1 - - -", {0: "play", 1500: "goto 0", 1600: "goto 0 4"}, 1700)
    assert played.keys == [G, C, G, G]
    assert played.reports("bar")[:2] == [[0, 0], [1000, 1]]
    assert played.reports("beat")[:2] == [[0, 4], [1000, 1]]


def test_a_bar_loop_at_speed():
    played = perform(TWO_BARS, {0: "play, loop 1 1, speed 4"}, 3100)
    assert played.onsets == at(*range(0, 3100, 250))
    assert played.reports("bar") == [[ms, 1] for ms in (0, 1000, 2000, 3000)]
    assert not played.ends


def test_a_loop_is_played_into_and_out_of():
    played = perform(FOUR_BARS, {0: "loop 2 3, play", 13000: "loop 0"}, 30000)
    assert played.keys == [C, D, E, D, E, F] and played.ends == [24000]


def test_a_loop_behind_the_playhead_is_joined_at_the_next_bar_line():
    played = perform(FOUR_BARS, {0: "play", 9000: "loop 1 1"}, 17000)
    assert played.keys == [C, D, E, C, C] and played.onsets[3] == 12000


def test_a_note_tied_over_the_end_of_a_loop_is_cut_there():
    played = perform("4=60 1 2 3 4 ~ | 4 - - -", {0: "loop 1 1, play"}, 4500)
    assert played.durations[3] == 1000 and played.offs[3] == 4000


@pytest.mark.parametrize("change", ["loop 0", "loop 1 2"])
def test_a_tied_note_is_held_in_full_if_the_loop_is_left_before_its_end(change):
    played = perform("4=60 1 2 3 4 ~ | 4 - 5 -", {0: "loop 1 1, play", 3500: change}, 7000)
    assert played.keys == [C, D, E, F, G] and played.offs[3] == 6000


def test_the_loop_flag_repeats_the_whole_piece_with_its_last_rest():
    played = perform("4=60 1 0 0", {0: "play"}, 7000, box="jp.score -loop")
    assert played.onsets == at(0, 3000, 6000) and not played.ends


@pytest.mark.parametrize("tune, beat_ms", [("5 6 7", 500), ("4=240 5 6 7", 250)])
def test_a_queued_tune_takes_the_tempo_unless_it_names_one(tune, beat_ms):
    played = perform(TWO_BARS, {0: "play", 1500: "queue next.jly", 3000: "tempo 120"}, 9000,
                     {"next.jly": tune})
    assert played.keys == [C, D, E, F, G, A, B]
    assert played.onsets[4:] == at(3500, 3500 + beat_ms, 3500 + 2 * beat_ms)
    assert played.ends == played.times("stopped") == at(3500 + 3 * beat_ms)


@pytest.mark.parametrize("time, bar_line", [(0, 4000), (1500, 4000), (4001, 8000)])
def test_queue_takes_over_at_the_next_bar_line(time, bar_line):
    def queue(patch, score):
        patch.at(time, score, "queue next.jly")
    played = perform(TWO_BARS, {0: "play"}, 8500, {"next.jly": "5 - - - 6 - - -"}, queue)
    assert played.onsets[played.keys.index(G)] == bar_line
    assert played.times("loaded") == [0, time] and not played.ends


def test_a_new_tune_ends_a_bar_loop():
    played = perform(TWO_BARS, {0: "loop 1 1, play", 100: "queue next.jly"}, 13000,
                     {"next.jly": "5 - - - 6 - - -"})
    assert played.keys == [C, D, E, F, G, A] and played.ends == [12000]


@pytest.mark.parametrize("cues", [{0: "queue next.jly"}, {0: "play, queue next.jly, stop"}])
def test_a_queued_tune_is_the_one_that_play_starts(cues):
    assert perform(TWO_BARS, {**cues, 100: "play"}, 200, {"next.jly": "5"}).keys == [G]


def test_a_file_is_edited_while_it_loops(tmp_path):
    def edit(patch, score):
        copier = patch.obj("file copy")
        for ms, name in (1000, "wrong.jly"), (5000, "right.jly"):
            patch.at(ms, copier, f"list {symbol(tmp_path / name)} {symbol(tmp_path)}/score.jly")
    files = {"wrong.jly": "4=60 5 - - - | 6 ? - -", "right.jly": "4=60 5 - - - | 6 - - -"}
    cues = {0: "loop 1 1, play", 1100: "queue score.jly", 5100: "queue score.jly"}
    played = perform(FOUR_BARS, cues, 13000, files, edit, errors=1, folder=tmp_path)
    assert "score.jly:1:18: " in played.errors[0]
    assert played.keys == [C, C, G, G] and played.onsets == at(0, 4000, 8000, 12000)


def test_transposing_in_mid_note_ends_the_old_pitch():
    played = perform(TWO_BARS, {0: "play", 500: "transpose -12", 1500: "transpose 0.5"}, 2500)
    assert played.keys == [C, D - 12, E + 0.5]
    assert [event.pitch for event in played.midi] == [60, 60, 50, 50, 65, 65]


def test_tonic_moves_the_first_key_and_later_ones_with_it():
    cues = {0: "transpose 5, tonic D, play", 1500: "transpose 0"}
    assert perform("4=60 1=F 1 1=E 1 1", cues, 3000).keys == [D, D - 1, E]


def test_notes_transposed_out_of_range_are_silent_with_one_warning():
    played = perform(TWO_BARS, {0: "transpose 65, play"}, 9000)
    assert played.keys == [105, 107, 105, 107] and len(played.reports("warning")) == 1


def test_mute_and_solo_end_notes_at_once():
    cues = {0: "play", 500: "mute 2 1", 1500: "solo 2", 2500: "solo 0"}
    played = perform(DUET, cues, 5000)
    assert played.keys == [C, G, D, A, F]
    assert played.offs == [500, 1000, 1500, 2500, 4000]


def test_a_channel_has_one_note_of_each_pitch():
    table = "4=60\nkey start end part\n40 0 3 1\n40 0 1 1\n30 1 2 1\n40 1 2 1\n40 1 2 17"
    played = perform(table, {0: "play"}, 4000)
    assert len(played.notes) == 5
    assert [(ms, pitch, velocity > 0, channel) for ms, pitch, velocity, channel in played.midi] == [
        (0, 60, True, 1), (1000, 60, False, 1), (1000, 50, True, 1), (1000, 60, True, 1),
        (1000, 60, True, 17), (2000, 50, False, 1), (2000, 60, False, 17), (3000, 60, False, 1)]


def test_step_plays_a_chord_at_a_time_and_holds_longer_notes():
    played = perform(DUET, {0: "step", 100: "step", 5000: "step", 5100: "step"}, 9000)
    assert played.keys == [C, G, D, E, A, F] and played.onsets == [0, 0, 100, 5000, 5000, 5100]
    assert played.durations == at(1000, 2000, 1000, 1000, 2000, 1000)
    assert played.offs == at(100, 1100, 1100, 5100, 6100, 6100)
    assert played.reports("beat") == [[0, 1], [100, 2], [5000, 3], [5100, 4]]
    assert played.ends == at(6100)


def test_step_skips_rests_and_muted_parts_and_follows_a_loop():
    played = perform(DUET, {0: "mute 1 1, loop 1, step, step, step"}, 9000)
    assert played.keys == [G, A, G] and played.onsets == [0, 0, 0]


def test_step_takes_over_from_play_and_continue_hands_back():
    played = perform(TWO_BARS, {0: "play", 300: "step", 5000: "continue"}, 6500)
    assert played.keys == [C, D, E, F] and played.onsets == at(0, 300, 5000, 6000)


def test_taps_set_the_tempo_and_a_wait_starts_afresh():
    taps = {ms: "tap" for ms in (0, 1000, 3000, 3490, 3500, 4010, 4500)}
    assert perform(TWO_BARS, {**taps, 5000: "play"}, 5100).durations == at(500)


@pytest.mark.parametrize("message, words", [
    ("tempo 0", "from 1 to 10000, not 0"), ("tempo -60", "not -60"), ("tempo 1e+999", "not inf"),
    ("tempo 0 permin", "not 0"), ("tempo 1 hour", "not hour"), ("tempo fast", "not fast"),
    ("goto 3", "no bar 3; the score has bars 1 to 2"), ("goto 0", "no bar 0"),
    ("goto 1 5", "no beat 5"), ("goto 1.5", "whole"), ("loop 2 1", "empty"),
    ("loop 1 3", "no bar 3"), ("loop 2", "not 2"), ("read gone.jly", "gone.jly"),
    ("queue gone.jly", "gone.jly"), ("set 1 ? 2", "set:1:3: "), ("set", "empty"),
    ("speed 0", "not 0"), ("speed 2 -1", "not -1"), ("transpose 1e+999", "not inf"),
    ("tonic H", "not H"), ("mute 65 1", "not 65"), ("mute 1", "<part> <0 or 1>"),
    ("solo -1", "not -1"), ("swing 0.8", "not 0.8"), ("humanize 10 2", "not 2"),
    ("rubato 2", "not 2"), ("sync 2", "not 2"), ("stop 1", "no arguments"), ("2", "not 2"),
    ("dialect abc", "not abc"), ("movement -1", "not -1"), ("melody a b c", "melody"),
    ("write tune.wav", ".mid, .jly or .svg")])
def test_a_bad_message_gives_one_error_while_the_music_goes_on(message, words):
    played = perform(TWO_BARS, {0: "play", 500: message}, 9000, errors=1)
    assert "jp.score" in played.errors[0] and words in played.errors[0]
    assert played.keys == [C, D, E, F] * 2 and played.offs == at(*range(1000, 9000, 1000))
