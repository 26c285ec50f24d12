"""jp.synth~: its sound, its settings and its timing."""
import numpy as np
import pytest

from harness import Canvas, Patch
from kernel_sets import each_kernel_set
from sound_formulas import largest_step, words
from subpatches import reblocked, record_inside
from synth_playing import assert_is, counts, note, play, sine

HARP_DECAYS = [369.5, 0, 369.5, 369.5, 369.5, 369.5]
RECIPES = {
    "default": {},
    "sine": dict(amplitudes=[1], shape="flat"),
    "mellow": dict(amplitudes=[1, 0.1, 0.1, 0.05, 0.05, 0.05], shape="ring 1000"),
    "bright": dict(amplitudes=[1, 0.8, 0.7, 0.6, 0.5], shape="ring 1000"),
    "simple-organ": dict(amplitudes=[1, 0.2, 0.3], shape="ratios 0.2 0 0.5 0.3 1 1", curve=4),
    "simple-harp": dict(amplitudes=1 / np.arange(1, 7), shape="flat", decays=HARP_DECAYS),
    "simple-piano": dict(amplitudes=[1, 0.285, 0.222, 0.12, 0.1246, 0.141, 0.02, 0.059],
                         shape="ring 333.33 0.01"),
    "soft-piano": dict(amplitudes=[0.1262, 0.0152, 0.0062, 0.0044, 0.0059, 0.0043], shape="exp 2"),
    "simple-guitar": dict(amplitudes=[1, 1.46, 0.96, 1.09, 0.057, 0.104, 0.347, 0.116, 0.134,
                                      0.058], shape="exp 4"),
}
TABLE_PIANO = {
    40: [44, 81, 17, 9, 6, 7, 13], 42: [77, 43, 11, 22, 19, 4, 9], 44: [173, 51, 16, 5, 8, 7, 3],
    45: [134, 35, 7, 7, 9, 5, 6], 47: [83, 35, 6, 11, 9, 2, 4], 49: [127, 13, 7, 5, 6, 5, 2],
    51: [113, 14, 6, 5, 6, 4, 2]}


@each_kernel_set
def test_each_recipe_matches_its_formula(env):
    cues = [(400 * i, f"timbre {name}, 37.5 0.75 380") for i, name in enumerate(RECIPES)]
    signal = play(400 * len(RECIPES), *cues, env=env).audio[0]
    for played, recipe in zip(np.split(signal, len(RECIPES)), RECIPES.values()):
        assert_is(played, note(400, 0, 37.5, 0.75, 380, **recipe))


def test_table_piano_plays_the_nearest_row():
    rows = {**{key: key for key in TABLE_PIANO}, 20: 40, 41: 40, 43.25: 44, 70: 51}
    cues = [(50 * i, f"{key} 1 50") for i, key in enumerate(rows)]
    signal = play(50 * len(rows), *cues, box="table-piano").audio[0]
    for played, (key, row) in zip(np.split(signal, len(rows)), rows.items()):
        assert_is(played, note(50, 0, key, 1, 50, TABLE_PIANO[row], "exp 2"))


def test_with_no_timbre_it_is_the_oscillator_times_the_envelope():
    patch = Patch()
    synth, oscillator, adsr = (patch.obj(f"jp.{name}~") for name in ("synth", "harmonic", "adsr"))
    for box, text in (synth, "49 0.8 300 1 extra"), (oscillator, "440"), (adsr, "0.8 300"):
        patch.at(0, box, text)
    patch.record(synth)
    patch.record(patch.obj("*~", oscillator, adsr))
    result = patch.run(400)
    assert_is(result.audio[0], result.audio[1])
    assert not result.audio[0][300 * 48:].any()


@each_kernel_set
def test_many_harmonics_with_their_own_decays(env):
    levels, decays = np.ones(256), np.float32(np.geomspace(3000, 0.5, 200))
    result = play(400, (0, f"decays {words(decays)}, amps {words(levels)}, flat, 1 1 200"),
                  (200, "decays 0, 1 1 200"), env=env)
    assert_is(result.audio[0], note(400, 0, 1, 1, 200, levels, "flat", decays)
              + note(400, 200, 1, 1, 200, levels, "flat"))


