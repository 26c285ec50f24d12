"""[jp.adsr~] against the formulas of its shapes, and in time."""
import numpy as np
import pytest

from harness import Canvas, Patch, error_db
from kernel_sets import each_kernel_set
from sound_formulas import DEFAULT_SHAPE, envelope, largest_step, note_times, stages
from subpatches import across_a_rate_change, reblocked, record_inside

RATE = 48000
SHAPES = [DEFAULT_SHAPE, "ratios 0.2 0 0.5 0.3 1 1", "ratios 0.1 0.2 0.3 0.3995 0.3 0.9",
          "times 10 100 0.6 150", "times 300 50 0.5 20", "times 10 400 0.2 60", "flat", "line",
          "line 0.4", "square", "square 0.4", "exp 1", "exp 16", "exp 300", "ring 1000", "ring 57",
          "ring 400 0.01", "ring 20 3"]


def add_envelope(patch, *cues, box="jp.adsr~"):
    """Records an envelope that gets each (ms, message), and watches its right outlet."""
    adsr = patch.obj(box)
    for ms, text in cues:
        patch.at(ms, adsr, text)
    patch.record(adsr)
    patch.watch("state", (adsr, 1))
    return adsr


def play(ms, *cues, box="jp.adsr~", **options):
    patch = Patch()
    add_envelope(patch, *cues, box=box)
    return patch.run(ms, **options)


def states(result):
    return [message.atoms[0] for message in result.messages["state"]]


def assert_is(signal, expected):
    assert np.abs(signal - expected).max() < 1e-6


@each_kernel_set
@pytest.mark.parametrize("curve, edge", [(0, 3), (4, 0), (0.1, 40), (60, 500)])
def test_each_shape_is_its_formula(curve, edge, env):
    patch = Patch()
    for shape in SHAPES:
        add_envelope(patch, (0, f"curve {curve}, {shape}, edge {edge}"), (10.3, "0.75 250.01"))
    result = patch.run(450, env=env)
    for index, shape in enumerate(SHAPES):
        signal, t = result.audio[index], note_times(450 * 48, 10.3, RATE)
        expected = 0.75 * envelope(shape, t, float(np.float32(250.01)), curve, edge)
        assert error_db(signal, expected) < -120, shape
        assert signal.min() == 0 and not signal[expected == 0].any(), shape


@pytest.mark.parametrize("box, shape", [
    ("jp.adsr~", DEFAULT_SHAPE),
    ("jp.adsr~ 0.25 0.25 0.25 0.25 0.5 0.1", "ratios 0.25 0.25 0.25 0.25 0.5 0.1"),
    ("jp.adsr~ -times 5 20 0.3 40", "times 5 20 0.3 40")])
def test_arguments_give_the_shape(box, shape):
    signal = play(150, (0, "1 100 extra items"), box=box).audio[0]
    assert_is(signal, envelope(shape, note_times(len(signal), 0, RATE), 100))


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 96000])
def test_onsets_fall_on_their_samples_in_any_block(rate):
    patch, onsets = Patch(), [0, 20.01, 40.3, 61.77, 83.29, 101.5]
    blocks = {"1": 0, "16": 0, "64": 0, "64 1 2": 0, "64 1 4": 0, "128 1 2": 0, "256": 192}
    for block in blocks:
        adsr = reblocked(patch, "jp.adsr~", block)
        patch.at(0, adsr, "flat, edge 0")
        for onset in onsets:
            patch.at(onset + 40, adsr, "1 10")
        patch.record(adsr)
    result = patch.run(250, rate)
    for index, (block, latency) in enumerate(blocks.items()):
        steps = np.diff(result.audio[index])
        due = (np.array(onsets) + 40) * rate / 1000 + latency
        assert np.flatnonzero(steps > 0) + 1 == pytest.approx(due, abs=1), block
        assert np.flatnonzero(steps < 0) + 1 == pytest.approx(due + rate / 100, abs=1.5), block


