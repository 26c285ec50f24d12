"""[jp.stage]. Its $0 is replaced by a known name, so that the displays can be watched."""
from pytest import approx

from harness import Patch
from places import ROOT

TUNES = {f"gig/tune {n}.jly": f"1=C 4={60 + n} 2/4\nIntro: 1 1 |\nVerse: 2 2 | 3 3"
         for n in range(1, 9)}


def run_panel(cues, ms, *displays):
    """The panel lies in another folder than the patch, as it does when installed."""
    patch = Patch()
    text = (ROOT / "abstractions/jp.stage.pd").read_text()
    patch.files = {**TUNES, "gig/set.txt": "\n".join(name[4:] for name in TUNES),
                   "library/panel.pd": text.replace("\\$0-", "panel-")}
    panel = patch.obj("library/panel gig/set.txt")
    patch.watch("bars", patch.obj("route bar", panel))
    patch.watch("notes", (panel, 1))
    for name in displays:
        patch.watch(name, patch.obj(f"r panel-{name}"))
    for time, message in cues.items():
        patch.at(time, None if message.startswith(";") else panel, message)
    return patch.run(ms, dsp=False).messages


def test_the_set_list_turns_its_pages_and_moves_on_at_the_end_of_a_tune():
    shown = run_panel({0: "tune 7", 10: "; panel-pick 1", 20: "play"}, 7000,
                      "name-1", "name-2", "tune-number")
    assert [atoms[1] for _, atoms in shown["tune-number"]][-3:] == ["7/8", "8/8", "1/8"]
    assert [atoms[1] for _, atoms in shown["name-1"]][-2:] == ["tune 8.jly", "tune 2.jly"]
    assert [atoms[1] for _, atoms in shown["name-2"]][-2:] == ["empty", "tune 3.jly"]


def test_the_displays_follow_the_reports():
    cues = {0: "read gig/tune\\ 5.jly, tonic D, goto Verse, continue", 10: "; panel-loop-section 1"}
    shown = run_panel(cues, 20, "tempo-shown", "transpose-shown", "section", "loop-bars")
    assert {name: messages[-1].atoms for name, messages in shown.items()} == {
        "tempo-shown": ["set", 65], "transpose-shown": ["set", 2], "section": ["label", "Verse"],
        "loop-bars": [2, 3], "bars": [2], "notes": [44, approx(0.7), approx(60000 / 65), 1]}


def test_it_comes_back_in_the_bar_that_a_sequencer_has_moved_to():
    position = "".join(f"; #midiin list {byte} 0" for byte in (242, 16, 0))
    start = "; #midirealtimein list 0 251; #midirealtimein list 0 248"
    assert run_panel({0: "sync 1", 5: position, 10: start}, 20)["bars"] == [(10, [3])]
