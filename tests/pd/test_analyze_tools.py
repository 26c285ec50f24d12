"""`denoise`, `spectrum` and `compare`."""
import importlib.util

import numpy as np
import pytest

from analyze_runs import load, serve
from harness import error_db
from made_notes import noise, plucked, seconds, tone
from places import shared


def denoised(sound, rate):
    (reply,), result = serve({"a": sound, "b": [0]}, [f"denoise a b {rate}"], save=["b"])
    assert reply.error is None
    return result.audio["b"]


@pytest.mark.parametrize("hz, rate", [(110, 8000), (329.63, 44100), (480, 48000), (1234.5, 96000)])
def test_averaging_64_periods_takes_18_db_off_the_noise(hz, rate):
    clean = tone(hz, 1100, rate)[rate // 10:]
    noisy = clean + noise(len(clean), 0.05)
    assert error_db(noisy, clean) - error_db(denoised(noisy, rate), clean) > 17


def test_denoising_the_guitar_tone():
    noisy, clean = (load(shared(f"audio/guitar/{name}.wav"))[0]
                    for name in ("realwave", "wave2proc"))
    assert error_db(noisy, clean) - error_db(denoised(noisy, 8000), clean) > 6


def test_a_failed_denoising_leaves_the_target_alone():
    (reply,), result = serve({"a": noise(9000, 0.1), "b": [0.5] * 8}, ["denoise a b 8000"], ["b"])
    assert "no clear pitch" in reply.error and list(result.audio["b"]) == [0.5] * 8


@pytest.mark.parametrize("points, top", [(100, ""), (512, ""), (8000, ""), (400, 4000)])
def test_the_spectrum_shows_each_sine_at_its_place_and_level(points, top):
    time = seconds(700, 44100)
    sound = np.sin(2 * np.pi * 1003 * time) + 0.1 * np.sin(2 * np.pi * 3010 * time)
    _, result = serve({"a": sound, "b": [0] * points}, [f"spectrum a b 44100 {top}"], ["b"])
    graph, hz = result.audio["b"], np.arange(points) * (top or 22050) / points
    for wanted, db in ((1003, 0), (3010, -20)):
        peak = np.where(abs(hz - wanted) < 500, graph, -200).argmax()
        assert abs(hz[peak] - wanted) <= hz[1] and graph[peak] == pytest.approx(db, abs=0.2)
    assert graph[hz > 3600].max() < -90


def test_the_spectrum_of_silence_is_the_floor():
    _, result = serve({"a": [0], "b": [1] * 16}, ["spectrum a b 48000"], ["b"])
    assert list(result.audio["b"]) == [-120] * 16


def compared(first, second, rates):
    (reply,), _ = serve({"a": first, "b": second}, [f"compare a b {rates}"])
    return reply.error or reply.reports["distance"][0]


@pytest.mark.parametrize("rate", [8000, 11025, 22050, 44100, 48000, 96000, 192000])
def test_the_distance_is_that_of_the_reference_script(rate):
    spec = importlib.util.spec_from_file_location("distance", shared("tools/distance.py"))
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    first = plucked(220, 400, rate) + noise(round(0.4 * rate), 0.003)
    others = [3 * tone(233, 300, rate), tone(220, 600, rate), np.zeros(5)]
    found, _ = serve({"a": first, **{f"b{i}": other for i, other in enumerate(others)}},
                     [f"compare a b{i} {rate}" for i in range(len(others))])
    assert [reply.reports["distance"][0] for reply in found] == pytest.approx(
        [script.distances(first, other, rate)[0] for other in others], abs=2e-4)


def test_level_and_rate_make_no_distance():
    sound = plucked(220, 500, 44100)
    assert compared(sound, 0.01 * sound, 44100) == 0
    assert compared(sound, plucked(220, 500, 32000), "44100 32000") < 0.01
    assert compared(sound, plucked(220, 500, 32000), 44100) > 2


def test_there_is_no_distance_from_silence():
    assert "first sound is silent" in compared(np.zeros(900), noise(900, 1), 8000)
