"""What jp.analyze adds in format 2: intonation, noise, layers, loops and hits."""
import runpy

import numpy as np
import pytest
from scipy.signal import butter, hilbert, sosfilt, sosfiltfilt

from analyze_runs import key_of, load, play, serve
from made_notes import AMPS, amplitude, level_db, noise, seconds, tone
from places import shared

RATE = 44100


def learned(folder, sounds, request="note {} 44100"):
    arrays = {f"a{i}": sound for i, sound in enumerate(sounds)}
    found, result = serve(arrays, [*map(request.format, arrays), "write t.timbre"], folder=folder)
    assert not result.errors
    return folder / "t.timbre", found


def band(sound, low, high):
    return sosfiltfilt(butter(6, (low, high), "band", fs=RATE, output="sos"), sound)


def with_cents(hz, cents):
    phase = 2 * np.pi * hz * np.cumsum(2 ** (cents / 1200)) / RATE
    return sum(0.1 * amp * np.sin(k * phase) for k, amp in enumerate(AMPS, 1))


def cents_of(sound, hz):
    phase = np.unwrap(np.angle(hilbert(band(sound, 0.7 * hz, 1.4 * hz))))
    return 1200 * np.log2(np.gradient(phase).clip(1e-6) * RATE / (2 * np.pi * hz))


@pytest.mark.parametrize("key, depth", [(25, 30), (20, 80), (49, 8), (49, 70), (68, 40)])
def test_vibrato_is_copied_and_outlasts_the_recording(key, depth, tmp_path):
    hz, wanted = 440 * 2 ** ((key - 49) / 12), depth * np.sin(2 * np.pi * 6 * seconds(1500, RATE))
    timbre, _ = learned(tmp_path, [with_cents(hz, wanted)])
    found = cents_of(play([(timbre, key)], 4000, RATE)[0], hz)
    assert (found[4000:55000] - wanted[4000:55000]).std() * np.sqrt(2) < 3
    assert found[80000:-8000].std() * np.sqrt(2) == pytest.approx(depth, abs=3)


def test_a_clean_steady_note_gets_no_intonation_and_no_breath(tmp_path):
    timbre, _ = learned(tmp_path, [tone(440, 1000, RATE)])
    assert "\ncents" not in timbre.read_text()
    assert level_db(band(play([(timbre, 49)], 1000, RATE)[0], 4000, 16000), RATE, 200, 900) < -90


def test_breath_keeps_its_band_and_its_share(tmp_path):
    sound = tone(440, 1500, RATE) + band(noise(round(1.5 * RATE), 0.01), 4000, 9000)
    copy = play([(learned(tmp_path, [sound])[0], 49)], 4000, RATE)[0][RATE:]
    shares = [band(each, 4000, 9000).std() / each.std() for each in (copy, sound)]
    assert 20 * np.log10(shares[0] / shares[1]) == pytest.approx(0, abs=2)
    assert band(copy, 13000, 18000).std() < 0.05 * band(copy, 4000, 9000).std()


def test_a_note_that_swells_and_drifts_loops_with_no_seam(tmp_path):
    time = seconds(2000, RATE)
    timbre, _ = learned(tmp_path, [with_cents(440, 20 * time) * (0.5 + time / 4)])
    copy = play([(timbre, 49)], 8000, RATE)[0]
    levels = [level_db(copy, RATE, ms, ms + 50) for ms in range(100, 7900, 50)]
    cents = cents_of(copy, 440)[4410:-4410].reshape(-1, 441).mean(axis=1)
    assert abs(np.diff(levels)).max() < 0.5 and abs(np.diff(cents)).max() < 1.5


@pytest.mark.parametrize("db, soft_second", [(-10, 0.1), (-2, None)])
def test_a_softer_note_adds_a_layer_and_a_like_one_replaces(db, soft_second, tmp_path):
    loud, soft = tone(440, 600, RATE, [1, 0.5]), tone(440, 600, RATE, [1, 0.1])
    timbre, _ = learned(tmp_path, [loud, soft * loud.std() / soft.std() * 10 ** (db / 20)])
    assert timbre.read_text().count("\npitch 49\n") == (2 if soft_second else 1)
    copy = play([(timbre, 49)], 600, RATE)[0]
    assert amplitude(copy, RATE, 880) / amplitude(copy, RATE, 440) == (
        pytest.approx(0.5 if soft_second else 0.1, rel=0.03))


@pytest.mark.parametrize("given, key", [("", 40), ("61", 61)])
def test_a_hit_plays_as_recorded_at_its_key_however_short_the_note(given, key, tmp_path):
    time = seconds(800, RATE)
    rattle = sosfilt(butter(4, (2000, 6000), "band", fs=RATE, output="sos"), noise(len(time), 0.2))
    skin = 0.2 * np.sin(2 * np.pi * 173 * time)
    hit = rattle * np.exp(-time / 0.06) + skin * np.exp(-time / 0.15)
    timbre, _ = learned(tmp_path, [hit], "hit {} 44100 " + given)
    copy, octave = play([(timbre, key), (timbre, key + 12)], 800, RATE, duration=10)
    copy *= hit.std() / copy.std()
    for low, high, ms in (100, 300, 0), (100, 300, 300), (2000, 6000, 0), (2000, 6000, 150):
        assert level_db(band(copy, low, high), RATE, ms, ms + 100) == (
            pytest.approx(level_db(band(hit, low, high), RATE, ms, ms + 100), abs=2))
    assert amplitude(octave, RATE, 346) > 10 * amplitude(octave, RATE, 173)


@pytest.mark.parametrize("rate", [1000, 8000, 192000])
def test_any_sound_is_a_hit_that_opens_again_or_is_refused(rate, tmp_path):
    sounds = {"silent": np.zeros(500), "short": noise(16, 1), "click": np.eye(1, 900, 400)[0],
              "steady": noise(rate // 2, 1e5), "faint": noise(900, 1e-6),
              "tone": tone(99, 300, rate)}
    requests = [text for name in sounds for text in (f"hit {name} {rate}", "write t", "read t")]
    found, _ = serve(sounds, requests, ms=4000, folder=tmp_path, sanitized=True)
    assert "silent" in found[0].error and not any(reply.error for reply in found[3:])


@pytest.mark.parametrize("name, goal", [("violin_60", 1.5), ("dulcimer_72", 1.4),
                                        ("drum_51_soft", 2)])
def test_a_recording_and_its_copy_are_alike(name, goal, tmp_path):
    sound, _ = load(shared(f"audio/instruments/{name}.wav"))
    request = "hit {} 44100" if "drum" in name else "note {} 44100"
    timbre, found = learned(tmp_path, [sound], request)
    key = 40 if "drum" in name else key_of(found[0].reports["pitch"][0])
    copy = play([(timbre, key)], 1000 * len(sound) / RATE, RATE)[0]
    likeness = runpy.run_path(shared("tools/likeness.py"))["likeness"]
    assert likeness(sound, copy, RATE)["total"] < goal
