"""jp.transcribe as an object: its reports, hints, errors and timing."""
import numpy as np
import pytest

from harness import Patch
from transcribe_runs import (allowed_ms, render, reports, same_music, transcribe, transcriber)

TUNE = "1=D 4=100 1 q2 q3 4. q5 | 6 0 7 7 | 1' - - 0"


@pytest.fixture(scope="module")
def tune():
    return render(TUNE)


def ask(arrays, text, ms=2000, **options):
    patch = Patch()
    patch.at(0, transcriber(patch, arrays), text)
    return patch.run(ms, dsp=False, **options)


def selectors(result):
    return [atoms[0] for _, atoms in result.messages["transcribe"]]


def test_reports_notes_then_tempo_and_tonic_in_time(tune):
    sound, meant = tune
    result = ask({"a": sound}, "melody a 16000")
    assert selectors(result) == ["note"] * 9 + ["tempo", "tonic", "done"]
    assert result.messages["transcribe"][-1].ms < allowed_ms(sound, 16000)
    assert reports(result, "tempo") == [[100]] and reports(result, "tonic") == [["D"]]
    onsets, keys, volumes, durations = np.array(reports(result, "note")).T
    starts, beats, meant_keys = np.array(meant, float).T
    assert onsets == pytest.approx(200 + 600 * starts, abs=25)
    assert keys == pytest.approx(meant_keys, abs=0.02)
    assert durations == pytest.approx(600 * beats, abs=50)
    assert volumes == pytest.approx(np.full(9, 0.7), abs=0.1)


def test_writes_what_a_person_would(tune):
    assert transcribe(tune[0], 16000).text.split() == (
        "1=D 4/4 4=100 1 q2 q3 4. q5 | 6 0 7 7 | 1' - - 0 |".split())


@pytest.mark.parametrize("rate, gain", [(8000, 1), (44100, 1e-4), (96000, 300)])
def test_rate_and_level_do_not_matter(rate, gain):
    sound, meant = render(TUNE, rate=rate)
    assert transcribe(gain * (sound + 0.1), rate).written == meant


def test_hints_are_honoured_and_keep_the_pitches(tune):
    sound, meant = tune
    found = transcribe(sound, 16000, "tempo 200, tonic G, metre 3 4")
    assert (found.tempo, found.tonic) == (200, "G")
    assert found.text.startswith("1=G 3/4") and "4=200" in found.text
    assert [(beats, key) for _, beats, key in found.written] == [(2 * b, k) for _, b, k in meant]


@pytest.mark.parametrize("metre", ["1 4", "2 2", "3 8", "5 8", "12 8", "7 16", "6 16", "16 2"])
def test_any_metre_gives_a_score_that_loads(tune, metre):
    found = transcribe(tune[0], 16000, f"metre {metre}")
    assert found.text.split()[1].split(",")[0] == metre.replace(" ", "/")
    assert [key for _, _, key in found.written] == [key for _, _, key in tune[1]]


def test_a_request_keeps_the_hints_of_its_own_instant(tune, tmp_path):
    result = ask({"a": tune[0]}, "melody a 16000, tonic A, tempo 50, write hinted.jly, "
                 "tonic auto, tempo auto, write plain.jly", folder=tmp_path, sanitized=True)
    assert reports(result, "tonic") == [["D"]] and selectors(result)[-3:] == ["done"] * 3
    assert (tmp_path / "hinted.jly").read_text().startswith("1=A 4/4 4=50")
    assert (tmp_path / "plain.jly").read_text().startswith("1=D 4/4 4=100")


@pytest.mark.parametrize("bad, named", [
    ("tempo 0", "20 to 400"), ("tempo 1e+999", "inf"), ("tempo fast", "fast"), ("tonic H", "H"),
    ("metre 3", "<count> <unit>"), ("metre 3 5", "not 5"), ("metre 0 4", "1 to 16"),
    ("melody nowhere 16000", "nowhere"), ("melody a 0", "sample rate"), ("write", "<file>"),
    ("write no/such/folder.jly", "folder.jly")])
def test_a_bad_message_gives_one_error_and_changes_nothing(tune, tmp_path, bad, named):
    result = ask({"a": tune[0]}, f"metre 2 4, melody a 16000, {bad}, write out.jly", errors=1,
                 folder=tmp_path)
    assert named in result.errors[0]
    assert (tmp_path / "out.jly").read_text().startswith("1=D 2/4 4=100")


def noise(pole):
    from scipy.signal import lfilter
    return lfilter([0.01], [1, -pole], np.random.default_rng(5).standard_normal(80000))


@pytest.mark.parametrize("sound, cause", [
    (np.zeros(16000), "silent"), (np.ones(1), "no pitch"), (noise(0), "noise"),
    (noise(0.95), "noise"), (noise(0.9999), "noise"), (np.arange(32000) % 4000 == 0, "noise")])
def test_without_notes_write_leaves_the_file_alone(tune, tmp_path, sound, cause):
    (tmp_path / "out.jly").write_text("1 2 3")
    result = ask({"a": tune[0], "b": sound}, "melody a 16000, melody b 16000, write out.jly",
                 errors=2, folder=tmp_path)
    assert selectors(result)[-3:] == ["done", "error", "error"]
    assert "no notes" in result.errors[0] and cause in result.errors[0]
    assert (tmp_path / "out.jly").read_text() == "1 2 3"


def test_one_note_is_a_melody():
    sound, meant = render("1=E 4=100 1 - - -")
    assert same_music(transcribe(sound, 16000, sanitized=True).written, meant)


def test_outlet_wired_back_and_patch_closed_in_mid_request(tune):
    patch = Patch()
    box = transcriber(patch, {"a": tune[0]})
    route = patch.obj("route note done", box)
    patch.connect(patch.msg("tonic G", route), box)
    patch.connect(patch.msg("melody a 16000", (route, 1)), box)
    patch.at(0, box, "melody a 16000")
    assert reports(patch.run(2100, dsp=False, sanitized=True), "tonic") == [["D"], ["G"]]
