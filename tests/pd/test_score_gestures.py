"""[jp.score] with gestures and chords on. The expected values are worked from docs/gestures.md."""
import numpy as np
import pytest
from pytest import approx

from harness import Patch
from places import ROOT
from playing import A, B, C, D, E, F, G, perform

FANQIE = "D: C\nP: 4/4\nJ: 60\n"
FOLK_TUNE = (ROOT / "examples/scores/xiao-he-tang-shui.jly").read_text()
SLIDE_UP, SLIDE_DOWN = ["slide", 0, -3, 170, 0], ["slide", 0, 3, 170, 0]
LEGATO, VIBRATO = ["legato"], ["vibrato", 50, 6.3, 60]


def play(music, cues=None, ms=9000, first="gestures 1, play", **options):
    """Music that starts with Q is Fanqie. A beat lasts a second."""
    heading = FANQIE if music.startswith("Q") else "4=60\n"
    return perform(heading + music, {0: first, **(cues or {})}, ms, **options)


def assert_words(played, expected):
    assert len(played.words) == len(expected)
    for words, due in zip(played.words, expected):
        assert words == approx(due, abs=1e-3)


def assert_joined(played):
    """Each note starts as the one before it ends, on both outlets."""
    ends = np.add(played.onsets, played.durations)
    assert played.onsets[1:] == approx(ends[:-1], abs=1e-3)
    assert played.offs == approx(ends, abs=1e-3)
    assert [event.pitch - 20 for event in played.midi if event.velocity] == played.keys


@pytest.mark.parametrize("music, words", [
    ("1 ( 2 3 ) 4", [[], LEGATO, LEGATO, []]),
    ("(q1 q2) (3 3) 4 ( 4 )", [[], LEGATO, [], [], LEGATO]),
    ("1 ( ~ 1 2 ) 3 (", [[], LEGATO, []]),
    ("1 ( 0 2 \\staccato 3 )", [[], [], []]),
    ("1 ( g[2] 3 ) g[4] 5", [[], LEGATO, LEGATO, [], []]),
    ("Q: (1 2 3) (4 | 4) 5 (6 -) 7 |", [[], LEGATO, LEGATO, [], [], [], []]),
    ("Q: 1 (- 2) ((3 | 4) 5) 6 7 |", [[], LEGATO, [], LEGATO, LEGATO, [], []]),
    ("slideUp 1 2 slideDown 3 4", [SLIDE_UP, [], SLIDE_DOWN, []]),
    ("1 up 2 down 3 Fr=↗ 4 Fr=↘", [SLIDE_UP, SLIDE_DOWN] * 2),
    ("Q: 1&shy 2 3&xhy 4 |", [SLIDE_UP, [], SLIDE_DOWN, []]),
    ("s1 up", [["slide", 0, -3, 125, 0]]),
    ("glis 1 5 3 \\glissando 1", [["slide", 830, 0, 1000, 7], LEGATO,
                                  ["slide", 830, 0, 1000, -4], LEGATO]),
    ("glis s1 2 glis 3 0 4", [["slide", 125, 0, 250, 2], LEGATO, [], []]),
    ("glis 1 ~ 1 2", [["slide", 1830, 0, 2000, 2], LEGATO]),
    ("glis 13 q1 q1", [[], ["slide", 830, 0, 1000, -4], LEGATO, []]),
    ("1 bend 2 tilde", [["slide", 0, 0, 170, -2, 340, 0], VIBRATO]),
    ("glis q1 up bend tilde 2", [["slide", 0, -3, 125, 0, 250, -2, 375, 0, 500, 2, *VIBRATO],
                                 LEGATO]),
    ("1 \\prall up tilde", [["slide", 0, -3, 30, 0], LEGATO, LEGATO + VIBRATO])])
def test_marks_become_words(music, words):
    assert_words(play(music), words)


@pytest.mark.parametrize("music, keys", [
    ("3 \\prall", [E, F, E]), ("1 souyin", [C, D, C]), ("1 \\mordent", [C, C - 1, C]),
    ("6 \\turn", [B, A, G, A]), ("1=D 3 \\turn", [G, F + 1, E, F + 1]),
    ("#4 \\prall", [F + 1, G, F + 1]), ("Q: 2&sby |", [D, E, D]), ("Q: 2&xby |", [D, C, D])])
