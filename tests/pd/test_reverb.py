"""[jp.reverb~]: its formula, its changes, and what it refuses."""
import numpy as np
import pytest

from harness import Canvas, Patch, error_db
from kernel_sets import each_kernel_set
from reverb_formulas import DEFAULT_TAPS, reverberated
from sound_formulas import largest_step, words

MS = 48  # samples
SETTLED_MS = 25  # a fade in progress, and then one's own
LOW_TONE = "osc~ 41"
TONE_STEP = 2 * np.pi * 41 / 48000
FADE_STEP = 1 / (10 * MS)


def pairs(taps):
    return words(np.ravel(np.float32(taps)))


def random_taps(count, longest_ms, seed=1):
    draw = np.random.default_rng(seed)
    return np.column_stack([draw.uniform(0, longest_ms, count),
                            draw.uniform(-1, 1, count) / np.sqrt(count)])


def play(ms, *cues, arguments="", source="noise~", **options):
    """Returns the input and the output. `source` is a box's text, or the samples themselves."""
    patch = Patch()
    if not isinstance(source, str):
        patch.array("input", source)
        signal = patch.obj("tabplay~ input", patch.cue(0))
    else:
        signal = patch.obj(source)
    reverb = patch.obj(f"jp.reverb~ {arguments}", signal)
    for time, text in cues:
        patch.at(time, reverb, text)
    patch.record(signal)
    patch.record(reverb)
    return patch.run(ms, **options).audio.values()


def impulse_at(*times_ms):
    samples = np.zeros(max(times_ms) * MS + 1)
    samples[np.array(times_ms) * MS] = 1
    return samples


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 96000])
def test_the_default_taps(rate):
    sent, heard = play(1000, rate=rate)
    assert error_db(heard, reverberated(sent, DEFAULT_TAPS, rate)) < -130


@each_kernel_set
@pytest.mark.parametrize("count, longest_ms", [(40, 3), (100, 500), (4096, 80), (16384, 1500)])
def test_taps_follow_the_formula(env, count, longest_ms):
    taps = [*random_taps(count - 1, longest_ms), (0, 0.5)]
    sent, heard = play(2500, (0, f"taps {pairs(taps)}, dry 0.25, wet -2"), env=env)
    assert error_db(heard, reverberated(sent, taps, dry=0.25, wet=-2)) < -120


def test_the_most_taps_over_the_longest_time():
    taps = [*random_taps(16383, 30000), (30000, 1)]
    sent, heard = play(31000, arguments=pairs(taps), rate=8000)
    assert error_db(heard, reverberated(sent, taps, 8000)) < -120


def test_a_delay_is_rounded_to_the_nearest_sample():
    _, heard = play(5, arguments=pairs([(10.49 / MS, 2), (20.51 / MS, 3)]), source=[1])
    assert {int(at): heard[at] for at in heard.nonzero()[0]} == {0: 1, 10: 2, 21: 3}


def in_subpatch(block, taps):
    """The patch records the input and the output. Its [block~] listens to `block`."""
    inner = Canvas()
    inner.obj(f"block~ {block}", inner.obj("r block"))
    inner.obj("outlet~", inner.obj(f"jp.reverb~ {pairs(taps)}", inner.obj("inlet~")))
    patch = Patch()
    noise = patch.obj("noise~")
    patch.record(noise)
    patch.record(patch.subpatch(inner, noise))
    return patch


@pytest.mark.parametrize("block, lag", [(1, 0), (16, 0), (256, 192)])
@pytest.mark.parametrize("count", [30, 3000])
def test_it_has_no_latency_at_any_block_size(block, lag, count):
    taps = [*random_taps(count, 100), (0, 1), (0.1, 1)]
    sent, heard = in_subpatch(block, taps).run(500).audio.values()
    assert error_db(heard[lag:], reverberated(sent, taps)[:len(sent) - lag]) < -120


def test_delays_keep_their_time_when_the_rate_changes():
    taps = [(ms, 0.02) for ms in np.arange(0, 150, 0.125)]  # whole samples at both rates
    patch = in_subpatch(64, taps)
    patch.at(200, None, "; block set 64 1 2")
    sent, heard = patch.run(700, sanitized=True).audio.values()
    assert error_db(heard[360 * MS:], reverberated(sent, taps)[360 * MS:]) < -120


