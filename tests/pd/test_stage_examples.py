"""The live set, and the Bach piece."""
from pytest import approx

from harness import Patch, symbol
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
