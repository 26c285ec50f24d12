"""Types into the editor's real window, on a display of its own."""
import itertools
import subprocess

import pytest

from harness import Canvas
from places import PD, ROOT
from windows import FOUR_BARS, wait_for
from windows import fixture_display, fixture_window  # noqa: F401

AWKWARD = '% $x ; , [exit] {a} } \\ "东方红"\n4=240 5. q6, 1 -\n'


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


EDITOR = "[lsearch -inline [winfo children .] .jp_editor*]"


def type_and_close(window, text, answer):
    """The question whether to save gets `answer`."""
    window.send("score edit")
    wait_for(lambda: window.ask(f"{EDITOR}.text get 1.0 1.7") == FOUR_BARS[:7])
    window.ask(f"proc tk_messageBox args {{return {answer}}}; {EDITOR}.text insert end {{{text}}}\n"
               f"update; eval [wm protocol {EDITOR} WM_DELETE_WINDOW]")


@pytest.mark.parametrize("answer, added", [("yes", "5555"), ("no", "")])
def test_closing_the_editor_asks_whether_to_save(window, answer, added):
    window.open(FOUR_BARS)
    type_and_close(window, "5 5 5 5", answer)
    wait_for(lambda: window.ask(f"set editor {EDITOR}") == "")
    wait_for(lambda: window.text() == "1111222233334444" + added)
    assert (window.folder / "tune.jly").read_text() == FOUR_BARS + " ".join(added)


def test_the_text_stays_in_the_editor_if_it_cannot_be_saved(window):
    (window.folder / "gig").mkdir()
    window.open(FOUR_BARS, name="gig/tune.jly")
    (window.folder / "gig").rename(window.folder / "moved")
    type_and_close(window, "5 5 5 5", "yes")
    wait_for(lambda: "tune.jly" in window.ask(f"{EDITOR}.foot.status cget -text"))
    wait_for(lambda: window.ask(f"{EDITOR}.text edit modified") == "1")
    assert window.ask(f"{EDITOR}.text get 2.0 2.end") == "5 5 5 5"


def test_closing_the_patch_in_play_closes_its_editor(window):
    window.open(FOUR_BARS)
    window.send("score tempo 2000", "score loop 1", "score play")
    type_and_close(window, "5", "cancel")
    window.send("pd-main.pd menuclose 1")
    wait_for(lambda: window.ask(f"set editor {EDITOR}") == "")