@pytest.mark.parametrize("block", [3, 12, 100])
def test_a_block_of_odd_size_gets_an_unbroken_envelope(block):
    patch = Patch()
    patch.at(0, record_inside(patch, "jp.adsr~", block, 6000), "1 100")
    signal = patch.run(200, sanitized=True).audio["inside"]
    onset = np.flatnonzero(signal)[0] - 1
    assert onset < 128
    assert_is(signal, envelope(DEFAULT_SHAPE, note_times(6000, onset / 48, RATE), 100))


def test_the_gaps_in_what_leaves_a_block_of_12_are_those_that_pd_leaves_in_any_signal():
    patch = Patch()
    envelope = reblocked(patch, "jp.adsr~ 0 0 1 10", 12)
    patch.at(0, envelope, "1")
    patch.record(envelope)
    patch.record(reblocked(patch, "sig~ 1", 12))
    result = patch.run(100, flags=["-verbose"])  # Pd then prints its version.
    ours, vanilla = (signal[960:] for signal in result.audio.values())
    assert vanilla.mean() == (12 / 16 if "Pd-0.53" in result.log else 15 / 16)
    assert np.array_equal(ours, vanilla)


def test_notes_that_touch_each_start_from_zero():
    onsets = np.arange(12) * 1000 / 7
    signal = play(1800, *[(onset, f"1 {1000 / 7}") for onset in onsets]).audio[0]
    expected = sum(envelope(DEFAULT_SHAPE, note_times(len(signal), onset, RATE), 1000 / 7)
                   for onset in onsets)
    assert np.abs(signal - expected).max() < 0.4 / (0.25 * 48000 / 7)  # one sample of the release


@pytest.mark.parametrize("volume", [0.1, 1])
@pytest.mark.parametrize("at", [2, 15, 80, 180])
def test_a_new_note_rises_or_falls_from_the_level_reached(at, volume):
    signal = play(400, (0, "0.5 200"), (at, f"{volume} 200")).audio[0]
    t = note_times(len(signal), at, RATE)
    first = 0.5 * envelope(DEFAULT_SHAPE, t + at, 200)
    second = volume * envelope(DEFAULT_SHAPE, t, 200) + stages(t, [0, 10], [first[at * 48], 0])
    assert_is(signal, np.where(t < 0, first, second))


def test_a_note_that_ends_in_its_attack_releases_what_it_took_over():
    signal = play(200, (0, "1"), (50, "0.2 10"), box="jp.adsr~ -times 40 0 1 100").audio[0]
    assert_is(signal, stages(np.arange(9600) / 48, [0, 40, 50, 60, 160], [0, 1, 1, 0.8, 0]))


@pytest.mark.parametrize("second", ["0.05 100", "1 100", "1", "0", "0 100"])
def test_no_shape_jumps_when_it_is_cut_into(second):
    patch = Patch()
    cases = [(shape, at) for shape in SHAPES[:13] for at in (1, 8, 50, 98.5, 110)]
    for shape, at in cases:
        add_envelope(patch, (0, f"{shape}, 0.8 100"), (at, second))
    result = patch.run(130)
    for index, case in enumerate(cases):
        assert largest_step(result.audio[index]) < 1.1 / (3 * 48), case


@pytest.mark.parametrize("second", ["times 0 0 1 50, 0.1", "edge 0, flat, 0.1 50", "0.1 0.01"])
def test_a_note_with_no_attack_still_leaves_the_last_level_smoothly(second):
    signal = play(40, (0, "1 200"), (10, second)).audio[0]
    assert signal[480] == pytest.approx(1) and signal[480 + 96] <= 0.1001
    assert largest_step(signal) < 1.1 / 96


@pytest.mark.parametrize("setup, corners, levels", [
    ("times 10 20 0.5 30", [0, 10, 30, 1200, 1230], [0, 1, 0.5, 0.5, 0]),
    (DEFAULT_SHAPE, [0, 50, 150, 750, 1200, 1450], [0, 1, 0.6, 0.4, 0.4, 0]),
    ("0 100", [0, 5, 15, 75, 1200, 1225], [0, 1, 0.6, 0.4, 0.4, 0]),
    ("flat", [0, 3, 1200, 1203], [0, 1, 1, 0]),
    ("edge 0, line 0.4", [0, 1000, 1200], [1, 0.4, 0.4])])
