"""Cues, sections, the count-in, MIDI clock, and the reports of changes."""
import pytest
from pytest import approx

from midi_files import meta, midi, tempo, tune
from playing import C, D, E, F, G, perform

BARS = "4=60 2/4 1 1 | 2 2 | 3 3 | 4 4"
SONG = "4=60 2/4\nIntro: 1 1 |\nVerse 1: 2 2 | 3 3 |\nletterA R{ 4 4 }\n副歌：5 5"
DUET = "4=60 2/4 1 q2 q3 | 3[ q4 q5 q6 ] s1 s2 q3 | 5 - ~ | 5 1"
BETWEEN_TICKS = ("4=60 2/4,4 5 | 5[ s1 s2 s3 s4 s5 ] g[45] 1 |"
                 " 5[ s1 s2 s3 s4 s5 ] 3 \\turn | 1 \\trill")


def test_a_cue_waits_for_the_bar_line_and_the_last_one_wins():
    played = perform(BARS, {0: "play", 100: "cue 2", 500: "cue 4"}, 5000)
    assert played.keys == [C, C, F, F] and played.ends == [4000]


def test_a_cue_in_the_last_bar_goes_on_and_one_in_a_pause_moves_at_once():
    played = perform(BARS, {0: "cue 4, continue", 500: "cue 2", 2500: "pause, cue 1, continue"},
                     3000)
    assert list(zip(played.onsets, played.keys)) == [(0, F), (1000, F), (2000, D), (2500, C)]


def test_sections_are_reported_once_each():
    assert perform(SONG, {0: "play"}, 12000).reports("section") == [
        [0, "Intro"], [2000, "Verse 1"], [6000, "A"], [10000, "副歌"]]


def test_a_label_between_lines_of_fanqie_is_a_section():
    text = "D: C\nP: 2/4\nJ: 60\nIntro:\nQ: 1 1 |\n副歌：\nQ: 2 2 |"
    assert perform(text, {0: "play"}, 3000).reports("section") == [[0, "Intro"], [2000, "副歌"]]


def test_labels_of_steps_and_markers_of_midi_files_are_sections():
    steps = "4=60\nIntro:\n1234(56)7\n副歌：5566[1]66"
    markers = meta(0, 6, b"Intro ") + meta(2, 6, b"") + meta(4, 6, "副歌".encode())
    for score in steps, midi(tempo(0, 60) + markers, tune([60] * 4 + [67] * 4)):
        played = perform(score, {0: "play", 4100: "goto intro", 4200: "cue 副歌"}, 8200)
        assert played.reports("section") == [[0, "Intro"], [4000, "副歌"], [4100, "Intro"],
                                             [8100, "副歌"]]
        assert played.keys[-1] == G


@pytest.mark.parametrize("name, bars", [("Intro", [1, 1]), ("verse 1", [2, 3]), ("A", [4, 5]),
                                        ("Intro A", [1, 5]), ("2 副歌", [2, 6])])
def test_a_loop_takes_sections(name, bars):
    assert perform(SONG, {0: f"loop {name}"}, 1).reports("loop") == [[0, *bars]]


@pytest.mark.parametrize("bar, names, bars", [
    (1, "Chorus Verse", [2, 3]), (3, "Verse Chorus", [3, 4]), (6, "Verse Chorus", [1, 2]),
    (1, "3 Chorus", [3, 4]), (1, "Bridge 1 Verse", [5, 6]), (1, "Chorus Bridge 1", [2, 5])])
def test_the_ends_of_a_loop_may_be_played_twice_or_have_two_words(bar, names, bars):
    labels = ("Verse", "Chorus", "Verse", "Chorus", "Bridge 1", "Verse")
    song = "2/4\n" + "".join(f"{label}: 1 1 |\n" for label in labels)
    assert perform(song, {0: f"goto {bar}, loop {names}"}, 1).reports("loop") == [[0, *bars]]


def test_goto_and_cue_take_sections_and_an_unknown_one_lists_the_others():
    played = perform(SONG, {0: "play, goto A", 100: "cue 副歌", 200: "cue Coda"}, 3000, errors=1)
    assert played.keys == [F, F, G]
    assert "no section Coda; the score has Intro, Verse 1, A, 副歌" in played.errors[0]


def test_the_count_in_has_the_tempo_and_metre_of_the_place():
    played = perform("4=60 2/4 1 1 | 3/4 2 2 2", {0: "countin 2, play, tempo 120, goto 2"}, 3100)
    assert played.reports("count") == [[500 * i, 1 + i % 3] for i in range(6)]
    assert played.notes[0][:2] == (3000, D)


def test_continue_counts_in_and_a_pause_ends_the_count():
    cues = {0: "play, countin 1", 1500: "pause", 2000: "continue", 2500: "pause", 5000: "continue"}
    played = perform(BARS, cues, 7600)
    assert played.times("count") == [2000, 5000, 6000] and played.onsets == [0, 1000, 7500]


