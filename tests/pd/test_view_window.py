"""jp.view in Pd's real window. A plugin of the GUI says what is on the canvas, and xdotool is the
mouse."""
import os
import subprocess
from collections import namedtuple

import pytest

from places import PD, ROOT
from test_score_editor_window import fixture_display, wait_for  # noqa: F401

PLUGIN = """
proc window {} {lindex [lsearch -all -inline [winfo children .] .x*] 0}
proc items {role} {
    set c [window].c
    join [lmap item [$c find withtag jp-$role] {
        set text [expr {[$c type $item] eq "text" ? [$c itemcget $item -text] : ""}]
        join [list {*}[$c bbox $item] $text] \\t
    }] \\n
}
proc answer {} {
    after 10 answer
    if {![file exists $::env(HOME)/question]} return
    file rename -force $::env(HOME)/question $::env(HOME)/asked
    catch {source -encoding utf-8 $::env(HOME)/asked} result
    set file [open $::env(HOME)/answering w]
    fconfigure $file -encoding utf-8
    puts -nonewline $file $result
    close $file
    file rename $::env(HOME)/answering $::env(HOME)/answer
}
answer
"""
SCORE = """#X obj 10 10 r score;
#X obj 10 35 jp.score -name tune {};
#X obj 10 60 print report;
#X connect 0 0 1 0;
#X connect 1 2 2 0;
"""
VIEW = "#X obj 120 110 jp.view tune 400 150;\n#X obj 300 10 r view;\n"
PLAIN = VIEW + "#X connect 4 0 3 0;\n"
ON_PARENT = ("#N canvas 0 0 600 400 inner 0;\n" + VIEW + "#X connect 1 0 0 0;\n"
             "#X coords 0 -1 1 1 420 170 2 110 100;\n#X restore 40 90 pd inner;\n")
FOUR_BARS = "1 1 1 1 | 2 2 2 2 | 3 3 3 3 | 4 4 4 4\n"


class Item(namedtuple("Item", "left top right bottom text")):
    @property
    def centre(self):
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    def holds(self, other):
        x, y = other.centre
        return self.left <= x <= self.right and self.top <= y <= self.bottom


class Window:
    def __init__(self, folder, display):
        self.folder, self.env, self.pd = folder, {**display, "HOME": str(folder)}, None

    def open(self, text, view=PLAIN, name="tune.jly"):
        (self.folder / "pd-externals").mkdir()
        (self.folder / "pd-externals/probe-plugin.tcl").write_text(PLUGIN)
        (self.folder / name).write_text(text, "utf-8")
        (self.folder / "main.pd").write_text(
            "#N canvas 0 0 980 640 12;\n" + SCORE.format(name) + view)
        command = [PD, *"-noprefs -nrt -noaudio -nomidi -stderr -path".split(), ROOT, "main.pd"]
        with (self.folder / "log").open("w") as log:
            self.pd = subprocess.Popen(command, cwd=self.folder, env=self.env, stderr=log)
        wait_for(lambda: self.ask("expr {[items note] ne {}}") == "1")

    def ask(self, tcl):
        (self.folder / "asking").write_text(tcl, "utf-8")
        os.rename(self.folder / "asking", self.folder / "question")
        answer = self.folder / "answer"
        wait_for(answer.exists)
        text = answer.read_text("utf-8")
        answer.unlink()
        return text

    def send(self, *messages):
        self.ask("\n".join(f"pdsend {{{message}}}" for message in messages))

    def items(self, role):
        rows = [line.split("\t") for line in self.ask(f"items {role}").splitlines()]
        return [Item(*map(int, row[:4]), row[4]) for row in rows]

    def text(self, role="note"):
        return "".join(item.text for item in self.items(role))

    def under(self, role):
        """The digits that lie on highlights of this kind."""
        boxes = self.items(role)
        return "".join(digit.text for digit in self.items("note")
                       if any(box.holds(digit) for box in boxes))

    def mouse(self, digit, *action):
        x, y = next(item for item in self.items("note") if item.text == digit).centre
        place = self.ask(f"set c [window].c; list [expr {{[winfo rootx $c] + {x} - "
                         f"int([$c canvasx 0])}}] [expr {{[winfo rooty $c] + {y} - "
                         "int([$c canvasy 0])}]")
        subprocess.run(["xdotool", "mousemove", *place.split(), *action], env=self.env, check=True)

    @property
    def log(self):
        return (self.folder / "log").read_text("utf-8")


@pytest.fixture(name="window")
def fixture_window(display, tmp_path):
    window = Window(tmp_path, display)
    yield window
    # Pd ends with 0 only if it has lived to handle every message before this one.
    try:
        console = window.ask("after 50 {pdsend {pd quit}}; set ::pdwindow::logbuffer")
        assert window.pd.wait(30) == 0
        assert "(Tcl)" not in console and "consistency" not in window.log
    finally:
        window.pd.kill()


@pytest.mark.parametrize("view, zoom", [(PLAIN, 1), (PLAIN, 2), (ON_PARENT, 1), (ON_PARENT, 2)],
                         ids=["plain", "zoomed", "on-parent", "on-parent-zoomed"])