def test_a_change_of_the_dsp_graph_keeps_the_tail():
    patch = in_subpatch(64, DEFAULT_TAPS)
    patch.at(250, None, "; pd dsp 0; pd dsp 1")
    sent, heard = patch.run(700).audio.values()
    assert error_db(heard, reverberated(sent, DEFAULT_TAPS)) < -130


@pytest.mark.parametrize("taps", [[(50, 1)], [(900, 0.5), (3000, 1)], random_taps(1500, 2500)],
                         ids=["shorter", "longer", "dense"])
def test_new_taps_find_the_sound_already_in_the_line(taps):
    sent, heard = play(4000, (500, f"taps {pairs(taps)}"), sanitized=True)
    before, after = slice(0, 499 * MS), slice(512 * MS, None)
    assert error_db(heard[before], reverberated(sent, DEFAULT_TAPS)[before]) < -120
    assert error_db(heard[after], reverberated(sent, taps)[after]) < -120


def test_no_taps_leave_the_dry_sound():
    sent, heard = play(500, (0, "taps"))
    assert np.array_equal(heard, sent)


@pytest.mark.parametrize("text", ["taps 112 -1", "taps 2500 1", "dry 0", "wet -1", "clear"])
@pytest.mark.parametrize("time", [1500, 1506.5])
def test_a_change_does_not_click(text, time):
    _, heard = play(4000, (time, text), arguments="100 1", source=LOW_TONE)
    assert largest_step(heard[1400 * MS:]) < 2 * TONE_STEP + 2 * FADE_STEP


def test_changes_faster_than_the_fade_do_not_click_and_the_last_one_holds():
    cues = [(300 + 0.9 * i, f"taps {10 + 7 * i} {(-1)**i}, wet {1 - i % 3 / 2}") for i in range(40)]
    sent, heard = play(600, *cues, arguments="100 1", source=LOW_TONE, sanitized=True)
    assert largest_step(heard[290 * MS:]) < 2 * TONE_STEP + 3 * FADE_STEP
    after = slice(round(cues[-1][0] + SETTLED_MS) * MS, None)
    assert error_db(heard[after], reverberated(sent, [(283, -1)])[after]) < -120


def test_one_dense_set_fades_straight_into_another():
    old, new = random_taps(3000, 300, 1), random_taps(6000, 500, 2)
    sent, heard = play(1500, (800, f"taps {pairs(new)}"), arguments=pairs(old))
    share = np.clip((np.arange(len(sent)) - 800 * MS) * FADE_STEP, 0, 1)
    expected = (1 - share) * reverberated(sent, old) + share * reverberated(sent, new)
    assert error_db(heard, expected) < -120


@each_kernel_set
def test_long_dense_sets_fade_into_each_other_576_samples_later(env):
    sets = [random_taps(5000, 12000, seed) for seed in range(3)]
    for taps in sets:
        taps[:, 0] = taps[:, 0].round(1)  # Each is far from half a sample, in either precision.
    cues = [(12000, f"taps {pairs(sets[1])}"), (12100, f"taps {pairs(sets[2])}")]
    sent, heard = play(13500, *cues, arguments=pairs(sets[0]), env=env)
    expected = reverberated(sent, sets[0])
    for (time, _), taps in zip(cues, sets[1:]):
        share = np.clip((np.arange(len(sent)) - time * MS - 576) * FADE_STEP, 0, 1)
        expected += share * (reverberated(sent, taps) - expected)
    assert error_db(heard[12000 * MS:], expected[12000 * MS:]) < -120


@pytest.mark.parametrize("clear_ms", [11996, 12004, 12200])
def test_clear_ends_a_long_set_that_is_on_its_way_in(clear_ms):
    old, new = random_taps(5000, 12000, 1), random_taps(5000, 12000, 2)
    source = np.random.default_rng(1).uniform(-1, 1, 11990 * MS)
    _, heard = play(12400, (12000, f"taps {pairs(new)}"), (clear_ms, "clear"),
                    arguments=pairs(old), source=source, sanitized=True)
    assert heard[(clear_ms + 5) * MS] and not heard[(clear_ms + 11) * MS:].any()


