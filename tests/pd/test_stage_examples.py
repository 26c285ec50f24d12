"""The live set, the Bach piece and the tunings."""
from math import log2

from pytest import approx

from harness import Patch, symbol
from patch_files import read
from places import ROOT
from playing import perform


def test_the_live_set_follows_a_midi_clock():
    patch = Patch()
    panel = patch.obj(symbol(ROOT / "examples/live-set"))
    patch.watch("bars", patch.obj("route bar", panel))
    patch.at(0, panel, "sync 1")
    start, stop, resume, tick = (f"; #midirealtimein list 0 {byte}"
                                 for byte in (250, 252, 251, 248))
    for ms, message in (5, start), (1005, stop), (2005, resume):
        patch.at(ms, None, message)
    for ms in range(10, 3000, 10):
        patch.at(ms, None, tick)
    bars = patch.run(3000, dsp=False).messages["bars"]
    assert bars == [(approx(10), [1]), (approx(970), [2]), (approx(2930), [3])]


def test_bach_ends_at_one_moment_straight_and_with_rubato():
    table = (ROOT / "examples/scores/bach-jesu.csv").read_text()
    straight, free = (perform(table, {0: f"rubato {depth}, play"}, 3000) for depth in (0, 1))
    assert straight.onsets == approx([285 * beat for beat in (0, 1, 2, 3, 3, 4, 5, 6, 6, 7, 8)])
    assert straight.ends == approx([9 * 285]) == free.ends
    assert free.keys == straight.keys and free.durations[-1] > 1.3 * 285


def test_dong_fang_hong_is_the_same_as_a_table_and_as_jianpu():
    table, jianpu = (perform((ROOT / f"examples/scores/dong-fang-hong.{kind}").read_text(),
                             {0: "play"}, 60000) for kind in ("csv", "jly"))
    assert table.keys == jianpu.keys and table.onsets == approx(jianpu.onsets)


def test_the_live_set_says_in_words_what_it_has_loaded():
    patch = Patch()
    text = (ROOT / "examples/live-set.pd").read_text()
    patch.files["panel.pd"] = text.replace("\\$0-", "panel-")
    patch.obj("panel")
    patch.watch("status", patch.obj("r panel-status"))
    patch.watch("name", patch.obj("r panel-name-1"))
    messages = patch.run(10, dsp=False).messages
    assert messages["status"][-1].atoms[:8] == [96, "notes", "in", 3, "parts", "and", 48, "beats"]
    assert messages["name"][-1].atoms == ["label", "jasmine.jly"]


def test_the_tunings_example_shows_the_cents_of_just_intonation():
    patch = Patch()
    path = ROOT / "examples/15-tunings.pd"
    boxes = [box.text for box in read(path).boxes]
    tap = f"#X obj 0 0 s cents;\n#X connect {boxes.index('pd measure')} 0 {len(boxes)} 0;\n"
    patch.files["example.pd"] = path.read_text().replace("\\$0-", "ex-") + tap
    patch.obj("example")
    patch.at(0, None, "; ex-tuning tonic E, tuning just")
    patch.watch("cents", patch.obj("r cents"))
    shown = dict(message.atoms for message in patch.run(10, dsp=False).messages["cents"])
    steps = {1: (1, 0), 2: (9 / 8, 2), 3: (5 / 4, 4), 5: (3 / 2, 7), 6: (5 / 3, 9)}
    assert shown == {step: round(1200 * log2(ratio) - 100 * semitones)
                     for step, (ratio, semitones) in steps.items()}
