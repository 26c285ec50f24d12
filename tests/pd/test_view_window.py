"""jp.view in Pd's real window."""
import subprocess

import pytest

from midi_files import meta, midi, note
from windows import FOUR_BARS, PLAIN, VIEW, wait_for
from windows import fixture_display, fixture_window  # noqa: F401

ON_PARENT = ("#N canvas 0 0 600 400 inner 0;\n" + VIEW + "#X connect 1 0 0 0;\n"
             "#X coords 0 -1 1 1 420 170 2 110 100;\n#X restore 40 90 pd inner;\n")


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
    wait_for(lambda: window.under("sounding") == "3")
    assert window.under("sounding", "repeated-note") == "1"


def test_views_that_are_older_than_their_score_find_it_by_a_local_name(window):
    window.open(FOUR_BARS, PLAIN + "#X obj 120 270 jp.view \\$0-own 400 70;\n"
                "#X obj 120 350 jp.view \\$0-own 400 70;\n")
    wait_for(lambda: len(window.items("notice")) == 2)
    (window.folder / "own.jly").write_text("5 6 7 5")
    window.send(r"pd-main.pd obj 500 10 jp.score -name \$0-own own.jly")
    wait_for(lambda: sorted(window.text()) == sorted("1111222233334444" + "5675" * 2))


def test_a_performance_is_quantised_but_stays_in_its_bars(window):
    """It enters in bar 3, and each note is a little late and short."""
    pitches = [60] * 4 + [65] * 4 + [67] * 4 + [71] * 4
    events = [event for i, pitch in enumerate(pitches)
              for event in note(8.02 + i + i % 3 / 50, 0.93, pitch)]
    (window.folder / "played.mid").write_bytes(midi(events + meta(16, 6, b"Coda")))
    window.open(FOUR_BARS, PLAIN.replace("400 150", "850 150"))
    window.send("score read played.mid", "score tempo 1", "score play", "score goto Coda")
    wait_for(lambda: window.under("current") == "5555")
    assert window.text() == "0" * 8 + "1111444455557777" and not window.items("beam")
    assert window.text("section") == "Coda"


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