def test_each_shape_affects_later_notes_alone():
    shapes = ["times 10 20 0.5 15", "line 0.4", "square", "exp 8", "ring 57", "ring 400 0.01",
              "ratios 0.25 0.25 0.25 0.25 0.5 0.75"]
    cues = [(10 * i, f"{shape}, {40 + i} 1 100") for i, shape in enumerate(shapes)]
    result = play(200, (0, "curve 3, edge 5"), *cues, (61, "amps 1, decays 1, a4 300, edge 0"))
    assert_is(result.audio[0], sum(note(200, 10 * i, 40 + i, 1, 100, shape=shape, curve=3, edge=5)
                                   for i, shape in enumerate(shapes)))


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 96000])
def test_notes_are_in_tune_and_band_limited_at_any_rate(rate):
    notes = [(3.3, 107, 0.5, 60), (20.01, 62, 1, 77.7), (31.4, 87.5, 0.25, 40), (50, 4, 1, 45)]
    levels = [1, -0.5] * 6
    result = play(120, (0, f"amps {words(levels)}, a4 415"),
                  *[(onset, words(rest)) for onset, *rest in notes], rate=rate)
    assert_is(result.audio[0], sum(note(120, *each, levels, rate=rate, a4=415) for each in notes))


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 96000])
def test_onsets_fall_on_their_samples_in_any_block(rate):
    patch, onsets = Patch(), np.array([40, 60.01, 80.3, 101.77, 123.29, 141.5])
    blocks = {"1": 0, "16": 0, "64": 0, "64 1 2": 0, "64 1 4": 0, "128 1 2": 0, "256": 192}
    for block in blocks:
        synth = reblocked(patch, "jp.synth~ sine", block)
        patch.at(0, synth, "edge 0")
        for onset in onsets:
            patch.at(onset, synth, "1 1 5")
        patch.record(synth)
    result = patch.run(250, rate)
    for index, (block, latency) in enumerate(blocks.items()):
        found = np.flatnonzero(np.diff(result.audio[index]) > 0.5) + 1
        assert found == pytest.approx(onsets * rate / 1000 + latency, abs=1), block


@pytest.mark.parametrize("block", [1, 12, 100])
def test_a_block_of_any_size_gets_an_unbroken_note(block):
    patch = Patch()
    patch.at(0, record_inside(patch, "jp.synth~", block, 6000), "40 1 100")
    signal = patch.run(200, sanitized=True).audio["inside"]
    assert_is(signal, note(125, (np.flatnonzero(signal)[0] - 1) / 48, 40, 1, 100))


@pytest.mark.parametrize("timbre", ["simple-harp", "default"])
def test_a_note_keeps_its_pitch_and_time_when_the_rate_changes(timbre):
    patch, inner = Patch(), Canvas()
    inner.connect(inner.obj("r block"), inner.obj("block~ 64"))
    inner.obj("outlet~", inner.obj(f"jp.synth~ {timbre}", inner.obj("inlet")))
    synth = patch.subpatch(inner)
    patch.at(0, synth, "45 1 100")
    patch.at(41, None, "; block set 128 1 2")
    patch.record(synth)
    assert_is(patch.run(120).audio[0], note(120, 0, 45, 1, 100, **RECIPES[timbre]))


def test_a_part_has_its_own_settings_until_all_are_set():
    result = play(200, (0, "part 2 timbre sine, part 2 gain 0.5, part 3 exp 4, part 3 a4 400"),
                  (0, "40 1 90, 44 1 90 2, 47 1 90 3, 50 1 90 256"),
                  (100, "timbre mellow, 44 1 90 2"))
    assert_is(result.audio[0],
              note(200, 0, 40, 1, 90) + sine(200, 0, 44, 0.5, 90) + note(200, 0, 50, 1, 90)
              + note(200, 0, 47, 1, 90, shape="exp 4", a4=400)
              + note(200, 100, 44, 0.5, 90, **RECIPES["mellow"]))


def test_pan_keeps_the_power():
    result = play(100, (0, "part 1 pan -1, part 2 pan 1, part 4 pan 0.5"),
                  *[(20 * part, f"49 1 20 {part}") for part in range(1, 5)], box="-stereo sine")
    gains = [(1, 0), (0, 1), (0.5**0.5, 0.5**0.5), (np.cos(np.pi * 3 / 8), np.sin(np.pi * 3 / 8))]
    for channel in 0, 1:
        assert_is(result.audio[channel], sum(sine(100, 20 * part, 49, gain[channel], 20)
                                             for part, gain in enumerate(gains, 1)))
    assert not result.audio[1][:40 * 48].any()


def test_gain_and_pan_glide_under_a_sounding_note():
    result = play(150, (0, "4 1 150, pan -1"), (31, "part 1 gain 0.25"), (62, "part 1 pan 1"),
                  (63, "part 2 gain 0"), box="-stereo sine")
    t, plain = np.arange(150 * 48) / 48, sine(150, 0, 4, 1, 150)
    assert_is(result.audio[0], plain * np.interp(t, [31, 41, 62, 72], [1, 0.25, 0.25, 0]))
    assert_is(result.audio[1], plain * np.interp(t, [62, 72], [0, 0.25]))


def test_rests_and_silent_notes_take_no_voice():
    result = play(30, (0, "0 1 20, 49 0 20, midi 20 100, amps 0 0, 49 1 20"))
    assert not result.audio[0].any() and counts(result) == []