def test_a_click_cues_and_a_drag_loops(window, view, zoom):
    window.open(FOUR_BARS, view)
    window.send(f"pd-main.pd zoom {zoom}")
    wait_for(lambda: [(paper.right - paper.left) // 400 for paper in window.items("paper")] ==
             [zoom] and window.text() == "1111222233334444" and window.under("current") == "1111")
    window.mouse("3", "click", "1")
    wait_for(lambda: window.under("current") == "3333")
    window.mouse("4", "mousedown", "1")
    window.mouse("2", "mouseup", "1")
    wait_for(lambda: "report: loop 2 4" in window.log)
    wait_for(lambda: window.under("looped") == "222233334444")
    window.send("score tempo 1", "score continue")
    wait_for(lambda: window.under("sounding") == "3")
    window.mouse("2", "click", "1")
    wait_for(lambda: window.under("cued") == "2222")


def test_the_highlight_follows_the_notes_through_a_repeat_and_rests(window):
    window.open("R{ 1 2 - 3 } A{ 4 - - - | 5 - - - } 0 - - 6\nNextPart\nR{ 7 - - - } "
                "A{ 0 - - - | 0 - - - } 0 - - -\n")
    for bar, beat, digits in [(1, 1, "17"), (2, 1, "4"), (3, 1, "17"), (4, 1, "5"), (5, 4, "6")]:
        window.send("score tempo 1", "score play", f"score goto {bar} {beat}")
        wait_for(lambda digits=digits: window.under("sounding") == digits)
    window.send("score goto 5")
    wait_for(lambda: not window.items("sounding"))
    window.send("score mute 2 1", "score goto 1")
    wait_for(lambda: window.under("sounding") == "1")
    window.send("view part 2")
    wait_for(lambda: set(window.text()) == set("70"))
    window.send("view part 3")
    wait_for(lambda: window.text("notice") == "The score has no part 3.")


def test_the_parts_of_a_round_stand_as_they_sound(window):
    window.open("R{ 1 - - - } R{ 2 - - - }\nNextPart\n0 - - - R{ 3 - - - } 4 - - -\n")
    window.send("score tempo 1", "score play", "score goto 2")
    wait_for(lambda: window.under("sounding") == "13")


LONG = "1 1 1 1 | " * 400 + "2 2 2 2 | " * 40 + "3 3 3 3 |\n"


@pytest.mark.parametrize("name", ["tune.jly", "tune.mid"])
def test_pages_turn_and_stay_in_the_frame(window, name):
    window.open(LONG)
    if name == "tune.mid":
        window.send("score write tune.mid", "score read tune.mid")
    window.send("score goto 395", "score tempo 4000", "score continue")
    wait_for(lambda: "report: bar 441" in window.log)
    window.send("score tempo 1", "score play", "score goto 441")
    wait_for(lambda: window.under("sounding") == "3")
    window.send("score goto 200", "view size 250 90")
    wait_for(lambda: window.under("sounding") == "1")
    paper, = window.items("paper")
    assert paper.right - paper.left == pytest.approx(250, abs=2)
    assert all(map(paper.holds, window.items("note")))


def test_the_last_line_moves_to_the_top_unless_a_loop_ends_on_it(window):
    def sounding_tops():
        return [item.top for item in window.items("sounding")]

    window.open(LONG, PLAIN.replace("400 150", "400 300"))
    wait_for(lambda: window.items("current"))  # Highlights come when the page is complete.
    last = window.items("bar-number")[-1]
    window.send(f"score loop 1 {last.text}", "score tempo 1", "score play",
                f"score goto {last.text}")
    wait_for(lambda: [top > last.top for top in sounding_tops()] == [True])
    window.send("score loop 0")
    wait_for(lambda: [top < last.top for top in sounding_tops()] == [True])
    assert window.items("bar-number")[0].text == last.text


def test_a_title_and_lyrics_stay_text(window):
    title = '[exit] $x {a \\ "东方红" }}'
    window.open(f"title={title}\n1 2 3 4\nL: [exit] $y a;b 红\n")
    wait_for(lambda: window.text("lyric") == "[exit]$ya;b红")
    assert window.text("title") == title
    window.send("score set 5 6 7 5")
    wait_for(lambda: window.text() == "5675" and not window.items("title"))


@pytest.mark.parametrize("view", [PLAIN, ON_PARENT], ids=["plain", "on-parent"])
def test_either_object_may_go_in_the_middle_of_playing_and_dragging(window, view):
    window.open(FOUR_BARS, view)
    window.send("score tempo 2000", "score loop 1", "score play")
    window.send(*(f"pd-main.pd {message}" for message in [
        "editmode 1", "mouse 260 15 1 0", "motion 100 45 0", "mouseup 100 45 1", "cut"]))
    wait_for(lambda: "no [jp.score -name tune]" in window.text("notice"))
    window.send("pd-main.pd undo", "pd-main.pd editmode 0",
                "score loop 1", "score play")
    wait_for(lambda: window.items("sounding"))
    window.mouse("2", "mousedown", "1")
    window.send("pd-inner clear" if view is ON_PARENT else "pd-main.pd clear")
    wait_for(lambda: not window.items("paper"))
    subprocess.run("xdotool mousemove_relative 30 0 mouseup 1".split(), env=window.env, check=True)


def test_closing_the_patch_in_play(window):
    window.open(LONG)
    window.send("score tempo 4000", "score play")
    wait_for(lambda: "report: bar 20" in window.log)
    window.send("pd-main.pd vis 0", "pd-main.pd vis 1")
    wait_for(lambda: window.ask("expr {[items current] ne {}}") == "1")
    window.send("pd-main.pd menuclose 1")
    wait_for(lambda: window.ask("window") == "")