def test_a_gate_holds_until_it_closes(setup, corners, levels):
    signal = play(1500, (0, setup), (10, "0.5"), (1210, "0")).audio[0]
    assert_is(signal, 0.5 * stages(note_times(len(signal), 10, RATE), corners, levels))


@pytest.mark.parametrize("at, level", [(0, 0), (4, 0.4), (20, 0.75)])
def test_a_gate_closed_early_releases_from_where_it_is(at, level):
    result = play(100, (5, "1"), (5 + at, "0"), (15 + at, "0"), box="jp.adsr~ -times 10 20 0.5 30")
    t = note_times(4800, 5, RATE)
    assert_is(result.audio[0][t >= at], stages(t, [at, at + 30], [level, 0])[t >= at])
    assert states(result) == [1, 0]


def test_a_held_ring_dies_to_exact_zero():
    result = play(300, (0, "ring 10, 1"))
    assert result.audio[0][200 * 48] == pytest.approx(np.exp(-20), rel=1e-5)
    assert not result.audio[0][251 * 48:].any() and states(result) == [1, 0]


def test_a_shape_waits_for_the_next_note():
    signal = play(120, (0.1, "1 100, flat"), (50, "exp 4, curve 3")).audio[0]
    assert_is(signal, envelope(DEFAULT_SHAPE, note_times(len(signal), 0.1, RATE), 100))


def test_the_right_outlet_marks_each_start_and_the_silence():
    result = play(200, (1, "0"), (10.5, "1 50"), (30, "1 50"), (150, "0"))
    assert states(result) == [1, 1, 0]
    assert [message.ms for message in result.messages["state"]] == [
        pytest.approx(10.5), pytest.approx(30), pytest.approx(80.67, abs=0.68)]


def test_the_right_outlet_can_start_the_next_note():
    patch = Patch()
    adsr = add_envelope(patch, (0, "1 19"))
    patch.connect(patch.msg("1 19", patch.obj("select 0", (adsr, 1))), adsr)
    result = patch.run(110, sanitized=True)
    assert_is(result.audio[0], envelope(DEFAULT_SHAPE, np.arange(110 * 48) % 960 / 48, 19))


@pytest.mark.parametrize("block", [1, 16, 64])
def test_it_can_switch_its_own_subpatch(block):
    patch, inner, onsets = Patch(), Canvas(), [20.3, 100.9, 151.2]
    adsr, switch = inner.obj("jp.adsr~", inner.obj("inlet")), inner.obj(f"switch~ {block}")
    inner.connect((adsr, 1), switch)
    inner.obj("outlet~", inner.obj("+~ 1", adsr))
    voice = patch.subpatch(inner)
    for onset in onsets:
        patch.at(onset, voice, "1 30")
    patch.record(voice)
    signal = patch.run(220).audio[0]
    assert_is(np.maximum(signal - 1, 0), sum(
        envelope(DEFAULT_SHAPE, note_times(len(signal), onset, RATE), 30) for onset in onsets))
    assert not signal[70 * 48:95 * 48].any()


def test_the_end_is_reported_after_a_long_block_has_been_heard():
    patch, inner = Patch(), Canvas()
    adsr = inner.obj("jp.adsr~", inner.obj("inlet"))
    inner.obj("block~ 1024")
    inner.obj("outlet~", adsr)
    inner.watch("state", (adsr, 1))
    voice = patch.subpatch(inner)
    patch.at(30, voice, "1 54")
    patch.record(voice)
    result = patch.run(200)
    assert 0 < result.messages["state"][1].ms - np.flatnonzero(result.audio[0])[-1] / 48 < 22


