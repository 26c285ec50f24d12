"""Changing a score while it plays, and keeping it in the patch."""
from urllib.parse import unquote_to_bytes

import pytest

from harness import Canvas, Patch, symbol
from midi_files import midi, tune
from musicxml_files import note, score, zipped
from playing import A, B, C, D, E, F, G, perform

BARS = "4=60 2/4 1 1 | 2 2 | 3 3 | 4 4"
MENDED = "4=60 2/4 1 1 | 2 2 | 3 5 | 6 7"
AWKWARD = ('title=$1 $0 ; , [exit] {a} } \\ "东方红" %41_ #A\r\n4=60 5. q6, 01 -\t\n'
           "L: $a b; [c] 红\n% " + "长" * 400)
ONE_NOTE_XML = ('<?xml version="1.0"?><score-partwise><part-list><score-part id="P"/></part-list>'
                '<part id="P"><measure><attributes><divisions>1</divisions></attributes><note>'
                '<pitch><step>D</step><octave>4</octave></pitch><duration>1</duration></note>'
                '</measure></part></score-partwise>')


def edited(versions, cues, ms, first=BARS, **options):
    """Plays `first`, whose file gets each of `versions`, {ms: text}, in turn."""
    def build(patch, _):
        copier = patch.obj("file copy")
        for time in versions:
            patch.at(time, copier, f"list {folder}/{time}.txt {folder}/score.jly")
    folder = symbol(options["folder"])
    files = {f"{time}.txt": text for time, text in versions.items()}
    return perform(first, cues, ms, files, build, **options)


def test_a_reload_in_a_loop_takes_over_at_the_bar_line_with_loop_tempo_and_mutes(tmp_path):
    cues = {0: "loop 3 4, tempo 240, mute 2 1, goto 3, continue", 100: "reload"}
    played = edited({50: MENDED.replace("60", "80") + "\nNextPart\n2/4 " + "1 " * 8}, cues, 1400,
                    folder=tmp_path)
    assert played.keys == [E, E, A, B, E, G]
    assert played.onsets == pytest.approx([0, 250, 500, 750, 1000, 1250])


@pytest.mark.parametrize("text, errors", [("1 2 ?", 1), ("", 1), (BARS[:20], 0)])
def test_after_a_mistake_or_half_a_file_the_old_version_plays_on(tmp_path, text, errors):
    played = edited({50: text}, {0: "loop 3 4, goto 3, continue", 100: "reload"}, 5500,
                    folder=tmp_path, errors=errors)
    assert played.keys == [E, E, F, F, E, E]
    assert played.reports("error") or played.reports("warning")


@pytest.mark.parametrize("text, end", [(BARS[:-8], 8000), (BARS[:-8] + "\n", 5000),
                                       (BARS[:-6], 6000)])
def test_a_file_that_breaks_off_in_mid_line_and_mid_bar_waits(tmp_path, text, end):
    played = edited({50: text}, {0: "play", 100: "reload"}, 9000, folder=tmp_path)
    assert played.ends == [end] and bool(played.reports("warning")) == (end == 8000)


def test_reload_finds_a_file_that_was_missing_at_first(tmp_path):
    def build(patch, _):
        patch.at(50, patch.obj("file copy"), f"list {symbol(tmp_path)}/a {symbol(tmp_path)}/b")
    played = perform(None, {100: "reload, play"}, 200, {"a": BARS}, build, "jp.score b", errors=1,
                     folder=tmp_path)
    assert played.keys == [C]


def test_a_note_tied_over_the_bar_line_sounds_on(tmp_path):
    tied = "4=60 2/4 0 1 ~ | 1 2"
    played = edited({50: tied[:-1] + "5"}, {0: "play", 100: "reload"}, 5000, tied, folder=tmp_path)
    assert played.keys == [C, G] and played.durations[0] == 2000 and played.offs == [3000, 4000]


def test_the_bar_stays_when_earlier_bars_change_their_length_or_bars_are_added(tmp_path):
    longer = "4=60 3/4 1 1 1 | 2 2 2 | 3 3 3 | 4 4 4 | 5 5 5"
    played = edited({50: longer}, {0: "goto 4, continue", 100: "reload"}, 6000, folder=tmp_path)
    assert played.keys == [F, F, G, G, G] and played.ends == [5000]


def test_a_reload_in_a_pause_keeps_the_place(tmp_path):
    cues = {0: "goto 3, continue", 400: "pause, reload", 1000: "continue"}
    played = edited({50: MENDED}, cues, 2000, folder=tmp_path)
    assert [note[:2] for note in played.notes] == [(0, E), (1600, G)]


