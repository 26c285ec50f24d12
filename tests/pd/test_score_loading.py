"""[jp.score]'s messages that load and write. The dialects have tests of their own."""
import numpy as np
import pytest
from pytest import approx

from harness import symbol
from playing import A, C, D, E, F, G, SAMPLE_MS, TWO_BARS, perform


def events(played):
    return [report[1:] for report in played.reports("event")]


def dumped_keys(played):
    return [event[3] for event in events(played)]


def test_loaded_and_dump_give_the_score_as_written():
    played = perform("4=120 1 ~ 1 x 0\nNextPart\nq0 q5", {0: "transpose 3, swing 0.7, dump"}, 1)
    assert played.reports("loaded") == [[0, 2, 2, 4, 2000, "jianpu"]]
    assert events(played) == [approx([1, 0, 2, C, 0.7]), approx([2, 0.5, 0.5, G, 0.7])]


def test_the_file_in_the_box_is_there_at_once_and_is_reported():
    name = "曲 谱/东方红.txt"
    played = perform(None, {0: "play"}, 10, {name: "5"}, box=f"jp.score -loop {symbol(name)}")
    assert played.keys == [G] and len(played.reports("loaded")) == 1


def test_a_missing_file_in_the_box_still_makes_the_object():
    played = perform(None, {0: "set 5, play"}, 10, box="jp.score gone.jly", errors=1)
    assert played.keys == [G] and played.reports("error")[0][:3] == [0, 0, 0]


def test_a_file_name_may_be_all_digits():
    assert dumped_keys(perform(None, {0: "read 1234567, dump"}, 1, {"1234567": "5"})) == [G]


def test_read_stops_the_music():
    played = perform(TWO_BARS, {0: "play", 500: "read score.jly"}, 3000)
    assert played.onsets == [0] and played.offs == played.times("stopped") == [500]


def test_a_mistake_is_reported_with_its_place_and_the_old_score_stays():
    played = perform("5", {0: "read bad.jly, dump"}, 1, {"bad.jly": "1 2\n3 ? 4"}, errors=1)
    assert "jp.score: bad.jly:2:3: " in played.errors[0]
    assert played.reports("error")[0][:3] == [0, 2, 3] and dumped_keys(played) == [G]


def test_warnings_come_before_loaded_and_are_not_errors():
    played = perform("1 2 3 4 | 1 2 3 | 1 2 3 4 | 1", {}, 1)
    assert [atoms[0] for _, atoms in played.all_reports] == ["warning", "loaded"]
    assert "warning: jp.score: score.jly:1:17: " in played.log


@pytest.mark.parametrize("message", ["play", "step", "continue", "goto 1", "write tune.mid"])
def test_there_is_nothing_to_play_after_clear(message):
    played = perform("1", {0: f"clear, dump, stop, pause, tempo 90, {message}"}, 100, errors=1)
    assert "no score" in played.errors[0] and not played.notes and not events(played)


@pytest.mark.parametrize("message, keys", [
    ("set 135", [C, E, G]),
    ("dialect steps, set 1155665", [C, C, G, G, A, A, G]),
    ("dialect steps, set 11556654 0", [C, C, G, G, A, A, G, F]),
    (r"set 5\\\, 5 \\\, 5v", [G - 12] * 3),
    (r"set key \\\, beats \\\; 40 \\\, 1 \\\; 42.25 \\\, 0.5", [C, 42.25])])
def test_set_gives_back_what_was_typed(message, keys):
    assert dumped_keys(perform(None, {0: f"{message}, dump"}, 1)) == keys


def test_set_refuses_a_run_of_digits_that_pd_has_rounded():
    played = perform(None, {0: "dialect steps, set 1 11556654433221177"}, 1, errors=1)
    assert "word 2" in played.errors[0] and not played.reports("loaded")


def test_a_score_in_a_box_sounds_the_same_after_saving(tmp_path):
    typed = r"set 4=60 c5. q5\\\, 135 #4 b7' 1 - - -, dump"
    folder = symbol(tmp_path)
    saved = f"; pd-test.pd savetofile saved.pd {folder}; pd-saved.pd savetofile test.pd {folder}"
    before = perform(None, {0: typed}, 9, build=lambda patch, _: patch.at(5, None, saved),
                     folder=tmp_path)

    def reopen(patch, _):
        patch.files["again.pd"] = (tmp_path / "saved.pd").read_text()
        patch.obj("again")
    assert len(events(before)) == 8
    assert events(perform(None, {}, 1, build=reopen)) == events(before)


