"""The benchmarks' own tools: the meters, the verdicts, and the vanilla patches."""
import importlib.util
import re
from collections import Counter

import numpy as np
import pytest

import measure
import racers
import rows
import speed_page
import vanilla
import workloads
from harness import Patch, error_db
from places import ROOT, shared

# What the reference patches have around the work: a start, an end and a sink.
FRAME = Counter({"loadbang": 1, "msg": 2, "delay": 1, "r": 1, "@SINK@": 1})


def no_check(result):
    pass


def kinds_of_boxes(texts):
    boxes = re.findall(r"^#X (obj|msg) 0 0 +([^ ;]+)", "\n".join(texts), re.MULTILINE)
    return Counter(name if kind == "obj" else kind for kind, name in boxes)


def three_envelopes(patch):
    note, signal = vanilla.note_clock(patch), patch.obj("sig~ 1")
    for _ in range(3):
        signal = vanilla.enveloped(patch, signal, note)
    return signal


def sounding(files):
    return {name: text.replace("sig~ 0", "sig~ 1") for name, text in files.items()}


TAPS = workloads.scattered_taps(8, 200)
PAIRS = {
    "steady": (lambda patch: vanilla.osc_bank(patch, 8), lambda peers: peers.osc_bank(8)),
    "moving": (lambda patch: vanilla.osc_bank(patch, 8, patch.obj("sig~ 55")),
               lambda peers: peers.osc_bank(8, signal_frequency=True)),
    "envelopes": (three_envelopes, lambda peers: sounding(peers.vline_envelopes(3))),
    "taps": (lambda patch: vanilla.delread_taps(patch, patch.obj("osc~ 441"), TAPS),
             lambda peers: peers.delread_taps(peers.random_taps(8, 0.2), "osc~ 441")),
    "voices": (lambda patch: vanilla.clone_voices(patch, 3, 4),
               lambda peers: peers.clone_synth(3, 4)),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_vanilla_patch_has_the_objects_and_the_sound_of_its_reference(name):
    spec = importlib.util.spec_from_file_location("reference", shared("tools/peers.py"))
    peers = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(peers)
    build, make_reference = PAIRS[name]
    patch, reference = Patch(), make_reference(peers)
    patch.record(build(patch))
    ours = kinds_of_boxes([patch.text(), *patch.files.values()]) - Counter(["loadbang"])
    assert ours == kinds_of_boxes(reference.values()) - FRAME
    assert error_db(patch.run(700).audio[0], np.array(peers.run(reference, 0.7, record=True))) < -60


def test_a_patch_that_makes_the_wrong_sound_is_not_timed():
    sound = racers.osc_bank(4)
    sound.verify()
    sound.build = lambda patch: vanilla.osc_bank(patch, 3)
    with pytest.raises(AssertionError, match="from its formula"):
        measure.race(sound)


def test_a_race_takes_the_least_run_less_the_least_empty_one_for_each_copy():
    class Racer:
        copies = 4
        delays = iter([0, 0.3, 0.2, 0, 0.1, 0.1, 0])

        def verify(self):
            pass

        def cpu_seconds(self, seconds, empty):
            return seconds * (0.002 if empty else 0.05) + next(self.delays)

    assert measure.race(None, Racer(), runs=3) == [None, pytest.approx(250)]


def test_a_message_is_charged_to_its_own_tick():
    def build(patch):
        patch.at(21, patch.obj("until"), "1e+06")
        return patch.obj("osc~ 440")
    ticks = measure.tick_ms(build, 50, no_check, flush_to_zero=False, runs=2)
    assert 1 + ticks.argmax() == 21 // measure.BLOCK_MS


def test_the_memory_meter_sees_an_array_grow():
    def build(patch):
        patch.obj("table big")
        patch.at(5, None, "; big resize 5e+06, const 1")
    assert 20 <= measure.usage(build, 10, no_check, runs=1).growth_mb < 100


def test_verdicts():
    assert rows.faster("work", 2, "peer", 17, times=8).cells()[1:] == (
        "2.00 ns/sample", "peer 17.0", "8.50x", "8x", "met")
    assert rows.faster("work", 2, "peer", 15, times=8).met is False
    assert rows.faster("work", 2, "peer", None, times=8).met is None
    assert [rows.slowest_block("event", ms).met for ms in (0.66, 0.67)] == [True, False]
    assert [rows.at_least("work", value, "x", 20).met for value in (19, 21)] == [False, True]


def test_a_run_replaces_only_the_figures_of_the_page(tmp_path):
    pytest.importorskip("matplotlib")
    page, before = tmp_path / "speed.md", (ROOT / "docs/speed.md").read_text()
    page.write_text(before)
    speed_page.rewrite(page, {"Area": [rows.at_most("A *~", 1.5, "ms", 2),
                                       rows.Curve("taps", [1, 10], {"ours": [1, 2], "peer": [9]})]})
    after = page.read_text()
    assert after.count("| Work | Ours |") == 1 and r"| A \*\~ | 1.50 ms |" in after.splitlines()
    assert speed_page.FIGURES.sub("", after) == speed_page.FIGURES.sub("", before)
    assert ">peer<" in (tmp_path / "speed.svg").read_text()