@pytest.mark.parametrize("messages, keys", [
    ("reload, goto 3", [E, G]), ("goto 3, reload", [E, G]), ("reload, goto 5", [C, D]),
    ("reload, goto Coda", [C, D]), ("reload, cue Coda", [C, C, D])])
def test_a_place_that_is_named_with_a_reload_is_in_the_new_version(tmp_path, messages, keys):
    played = edited({50: MENDED + "\nCoda: 1 2"}, {0: "play", 100: messages},
                    2050 if len(keys) == 2 else 3500, folder=tmp_path)
    assert played.keys[1:] == keys


@pytest.mark.parametrize("bars", ["Coda", "5 5"])
def test_a_loop_may_lie_in_bars_that_only_the_new_version_has(tmp_path, bars):
    cues = {0: "goto 4, continue", 100: f"reload, loop {bars}"}
    played = edited({50: MENDED + "\nCoda: 1 2"}, cues, 5500, folder=tmp_path)
    assert played.keys == [F, F, C, D, C, D]


@pytest.mark.parametrize("message", ["goto Coda", "cue Coda"])
def test_while_half_a_file_waits_a_place_is_in_the_old_version(tmp_path, message):
    played = edited({50: BARS[:15]}, {0: "goto 3, continue", 100: "reload", 1500: message}, 2100,
                    BARS + "\nCoda: 5 5", folder=tmp_path)
    assert played.keys == [E, E, G]


def test_a_reload_of_a_queued_tune_keeps_its_cue(tmp_path):
    cues = {0: "play", 100: "queue score.jly, cue 4, reload"}
    assert edited({}, cues, 2100, folder=tmp_path).keys == [C, C, F]


@pytest.mark.parametrize("cues", [{100: "reload, continue"}, {0: "countin 1, play", 100: "reload"}])
def test_a_pickup_that_is_added_before_the_music_starts_is_played(tmp_path, cues):
    played = edited({50: "4=60 2/4,4 5 | 1 1 | 2 2"}, cues, 4000, folder=tmp_path)
    assert played.keys[:2] == [G, C]


def test_a_reload_in_a_pause_plays_a_note_that_is_added_just_ahead(tmp_path):
    cues = {0: "play", 200: "pause, reload", 1000: "continue"}
    played = edited({50: BARS.replace("1 1", "q1 q5 1")}, cues, 2000, folder=tmp_path)
    assert [note[:2] for note in played.notes] == [(0, C), (1300, G), (1800, C)]


def test_watch_waits_for_a_file_that_was_missing_at_first(tmp_path):
    played = edited({250: BARS}, {0: "read score.jly, watch 1"}, 1000, None, folder=tmp_path,
                    errors=1)
    assert played.times("loaded") == [400]


def test_watch_answers_when_a_mistake_is_undone(tmp_path):
    played = edited({50: "1 ?", 550: BARS}, {0: "watch 1"}, 1000, folder=tmp_path, errors=1)
    assert played.times("error") == [200] and played.times("loaded") == [0, 700]


def test_watch_reloads_once_for_each_settled_change(tmp_path):
    versions = {250: BARS[:12], 350: "1 ?", 1050: MENDED, 6550: BARS}
    played = edited(versions, {0: "watch 1, play", 6500: "watch 0"}, 8000, folder=tmp_path,
                    errors=1)
    assert played.times("error") == [500] and played.times("loaded") == [0, 1200]
    assert played.keys == [C, C, D, D, E, G, A, B]


def saved_and_reopened(folder, box, message, files):
    """Returns the saved patch, and what its score plays once the files are gone."""
    first = Patch()
    first.files.update(files)
    score = first.obj(box, first.obj("r score"))
    first.watch("notes", score)
    first.watch("reports", (score, 2))
    first.at(0, None, f"; score {message}; pd-test.pd savetofile test.pd {symbol(folder)}")
    first.run(1, dsp=False, folder=folder)
    text = (folder / "test.pd").read_text()

    def build(patch, _):
        patch.obj("kept")
        patch.at(1, None, "; score reload, play")
    without_cues = text.replace("cue t", "symbol t")
    return text, perform(None, {}, 9000, {"kept.pd": without_cues}, build)


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_k_keeps_every_byte_and_needs_no_file(tmp_path, encoding):
    content = AWKWARD.encode(encoding)
    text, again = saved_and_reopened(tmp_path, "jp.score -k a.jly", "loop 0", {"a.jly": content})
    pieces = [record.split()[2][1:] for record in text.split(";\n") if record.startswith("#A text")]
    assert unquote_to_bytes("".join(pieces).replace("_", " ")) == content
    direct = perform(content, {1: "play"}, 9000)
    assert again.notes == direct.notes and again.reports("lyric") == direct.reports("lyric") != []


