"""The queue of requests: order, timing, errors, and what a patch may do in mid-request."""
import numpy as np
import pytest

from analyze_runs import analyzer, replies, serve
from harness import Canvas, Patch
from made_notes import noise, plucked

RATE = 8000
NOTE = plucked(220, 1000, RATE)
EVERY_REQUEST = [f"note a {RATE}", "write t", "clear", "read t", f"denoise a b {RATE}",
                 f"spectrum b c {RATE}", f"compare a b {RATE}"]
ARRAYS = {"a": NOTE, "b": [0], "c": [0] * 64}


def test_requests_end_in_order_and_in_time_at_any_rate_of_pd():
    found, _ = serve(ARRAYS, EVERY_REQUEST, sanitized=True)
    assert [reply.error for reply in found] == [None] * len(found)
    assert [list(reply.reports) for reply in found] == [
        ["pitch", "amps", "decays"], [], [], [], [], [], ["distance"]]
    assert np.diff([0] + [reply.ms for reply in found]) == pytest.approx(
        [120, 40, 0.25, 40, 120, 120, 120])
    assert [reply.ms for reply in serve(ARRAYS, EVERY_REQUEST, rate=44100)[0]] == (
        [reply.ms for reply in found])


@pytest.mark.parametrize("request_text, words", [
    ("note a", "takes <array> <rate> [key]"), ("note a 0", "from 1000 to 768000, not 0"),
    ("note a 1e+999", "not inf"), ("note a 8000 200", "the key must be"),
    ("note 3 8000", "must be a word"), ("note nowhere 8000", "no array named nowhere"),
    ("denoise a nowhere 8000", "no array named nowhere"), ("spectrum a nowhere 8000", "no array"),
    ("compare a nowhere 8000", "no array"), ("compare a a 8000 x", "sample rate must be"),
    ("write t", "the timbre is empty"), ("read t", "cannot find t"), ("clear 1", "no arguments")])
def test_a_bad_request_ends_with_an_error_in_its_turn(request_text, words):
    found, _ = serve({"a": NOTE}, [f"compare a a {RATE}", request_text, "clear"])
    assert [reply.error is None for reply in found] == [True, False, True]
    assert words in found[1].error


@pytest.mark.parametrize("change, words", [("; pd-holder clear", "deleted"),
                                           ("; held resize 10", "resized")])
@pytest.mark.parametrize("request_text", [f"compare held a {RATE}", f"denoise a held {RATE}"])
def test_an_array_that_changes_in_mid_request(request_text, change, words):
    """It is being read in the first ms, and written in the last."""
    patch, holder = Patch(), Canvas()
    holder.obj("table held 80000")
    patch.subpatch(holder, name="holder")
    box = analyzer(patch, {"a": plucked(220, 10000, RATE)})
    patch.at(0, box, f"{request_text}, note a {RATE}")
    patch.at(10 if "compare" in request_text else 825, None, change)
    first, second = replies(patch.run(2000, dsp=False, errors=1, sanitized=True))
    assert f"the array held was {words}" in first.error and second.error is None


def test_the_outlet_may_ask_for_ever_more():
    patch = Patch()
    box = analyzer(patch, {})
    patch.connect(patch.msg("clear, clear", patch.obj("t b", box)), box)
    patch.at(0, box, "clear")
    result = patch.run(300, dsp=False, errors=None, sanitized=True)
    assert sum(reply.error is None for reply in replies(result)) >= 1200
    assert result.errors and all("1024 requests are waiting" in line for line in result.errors)


@pytest.mark.parametrize("ms", [5, 135, 185, 250, 450])
def test_closing_the_patch_in_mid_request_leaks_nothing(ms):
    patch = Patch()
    patch.at(0, analyzer(patch, ARRAYS), ", ".join(EVERY_REQUEST))
    assert len(replies(patch.run(ms, dsp=False, sanitized=True))) < len(EVERY_REQUEST)


def odd_sound(random):
    count = int(2**random.uniform(0, 13.5))
    time = np.arange(count)
    sound = np.sin(time * 2**random.uniform(-9, 1.65)) * np.exp(time / count * random.normal(0, 4))
    sound = [sound, np.sign(sound), sound * (time % 700 < 90), noise(count, 1)][random.integers(4)]
    return np.clip(np.roll(sound, random.integers(2) * count // 3) * 10**random.uniform(-8, 4),
                   -1e6, 1e6)


@pytest.mark.parametrize("seed", range(2))
def test_odd_sounds_give_finite_results_and_files_that_open(seed):
    random = np.random.default_rng(seed)
    arrays = {f"a{i}": odd_sound(random) for i in range(30)}
    requests = []
    for name in arrays:
        rate = round(1000 * 768**random.uniform(0, 1))
        requests += [f"note {name} {rate} {random.integers(2) * random.integers(108)}", "write t",
                     "read t", f"denoise {name} out {rate}", f"spectrum {name} graph {rate}",
                     f"compare {name} out {rate} {round(1000 * 768**random.uniform(0, 1))}"]
    found, result = serve({"good": NOTE, "out": [0], "graph": [0] * 50, **arrays},
                          [f"note good {RATE}"] + requests, ["out", "graph"], sanitized=True)
    assert [reply.error for reply in found[3::6]] == [None] * len(arrays)
    numbers = [values for reply in found for values in reply.reports.values()]
    assert np.isfinite(np.concatenate(numbers + list(result.audio.values()))).all()