def test_changes_are_reported_and_nothing_else_is():
    cues = {0: "play", 100: "tonic D, transpose 2, loop 0", 2500: "tempo 60, tempo 60, speed 2",
            2600: "loop 1, loop 1 2, loop 0"}
    played = perform("1=C 4=60 2/4 1 1 | 4=120 2 2", cues, 2700)
    assert played.reports("transpose") == [[100, 2]]
    assert played.reports("tempo") == [[2000, 120], [2500, 60]]
    assert played.reports("loop") == [[2600, 1], [2600, 1, 2], [2600, 0]]


def test_a_report_that_is_answered_with_another_change_cannot_stop_time():
    def build(patch, score):
        higher = patch.obj("+ 1", patch.obj("route tempo", (score, 2)))
        patch.connect(patch.msg("tempo $1", higher), score)
    assert len(perform(BARS, {0: "tempo 61"}, 10, build=build).reports("tempo")) == 100


def test_the_clock_has_24_ticks_to_a_beat_and_tells_each_jump():
    cues = {0: "sendclock 1, play", 990: "pause", 2000: "goto 4 2", 3000: "continue"}
    clock = perform(BARS, cues, 5000).reports("clock")
    assert [byte for _, byte in clock] == [250, *[248] * 24, 252, 242, 28, 0, 251, *[248] * 24, 252]
    assert [ms for ms, byte in clock if byte == 248] == approx(
        [start + tick * 1000 / 24 for start in (0, 3000) for tick in range(24)])


def led_and_following(text, cues):
    def build(patch, leader):
        follower = patch.obj("jp.score -gestures score.jly")
        patch.at(0, follower, "sync 1, transpose 12")
        patch.connect(patch.msg("clock $1", patch.obj("route clock", (leader, 2))), follower)
        patch.watch("notes", follower)
    cues = {0: "sendclock 1, gestures 1, tempo 100, play", **cues}
    notes = perform(text, cues, 9000, build=build).notes
    led, following = ([note for note in notes if (note.key >= C + 12) == is_high]
                      for is_high in (False, True))
    assert len(led) > 12 and [note.key + 12 for note in led] == [note.key for note in following]
    assert [note.ms for note in following] == approx([note.ms for note in led], abs=1e-6)
    return led, following


@pytest.mark.parametrize("cues", [
    {1290: "pause", 2000: "continue", 3100: "stop", 3500: "goto 2, continue", 5100: "play"},
    {0.5: "loop 1 2", 3000: "cue 3", 4200: "tempo 171"},
    {0.5: "rubato 1", 3000: "countin 1, play"}])
def test_one_score_leads_another_with_every_note_together(cues):
    led_and_following(DUET, cues)


@pytest.mark.parametrize("cues", [{703: "goto 2"}, {703: "play"}, {703: "cue 1", 2000: "loop 1 2"}])
def test_notes_between_ticks_stay_together_after_a_jump(cues):
    led, following = led_and_following(BETWEEN_TICKS, cues)
    assert [note.duration for note in following[1:]] == approx([note.duration for note in led[1:]])


def test_a_song_position_wraps_into_a_loop_and_past_the_end_is_silence():
    start = "clock 251, clock 248"
    cues = {0: f"sync 1, clock 242 40 0, {start}", 10: f"loop 1, clock 242 40 0, {start}",
            20: "clock 242, clock 16, clock 254, clock 0, clock 144, clock 0, clock 0, clock 248"}
    assert [note[:2] for note in perform(BARS, cues, 30).notes] == [(10, D), (20, E)]


def test_skipdrums_gives_the_channels_of_a_written_file():
    played = perform("\nNextPart\n".join(["4=60 1 2"] * 17), {0: "play", 500: "skipdrums 1"}, 1500)
    first, second = ([event.channel for event in played.midi if event.velocity and event.ms == ms]
                     for ms in (0, 1000))
    assert first == list(range(1, 18)) and second == [*range(1, 10), *range(11, 19)]


def test_a_set_list_names_scores_beside_it():
    files = {"gig/set.txt": "% tonight\r\na tune.jly\r\n\r\ngone.jly\r\n歌.jly;\r\n",
             "gig/a tune.jly": BARS, "gig/歌.jly": "5 5"}
    played = perform(None, {0: "setlist gig/set.txt, play", 100: "tune next, tune next"}, 2500,
                     files, errors=1)
    assert played.reports("listed") == [[0, 1, 3, "a tune.jly"], [0, 2, 3, "gone.jly"],
                                        [0, 3, 3, "歌.jly"]]
    assert played.keys == [C, C, G] and played.reports("tune")[-1][1] == 3