@pytest.mark.parametrize("order", [1, -1])
def test_a_note_at_the_instant_that_dsp_starts_is_whole(order):
    patch = Patch()
    synth = patch.obj("jp.synth~")
    for sink, text in [(synth, "49 1 50"), (None, "; pd dsp 1")][::order]:
        patch.at(100.5, sink, text)
    patch.record(synth)
    signal = patch.run(200, dsp=False).audio[0]
    assert_is(signal, note(200, 0.5, 49, 1, 50))


def test_notes_with_dsp_off_end_unheard():
    patch = Patch()
    synth = patch.obj("jp.synth~")
    burst = patch.obj("until", patch.msg("6000", patch.cue(1)))
    patch.connect(patch.msg("49 1 60, amps 1 2, decays 50", burst), synth)
    patch.at(150, None, "; pd dsp 1")
    patch.record(synth)
    patch.watch("voices", (synth, 1))
    result = patch.run(200, dsp=False, sanitized=True)
    assert not result.audio[0].any() and counts(result) == [64, 0]


def test_a_note_keeps_its_phase_while_switched_off():
    patch, inner = Patch(), Canvas()
    inner.obj("switch~", inner.obj("r on"))
    inner.obj("outlet~", inner.obj("jp.synth~ simple-harp", inner.obj("inlet")))
    synth = patch.subpatch(inner)
    for time, text in (0, "; on 1"), (21, "; on 0"), (60.5, "; on 1"):
        patch.at(time, None, text)
    patch.at(0, synth, "45 1 100")
    patch.record(synth)
    expected = note(120, 0, 45, 1, 100, **RECIPES["simple-harp"])
    assert_is(patch.run(120).audio[0][60 * 48:], expected[60 * 48:], -90)


@pytest.mark.parametrize("sanitized", [False, True])
def test_a_bad_message_is_one_error_and_changes_nothing(sanitized):
    bad = {"108 1 10": "not 108", "-1 1 10": "not -1", "49": "missing", "bang": "missing",
           "49 1e+999 10": "not inf", "49 -1 10": "not -1", "49 1 0": "not 0", "49 1 x": "not x",
           "49 1 10 0": "not 0", "49 1 10 1.5": "not 1.5", "49 1 10 257": "not 257",
           "midi 128 1": "not 128", "midi 60": "got 1", "midi 60 1e+999": "not inf",
           "midi 60 100 0": "not 0", "pedal 2": "not 2", "flush 1": "got 1", "a4 0": "not 0",
           "amps": "got 0", "amps 1 1e+999": "not inf", "decays 5 -1": "not -1", "exp": "got 0",
           "ratios 1 1 1 1 1 1": "not 4", "timbre": "got 0", "timbre 3": "not 3",
           "timbre kazoo": "simple-piano", "part": "missing", "part 0 gain 1": "not 0",
           "part 1": "missing", "part 1 sing": "not sing", "part 1 gain -1": "not -1",
           "part 1 pan 2": "not 2", "part 1 line 2": "not 2", "part 1 part 1 flat": "not part"}
    result = play(100, (0, "40 1 50"), *[(20, text) for text in bad], (40, "44 1 50"),
                  errors=len(bad), sanitized=sanitized)
    for error, due in zip(result.errors, bad.values()):
        assert "jp.synth~" in error and due in error
    assert_is(result.audio[0], note(100, 0, 40, 1, 50) + note(100, 40, 44, 1, 50))


@pytest.mark.parametrize("arguments, due", [
    ("-voices 0", "not 0"), ("-voices", "missing"), ("-voices 1025", "not 1025"),
    ("-mono", "not -mono"), ("sine bright", "not bright"), ("8", "not 8")])
def test_bad_arguments_make_no_object(arguments, due):
    patch = Patch()
    patch.obj(f"jp.synth~ {arguments}")
    errors = patch.run(1, errors=None, sanitized=True).errors
    assert due in errors[0] and "couldn't create" in errors[-1]


def test_a_missing_timbre_leaves_the_default():
    result = play(60, (0, "49 1 50"), box="lost.timbre", errors=1)
    assert "cannot find lost.timbre" in result.errors[0]
    assert_is(result.audio[0], note(60, 0, 49, 1, 50))


def test_the_loudest_and_the_tiniest_values_stay_finite():
    result = play(50, (0, "amps 1e+09 1e-30, decays 1e-30 1e+09, gain 1000, a4 20000"),
                  (0, "107 1e+06 1e+09, 1e-30 1e-30 0.001, a4 1, 1 1e+06 20, gain 1e-30"),
                  (10, "gain 1000, decays 0.01 0.1 1, amps 1 1 1, flat, 49 1e+06 20"),
                  sanitized=True)
    assert np.isfinite(result.audio[0]).all() and largest_step(result.audio[0]) > 0