def test_it_follows_logical_time_while_switched_off():
    patch = Patch()
    voice = reblocked(patch, "jp.adsr~", 64, "switch~")
    patch.at(5, voice, "1 200")
    for ms, on in (40.1, 1), (60.1, 0), (61.5, 1), (80.1, 0), (120.1, 1):
        patch.at(ms, None, f"; block {on}")
    patch.record(voice)
    signal = patch.run(220).audio[0]
    t = np.arange(len(signal))
    on = (t >= 1920) & (t // 64 != 45) & ((t < 3840) | (t >= 5760))
    assert_is(signal, on * envelope(DEFAULT_SHAPE, t / 48 - 5, 200))


@pytest.mark.parametrize("note_first", [False, True])
def test_a_note_at_the_instant_of_dsp_on_is_whole(note_first):
    patch = Patch()
    adsr = add_envelope(patch)
    for cue in [(None, "; pd dsp 1"), (adsr, "1 50")][::-1 if note_first else 1]:
        patch.at(100.5, *cue)
    signal = patch.run(200, dsp=False).audio[0]  # the recording starts with the block at 100 ms
    assert_is(signal, envelope(DEFAULT_SHAPE, note_times(len(signal), 0.5, RATE), 50))


def test_notes_with_dsp_off_end_unheard():
    patch = Patch()
    adsr = add_envelope(patch, (40, "1"), (50, "0"), box="jp.adsr~ -times 1 1 1 20")
    patch.connect(patch.msg("1 30", patch.obj("until", patch.msg("10000", patch.cue(1)))), adsr)
    patch.at(100, None, "; pd dsp 1")
    result = patch.run(200, dsp=False, sanitized=True)
    assert not result.audio[0].any()
    assert states(result) == [1] * 10001 + [0] and 70 <= result.messages["state"][-1].ms < 75


def test_more_notes_than_the_queue_holds_end_with_the_last():
    patch = Patch()
    adsr = add_envelope(patch, (0.6, "0.5 20"))
    patch.connect(patch.msg("1 900", patch.obj("until", patch.msg("5000", patch.cue(0)))), adsr)
    signal = patch.run(30, sanitized=True).audio[0]
    assert_is(signal[200:], 0.5 * envelope(DEFAULT_SHAPE, note_times(1440, 0.6, RATE), 20)[200:])


def test_a_note_keeps_its_time_when_the_rate_changes():
    signal = across_a_rate_change("jp.adsr~", "1 100", 120)
    assert_is(signal, envelope(DEFAULT_SHAPE, np.arange(5760) / 48, 100))


@pytest.mark.parametrize("sanitized", [False, True])
def test_a_bad_message_is_one_error_and_changes_nothing(sanitized):
    bad = {"-1": "not -1", "1e+999": "not inf", "1 -5": "not -5", "1 0": "not 0", "bang": "missing",
           "1 1e+999": "not inf", "-1 70": "not -1", "1 long": "not long", "flat 1": "got 1",
           "ratios 0.5 0.5 0.5 0.5 1 1": "not 2", "ratios 0.5 0.5": "got 2", "line 2": "not 2",
           "times 1 1 1.5 1": "not 1.5", "times -1 1 1 1": "not -1", "exp": "got 0",
           "ring 0": "not 0", "ring 5 -1": "not -1", "curve 1e+999": "not inf", "edge x": "not x"}
    result = play(400, (0, "1"), *[(20, text) for text in bad], (100, "0"), (360, "1"),
                  errors=len(bad), sanitized=sanitized)
    for error, due in zip(result.errors, bad.values()):
        assert "jp.adsr~" in error and due in error
    assert_is(result.audio[0], stages(np.arange(19200) / 48, [0, 50, 100, 350, 360, 410],
                                      [0, 1, 0.8, 0, 0, 1]))


@pytest.mark.parametrize("arguments", ["0.5 0.5 0.5 0.5 1 1", "1 2", "-times 5", "-fast"])
def test_bad_arguments_refuse_the_object(arguments):
    patch = Patch()
    patch.obj(f"jp.adsr~ {arguments}")
    errors = patch.run(1, errors=2, sanitized=True).errors
    assert "jp.adsr~: " in errors[0] and "couldn't create" in errors[1]
