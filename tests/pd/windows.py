"""Pd's real windows, on a display of their own. A plugin of the GUI says what is on the canvas, and
xdotool is the mouse and the keyboard."""
import os
import shutil
import subprocess
import time
from collections import namedtuple

import pytest

from places import PD, ROOT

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
FOUR_BARS = "1 1 1 1 | 2 2 2 2 | 3 3 3 3 | 4 4 4 4\n"


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


@pytest.fixture(name="display")
def fixture_display():
    if not all(map(shutil.which, ("Xvfb", "xdotool", "wish"))):
        pytest.skip("needs Xvfb, xdotool and Tk")
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1000x700x24"],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield {**os.environ, "DISPLAY": ":" + server.stdout.readline().strip(), "LC_ALL": "C.UTF-8"}
        server.terminate()
        try:
            server.wait(2)
        except subprocess.TimeoutExpired:  # Xvfb can miss a signal while it resets.
            server.kill()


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

    def under(self, role, digit_role="note"):
        """The digits that lie on highlights of this kind."""
        boxes = self.items(role)
        return "".join(digit.text for digit in self.items(digit_role)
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