def test_k_keeps_a_score_from_a_message_with_its_dialect(tmp_path):
    _, again = saved_and_reopened(tmp_path, "jp.score -k", "dialect jianpu, set 1 5", {})
    assert again.keys == [C, G]


@pytest.mark.parametrize("name", ["a.mid", "a.musicxml"])
def test_k_keeps_a_midi_or_musicxml_file(tmp_path, name):
    content = midi(tune([60, 67])) if name == "a.mid" else ONE_NOTE_XML
    _, again = saved_and_reopened(tmp_path, "jp.score -k", f"read {name}", {name: content})
    assert again.notes == perform(content, {1: "play"}, 9000).notes != []


def test_a_kept_score_survives_cutting_and_pasting():
    inner = Canvas()
    inner.obj("jp.score -k gone.jly", inner.obj("r score"))
    inner.watch("notes", 1)
    patch = Patch()
    patch.subpatch(inner, name="edited")
    patch.at(0, None, "; score set 3 5; pd-edited vis 1, selectall, cut, paste; score play")
    result = patch.run(1000, dsp=False, errors=1, sanitized=True)
    assert "gone.jly" in result.errors[0]
    assert [atoms[0] for _, atoms in result.messages["notes"]] == [E, G]


LONG = "4=240 2/4 " + "1 1 | " * 300


@pytest.mark.parametrize("ms", [100, 485, 489, 499.5])
def test_a_long_score_is_reloaded_in_steps_but_always_by_the_next_bar_line(tmp_path, ms):
    played = edited({50: LONG.replace("1 1", "5 5")}, {0: "play", ms: "reload"}, 900, LONG,
                    folder=tmp_path)
    assert played.keys == [C, C, G, G]
    assert played.times("loaded") == [0, {100: 110, 485: 491, 489: 491}.get(ms, ms)]


@pytest.mark.parametrize("message, keys", [("play", [C, G]), ("reload, read gone", [C]),
                                           ("tempo 10000", [C] * 2 + [G] * 6)])
def test_a_message_in_the_middle_of_those_steps_finds_the_new_version(tmp_path, message, keys):
    played = edited({50: LONG.replace("1 1", "5 5")}, {0: "play", 100: "reload", 105: message}, 145,
                    LONG, folder=tmp_path, errors=message.count("gone"), sanitized=True)
    assert played.keys == keys and played.times("loaded")[1] == 105


def long_musicxml(name):
    """Its comment keeps it from packing to the size of a file that is read at once."""
    return score(*[note(name) * 2] * 500) + f"<!-- {7**4000} -->"


@pytest.mark.parametrize("pack", [str.encode, zipped], ids=["plain", "zipped"])
def test_long_musicxml_is_reloaded_in_steps_too(tmp_path, pack):
    played = edited({50: pack(long_musicxml("G4"))}, {0: "play", 100: "reload"}, 1900,
                    long_musicxml("C4"), folder=tmp_path, sanitized=True)
    first, second = played.reports("loaded")
    assert played.keys == [C, C, G, G] and 120 < second[0] < 200 and second[1:] == first[1:]


@pytest.mark.parametrize("ms", [110, 125, 130])
def test_damaged_musicxml_and_closing_in_the_middle_of_its_steps(tmp_path, ms):
    damaged = long_musicxml("G4").replace("</part>", "</trap>")
    cues = {0: "play", 100: "reload", 500: "reload"}
    played = edited({50: damaged, 400: long_musicxml("G4")}, cues, 400 + ms, long_musicxml("C4"),
                    folder=tmp_path, errors=1, sanitized=True)
    assert played.keys == [C, C] and played.reports("error")[0][1:3] == [501, 3]


def test_a_mistake_in_a_long_score_and_closing_in_the_middle_of_the_steps(tmp_path):
    cues = {0: "play", 100: "reload", 699: "reload"}
    played = edited({50: LONG + "R{ 5"}, cues, 700, LONG, folder=tmp_path, errors=None,
                    sanitized=True)
    assert played.keys == [C] * 3 and played.reports("error")[0][:3] == [108, 1, len(LONG) + 1]