def test_mordents_and_turns_take_the_steps_of_the_key(music, keys):
    played = play(music)
    assert played.keys == keys
    assert played.onsets == approx([60 * i for i in range(len(keys))])
    assert_words(played, [[]] + [LEGATO] * (len(keys) - 1))
    assert_joined(played)
    assert played.offs[-1] == approx(1000)


@pytest.mark.parametrize("music, tempo, count", [
    ("3 \\trill -", 61, 23), ("3 \\trill ~ 3", 110, 13), ("3 \\trill -", 3000, 3),
    ("Q: 3&cy - |", 160, 9), ("Q: 3&tr - |", 160, 9)])
def test_a_trill_has_twelve_notes_a_second_at_any_tempo(music, tempo, count):
    played = play(music, first=f"gestures 1, tempo {tempo}, play")
    assert played.keys == [E, F] * (count // 2) + [E]
    assert played.durations == approx([120000 / tempo / count] * count)
    assert_words(played, [[]] + [LEGATO] * (count - 1))
    assert_joined(played)


def test_a_tremolo_strikes_again_and_sings_once():
    played = play("1/// 2\nL: la li")
    assert played.onsets == [125 * i for i in range(9)] and not any(played.words)
    assert played.reports("lyric") == [[0, "la"], [1000, "li"]]
    assert_joined(played)


@pytest.mark.parametrize("mark, keys", [("arp", [C, E, G]), ("arpUp", [C, E, G]),
                                        ("arpDown", [G, E, C])])
@pytest.mark.parametrize("start", ["play", "step", "humanize 40 0, play"])
def test_an_arpeggio_is_spread_and_ends_together(mark, keys, start):
    played = play(f"{mark} q135", first=f"gestures 1, {start}")
    assert played.keys == keys and played.onsets == approx([0, 25, 50])
    assert played.durations == approx([500, 475, 450])


def eased_ms(beats, depth):
    """The integral of 1000 / (1 + depth * beat / 8), which is level after 8 beats."""
    eased = min(beats, 8)
    return 8000 / depth * np.log(1 + depth * eased / 8) + (beats - eased) * 1000 / (1 + depth)


@pytest.mark.parametrize("music, depth", [
    *[(f"1 {word} 1 1 1 | 1 1 1 1 | 1 1 1 1 | 1 {back} 1", depth) for word, back, depth in [
        ('^"rit."', '^"a tempo"', -0.3), ('_"poco Rall."', "\\atempo", -0.3),
        ("\\rit", '"原速"', -0.3), ('^"渐慢"', '^"A tempo"', -0.3),
        ("rit.", "a tempo", -0.3), ("渐快", "原速", 0.3),
        ("\\accel", '^"Tempo I"', 0.3), ('"渐快"', '^"a tempo"', 0.3)]],
    ('1 ^"rit." 1 1 1 | 1 1 1 1 | 1 1 1 1 | 4=60 1 1', -0.3),
    ('1 ^"rit." 1 1 1 | 1 1 1 1 | 1 1 1 1 NextScore 4=60 1 1', -0.3),
    ('Q: 1&rit 1 1 1 | 1 1 1 1 | 1 1 1 1 | 1"a tempo" 1 |', -0.3),
    ('Q: 1"渐快" 1 1 1 | 1 1 1 1 | 1 1 1 1 |"bpm:60" 1 1 |', 0.3)])
def test_words_ease_the_tempo_over_two_bars_until_it_returns(music, depth):
    played = play(music, ms=20000)
    assert played.onsets[:13] == approx([eased_ms(beat, depth) for beat in range(13)], abs=0.2)
    assert played.durations[12:] == approx([1000, 1000])


def test_a_repeat_returns_to_the_tempo_of_its_start():
    played = play('|: 1 1 1 1 | 1 ^"rit." 1 1 1 :| 1 ^"spirit"', ms=30000)
    assert played.durations[8:16] == approx(played.durations[:8])
    assert played.durations[8] == 1000 < played.durations[15] < played.durations[16]


def test_a_bpm_remark_sets_the_tempo_that_words_and_messages_start_from():
    music = 'Q: 1 1"bpm:120" 1&yc 1 | 1&rit 1 1 1 | 1 1 1 1 | 1 1"a tempo" 1 1 |'
    durations = play(music, ms=20000).durations
    assert durations[:4] + durations[12:14] == approx([1000, 500, 1000, 500, 500 / 0.7, 500])
    assert play(music, {6000: "tempo 240"}, 20000).durations[13] == approx(250)


def test_gestures_switched_in_a_ritardando_keep_the_place():
    played = play('1 ^"rit." 1 1 1 | 1 1 1 1 | 1 1 1 1', {eased_ms(9.5, -0.3): "gestures 0"}, 20000)
    assert played.onsets[10:] == approx(eased_ms(9.5, -0.3) + np.array([500, 1500]), abs=0.2)


def chords_of(played, part=2):
    """[(onset, duration, keys)]"""
    chords = {}
    for note in played.notes:
        if note.part == part:
            chords.setdefault((round(note.ms), round(note.duration)), []).append(note.key)
    return [(*time, keys) for time, keys in chords.items()]


C_MAJOR, G_SEVENTH = [28, 32, 35], [35, 39, 42, 45]


@pytest.mark.parametrize("lilypond, name, keys", [
    ("c1", "C", C_MAJOR), ("a1:m7", "Am7", [37, 40, 44, 47]), ("bes1", "Bb", [38, 42, 45]),
    ("es1:maj7", "bEmaj7", [31, 35, 38, 42]), ("fis1:dim", "F#dim", [34, 37, 40]),
    ("c1/e", "C/E", [20, *C_MAJOR]), ("d1:sus4", "Dsus4", [30, 35, 37]),
    ("b1:m7.5-", "Bm7b5", [39, 42, 45, 49]), ("c1:aug", "C+", [28, 32, 36]),
    ("c1:6", "C6", [*C_MAJOR, 37]), ("c1:9", "C9", [*C_MAJOR, 38, 42]),
    ("c1:3.5.9", "Cadd9", [*C_MAJOR, 42]), ("c1:5", "C5", [28, 35])])
def test_chord_names_in_both_spellings(lilypond, name, keys):
    for music in f"chords={lilypond}\n1 2 3 4", f'Q: 1"{name}" 2"Allegro" 3"A段" 4 |':
        assert chords_of(play(music, first="chords 1, play")) == [(0, 4000, keys)]


@pytest.mark.parametrize("music", ["chords=c2. g4:7 | r2\n|: 1 2 3 4 :| 5 6 7 1",
                                   'Q: |: 1"C" - - -"G7" :| 5"N.C." 6 7 1 |'])
def test_chords_follow_repeats(music):
    assert chords_of(play(music, first="chords 1, play", ms=13000)) == [
        (0, 3000, C_MAJOR), (3000, 1000, G_SEVENTH), (4000, 3000, C_MAJOR), (7000, 1000, G_SEVENTH)]


def test_chords_join_after_a_jump_or_a_switch_and_can_be_muted():
    music = "chords=c1*2 g1:7\n1 2 3 4 | 1 2 3 4 | 1 2 3 4"
    assert chords_of(play(music, first="chords 1, goto 2, continue"))[0] == (0, 4000, C_MAJOR)
    played = play(music, {1500: "chords 1", 3000: "chords 0"})
    assert chords_of(played) == [(2000, 6000, C_MAJOR)]
    assert [event.ms for event in played.midi if event.channel == 2][3:] == [3000] * 3
    assert not chords_of(play(music, first="chords 1, mute 2 1, play"))


@pytest.mark.parametrize("name, timbre", [
    ("Erhu", "erhu"), ("二胡", "erhu"), ("2nd Violins", "violin"), ("竹笛", "flute"),
    ("古箏", "guzheng"), ("Alto Sax", "shanai"), ("Bass Drum", "drum"), ("double bass", "violin"),
    ("Drums", "drums"), ("扬琴", "dulcimer"), ("Verse 1", None), ("Chorus", None), ("Sharp", None)])
def test_a_part_names_its_instrument(name, timbre):
    words = [["instrument", timbre] if timbre else [], []]
    assert play(f"instrument={name}\n1 NextPart 2").words == words
    assert play(f'Q1"{name}": 1 |\nQ2: 2 |').words == words


def test_a_hit_of_a_percussion_part_is_also_a_note_and_is_not_transposed():
    played = play("instrument=木鱼\nx 0\nNextPart\ninstrument=Flute\n0 x",
                  first="gestures 1, transpose 5, play")
    assert played.keys == [40] and played.words == [["instrument", "woodblock"]]
    assert played.reports("hit") == [[0, 1], [1000, 2]]


def test_marks_change_nothing_until_asked_for():
    marked = 'instrument=Drum\nchords=c1\n1 ( \\trill 2 ) up ^"rit." x arp q135 glis q4 | 5///'
    for first in "humanize 20 0.2, play", "gestures 1, gestures 0, humanize 20 0.2, play":
        played, plain = (play(music, first=first) for music in (marked, "1 2 x q135 q4 | 5"))
        assert (played.notes, played.midi) == (plain.notes, plain.midi) and not any(played.words)
    dumps = [play(marked, first=f"gestures {on}, chords {on}, dump").all_reports for on in (0, 1)]
    assert dumps[0] == dumps[1]


def test_the_flags_switch_them_on():
    played = play("chords=c4\n1 up", first="play", box="jp.score -gestures -chords")
    assert_words(played, [SLIDE_UP, [], [], []])


def test_nothing_is_joined_across_a_loop_a_pause_or_a_step():
    music = "2/4 1 2 ( | 3 glis 4 | 5 ) 6"
    assert_words(play(music, first="gestures 1, loop 2 2, goto 2, continue", ms=3500),
                 [[], LEGATO] * 2)
    assert_words(play("1 ( 2 3 )", {500: "pause", 900: "continue"}), [[], [], LEGATO])
    assert_words(play("1 ( 2 3 )", {500: "step"}, first="gestures 1, step"), [[], []])


def test_humanising_leaves_a_slur_joined():
    assert_joined(play("1 ( 2 3 \\trill 4 )", first="gestures 1, humanize 50 0.2, swing 0.6, play"))


def test_a_trill_follows_a_pause_a_change_of_tempo_and_a_mute():
    played = play("1 \\trill - - -", {500: "pause", 1000: "continue", 1500: "tempo 30",
                                      3000: "mute 1 1", 4000: "mute 1 0"})
    onsets = np.array(played.onsets)
    assert not any((500 < onsets) & (onsets < 1000) | (3000 < onsets) & (onsets < 4000))
    assert played.durations == approx([1000 / 12] * len(onsets), rel=0.05)
    assert played.keys[-1] == C and played.offs[-1] == approx(7500)


def test_a_step_plays_a_whole_trill_until_the_next_step():
    played = play("1 \\trill - 5 6", {500: "step"}, first="gestures 1, step")
    assert played.keys == [C, D] * 3 + [C, G] and played.onsets[-1] == 500


@pytest.mark.parametrize("legato", [0, 1])
def test_the_folk_tune_has_no_click_or_hung_note_under_the_transport(legato):
    """A sine of at most 1 kHz at level 2 has a third difference under 0.005. A click has more."""
    patch = Patch()
    patch.files["tune.jly"] = FOLK_TUNE
    score = patch.obj("jp.score -gestures tune.jly")
    synth = patch.obj("jp.synth~", score)
    patch.at(0, synth, f"timbre sine, times 10 0 1 30, legato {legato}")
    cues = {0: "tempo 120, play", 80: "tempo 200", 300: "goto 5", 640: "pause", 800: "continue",
            1000: "tempo 90", 1400: "loop 7 8, goto 7", 1650: "speed 3 300", 5000: "stop"}
    for ms, message in cues.items():
        patch.at(ms, score, message)
    patch.record(synth)
    sound = patch.run(6000).audio[0]
    assert np.abs(sound).max() > 0.1 and np.abs(np.diff(sound, 3)).max() < 0.01
    assert not sound[-4800:].any()
