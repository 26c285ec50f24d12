"""The learn message of jp.analyze."""
import numpy as np
import pytest

from analyze_runs import analyzer, load, play, serve
from harness import Patch
from places import shared
from transcribe_runs import allowed_ms, render, reports

SIMPLE_GUITAR = [1, 1.46, 0.96, 1.09]


def learn(sound, rate, folder, **options):
    patch = Patch()
    patch.at(0, analyzer(patch, {"a": sound}), f"learn a {rate}, write learned.timbre")
    result = patch.run(allowed_ms(sound, rate) + 100, dsp=False, folder=folder, **options)
    ends = [ms for ms, atoms in result.messages["analyze"] if atoms == ["done"]]
    assert len(ends) == 2 and ends[0] < allowed_ms(sound, rate)
    return result


def test_each_pitch_is_learned_once_from_its_longest_note(tmp_path):
    sound, _ = render("1=C 4=100 q1 q5 3 - 5 - q3 q0 1 -", "simple-guitar")
    result = learn(sound, 16000, tmp_path, sanitized=True)
    pitches = np.array(reports(result, "pitch", "analyze"))
    assert pitches[:, 1:] == pytest.approx(np.array([[40, 0], [44, 0], [47, 0]]), abs=2)
    for amps, decays in zip(*(reports(result, name, "analyze") for name in ("amps", "decays"))):
        assert amps[:4] == pytest.approx(SIMPLE_GUITAR, abs=0.08)
        assert decays[:4] == pytest.approx([1200 / 4] * 4, rel=0.1)  # `exp 4` over two beats

    played = play([(tmp_path / "learned.timbre", 49)], 500, 16000)[0]
    harmonics = abs(np.fft.rfft(played * np.hanning(8000)))[220 * np.arange(1, 5)]
    assert harmonics / harmonics[0] == pytest.approx(SIMPLE_GUITAR, abs=0.1)


def test_a_real_guitar_gives_its_pitches(tmp_path):
    result = learn(*load(shared("audio/guitar/fmt.wav")), tmp_path)
    learned = {key for _, key, _ in reports(result, "pitch", "analyze")}
    assert set(np.loadtxt(shared("audio/guitar/fmt.notes.tsv"))[:, 2] - 20) - learned <= {47}


def test_noise_is_an_error_that_keeps_the_timbre(tmp_path):
    arrays = {"a": render("1 -")[0], "b": np.random.default_rng(1).normal(0, 0.1, 16000)}
    found, _ = serve(arrays, ["learn a 16000", "write before", "learn b 16000", "write after"],
                     folder=tmp_path)
    assert [bool(reply.error) for reply in found] == [False, False, True, False]
    assert "no notes" in found[2].error
    assert (tmp_path / "before").read_text() == (tmp_path / "after").read_text()


def test_closing_the_patch_while_a_note_is_measured_leaks_nothing():
    sound, _ = render("1 2 3 -")
    patch = Patch()
    patch.at(0, analyzer(patch, {"a": sound}), "learn a 16000")
    result = patch.run(0.6 * allowed_ms(sound, 16000), dsp=False, sanitized=True)
    assert 0 < len(reports(result, "pitch", "analyze")) < 3