@pytest.mark.parametrize("count", [9, 64, 256])
def test_far_taps_follow_a_new_gain_and_outlast_silences(count):
    taps = random_taps(count, 700) + (30, 0)
    source = np.random.default_rng(1).uniform(-1, 1, 3000 * MS)
    source[300 * MS:500 * MS] = source[900 * MS:2500 * MS] = 0
    sent, heard = play(4000, (604, "wet 0.5"), arguments=pairs(taps), source=source, sanitized=True)
    wet = 1 - np.clip((np.arange(len(sent)) - 604 * MS) * FADE_STEP, 0, 1) / 2
    assert error_db(heard, reverberated(sent, taps, wet=wet)) < -120


@pytest.mark.parametrize("taps", [DEFAULT_TAPS, random_taps(40, 400) + (30, 0),
                                  random_taps(4000, 400) + (30, 0)], ids=["few", "far", "dense"])
def test_clear_drops_what_came_before_and_keeps_what_comes_with_it(taps):
    sent, heard = play(1200, (400, "clear"), arguments=pairs(taps), source=impulse_at(300, 400))
    sent[:400 * MS] = 0
    assert np.abs(heard - reverberated(sent, taps))[411 * MS:].max() < 1e-6


def test_clear_on_a_silent_line_leaves_the_next_sound_whole():
    sent, heard = play(200, (100, "clear"), arguments="1 1", source=impulse_at(0, 100))
    assert error_db(heard, reverberated(sent, [(1, 1)])) < -130


@pytest.mark.parametrize("cue", ["dry 1", "room 400"])
def test_the_output_is_exactly_zero_after_the_longest_delay(cue):
    _, heard = play(1500, (0, cue), source=np.ones(100 * MS))
    assert heard[495 * MS:500 * MS].any() and not heard[502 * MS:].any()


@each_kernel_set
@pytest.mark.parametrize("taps", [DEFAULT_TAPS, random_taps(4000, 400)], ids=["few", "dense"])
def test_nan_and_infinity_count_as_silence(env, taps):
    clean = np.random.default_rng(1).uniform(-1, 1, 1000 * MS).astype(np.float32)
    places = [20000, 20001, 25000, 30000]
    clean[places] = 0
    spoiled = clean.copy()
    spoiled[places] = np.nan, np.inf, -np.inf, 3e38
    _, heard = play(1000, arguments=pairs(taps), source=spoiled, env=env)
    assert error_db(heard, reverberated(clean.astype(float), taps)) < -120


@pytest.mark.parametrize("text, complaint", [
    ("taps 100 0.5 200", "taps: takes pairs of delay and gain, but got 3 arguments"),
    ("taps 100 0.5 -1 0.5", "a delay in ms must be a number from 0 to 30000, not -1"),
    ("taps 30001 1", "not 30001"),
    ("taps 100 1e+999", "a gain must be a number from -1000 to 1000, not inf"),
    ("taps 100 loud", "not loud"),
    ("taps" + " 1 0" * 16385, "takes up to 16384 taps, not 16385"),
    ("room", "takes <decay ms> [seed], but got 0 arguments"),
    ("room 0", "the decay in ms must be a number from 10 to 30000, not 0"),
    ("room 1000 0.5", "the seed must be a whole number"),
    ("dry 1e+999", "dry: the gain must be"),
    ("wet", "wet: the gain is missing"),
    ("clear 1", "clear: takes no arguments"),
], ids=lambda text: text[:20])
def test_a_bad_message_gives_one_error_and_changes_nothing(text, complaint):
    patch = Patch()
    noise = patch.obj("noise~")
    reverb = patch.obj("jp.reverb~", noise)
    patch.at(100, reverb, text)
    patch.record(noise)
    patch.record(reverb)
    result = patch.run(500, errors=1, sanitized=len(text) < 100)
    assert "jp.reverb~" in result.errors[0] and complaint in result.errors[0]
    assert error_db(result.audio[1], reverberated(result.audio[0], DEFAULT_TAPS)) < -130


def test_bad_arguments_refuse_the_object():
    patch = Patch()
    patch.obj("jp.reverb~ 100")
    result = patch.run(1, errors=None, sanitized=True)
    assert "jp.reverb~: takes pairs of delay and gain, but got 1 argument" in result.errors[0]
    assert "couldn't create" in result.log
