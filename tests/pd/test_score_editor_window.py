"""Types into the editor's real window, on a display of its own."""
import itertools
import os
import shutil
import subprocess
import time

import pytest

from harness import Canvas
from places import PD, ROOT

AWKWARD = '% $x ; , [exit] {a} } \\ "东方红"\n4=240 5. q6, 1 -\n'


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


def test_a_click_opens_the_text_and_saving_writes_and_reloads_it(display, tmp_path):
    def xdotool(*words):
        return subprocess.run(["xdotool", *words], env=display, capture_output=True, text=True,
                              timeout=30).stdout.split()

    def find(title):
        return xdotool("search", "--onlyvisible", "--name", title)

    def click(title, x, y):
        window = wait_for(lambda: find(title))[-1]
        xdotool("windowraise", window, "mousemove", "--window", window, str(x), str(y),
                "windowfocus", window, "sleep", "0.2", "click", "1")

    def save(text, report):
        xdotool("key", "ctrl+End", "type", text)
        xdotool("key", "ctrl+s")
        wait_for(lambda: report in log.read_text("utf-8"))

    score, log, canvas = tmp_path / "tune.jly", tmp_path / "log", Canvas()
    score.write_text(AWKWARD, "utf-8")
    canvas.obj("print report", (canvas.obj("jp.score tune.jly"), 2))
    (tmp_path / "main.pd").write_text(canvas.text().replace("0 0 jp.score", "20 60 jp.score"))
    command = [PD, *"-noprefs -nrt -noaudio -nomidi -stderr -path".split(), ROOT, "main.pd"]
    with log.open("w") as errors, subprocess.Popen(command, cwd=tmp_path, env=display,
                                                   stderr=errors) as pd:
        try:
            # The menu bar, whose height depends on the fonts, moves the box down.
            heights = itertools.cycle((100, 85, 115, 70))
            wait_for(lambda: find("^tune.jly") or click("^main.pd", 60, next(heights)))
            click("^tune.jly", 300, 200)
            save("2 3 4 5", "report: loaded 7 ")
            save(" ?", "report: error 3 9 ")
            assert score.read_text("utf-8") == AWKWARD + "2 3 4 5 ?"
            assert pd.poll() is None and "Tcl" not in log.read_text("utf-8")
        finally:
            pd.terminate()