def test_movement_chooses_for_later_loads():
    cues = {0: "movement 2, read score.jly, dump, movement 0, read score.jly, dump"}
    assert dumped_keys(perform("1\nNextScore\n2", cues, 1)) == [D, C, D]


@pytest.mark.parametrize("name, start", [("out.MID", b"MThd"), ("out.jly", b"")])
def test_write_chooses_the_format_by_the_name(name, start, tmp_path):
    cues = {0: f"write {name}"} if start else {0: f"write {name}, clear, read {name}"}
    played = perform("1 2 3", {**cues, 1: "dump"}, 2, folder=tmp_path)
    assert (tmp_path / name).read_bytes().startswith(start) and dumped_keys(played) == [C, D, E]


def test_a_failed_write_is_reported_at_once():
    played = perform("1", {5: "write no/such/folder.mid"}, 10, errors=1)
    assert played.reports("error")[0][:3] == [5, 0, 0]


def with_lines(**lines):
    """Arrays NAME-k, NAME-d and NAME-v for each NAME=(keys, durations, volumes)."""
    def build(patch, _):
        for name, vectors in lines.items():
            for suffix, values in zip("kdv", vectors):
                patch.array(f"{name}-{suffix}", values)
    return build


def melody(name, part=""):
    return f"melody {name}-k {name}-d {name}-v {part}"


def test_a_melody_is_exact_in_ms():
    random = np.random.default_rng(1)
    durations = random.uniform(1, 900, 2000).astype("f").astype(float)
    keys, volumes = random.choice([0, 40, 40.5, 88], 2000), random.uniform(0.1, 1, 2000)
    played = perform(None, {0: f"{melody('a')}, play"}, durations.sum() + 1,
                     build=with_lines(a=(keys, durations, volumes)))
    notes = np.column_stack([np.cumsum(durations) - durations, keys, volumes, durations])[keys > 0]
    assert np.array(played.notes)[:, :4] == approx(notes, abs=SAMPLE_MS / 100)
    assert played.ends == approx([durations.sum()], abs=SAMPLE_MS / 100)


def test_a_melody_joins_a_score_through_its_tempo_marks():
    played = perform("4=60 1 4=120 2\nL: la li", {0: f"{melody('a', 2)}, play"}, 3000,
                     build=with_lines(a=([47, 49], [700, 600], [1, 1])))
    assert [(note.key, note.part) for note in played.notes] == [(C, 1), (G, 2), (A, 2), (D, 1)]
    assert played.onsets == approx([0, 0, 700, 1000]) and played.durations[2] == approx(600)
    assert played.reports("lyric")[1] == [1000, "li"] and played.ends == approx([1500])


def test_a_melody_replaces_its_own_part_alone():
    lines = with_lines(long=([40], [5000], [1]), short=([42], [100], [1]),
                       other=([47, 0], [100, 900], [1, 1]))
    cues = {0: f"{melody('long')}, {melody('other', 2)}, {melody('short', 1)}, play"}
    played = perform(None, cues, 6000, build=lines)
    assert played.keys == [D, G] and played.ends == approx([1000])


@pytest.mark.parametrize("line, words", [
    (([40, 108], [1, 1], [1, 1]), "key at index 1"), (([np.nan], [1], [1]), "key at index 0"),
    (([40], [-1], [1]), "duration"), (([40], [np.inf], [1]), "duration"),
    (([40], [1], [-1]), "volume"), (([40, 42], [1], [1]), "one size"),
    (([0, 40], [1, 0], [1, 1]), "no notes")])
def test_a_bad_melody_changes_nothing(line, words):
    played = perform("5", {0: f"{melody('a')}, dump"}, 1, build=with_lines(a=line), errors=1)
    assert words in played.errors[0] and dumped_keys(played) == [G]


@pytest.mark.parametrize("message", ["read score.jly", "set 1 2", "read score.jly, play"])
@pytest.mark.parametrize("is_fed_back", [False, True])
def test_stopped_comes_before_the_next_tunes_loaded(message, is_fed_back):
    def build(patch, score):
        second_beat = patch.obj("select 2", patch.obj("route beat", (score, 2)))
        patch.connect(patch.msg(message, second_beat if is_fed_back else patch.cue(1000)), score)
    played = perform("4=60 1 - 2 3", {0: "play"}, 1001, build=build)
    order = [atoms[0] for _, atoms in played.all_reports if atoms[0] in ("stopped", "loaded")]
    assert order == ["loaded", "stopped", "loaded"]
