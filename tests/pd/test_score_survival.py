"""[jp.score] wired back to itself, overloaded, and deleted. perform() checks for hung notes."""
import random

import pytest

from harness import Canvas, Patch, symbol
from playing import C, D, TWO_BARS, Performance, perform

FILES = {
    # Its comment makes it long enough to be reloaded in steps.
    "a.jly": "%" * 1000 + "\n"
             "4=200 3/4,4 5 | letterA R{ 135 ( q2 q3 4 ) ~ | 4 x 1 } 3[ q1 q1 q1 ] 5 -\n"
             "L: a b c d\nNextPart\n1 | 1 - - | 5 - - | 1 1 1",
    "marks.jly": "4=200\ninstrument=Erhu\nchords=c2 g:7 a1:m\n1 \\trill ( - glis 2 \\turn 3 ) up |"
                 " arp q135 ^\"rit.\" q2 bend 1/// 5 tilde -\nNextPart\ninstrument=Drum\nx/// x",
    "b.csv": "key,start,end,part\n40,0,3,1\n40,0,1,1\n40.4,1,2,1\n107,1,5,17\n1,2,9,64",
    "warns.jly": "1 2 3 4 | 1 2 3 | 1 2 3 4 | 1",
    "list.txt": "a.jly\nbad.jly\nmarks.jly",
    "bad.jly": "1 2 ?"}
MESSAGES = ("play|play|continue|continue|stop|pause|clear|step|bang|0|1|dump|tap|tick|"
            "tick, tick, tick, tick, tick, tick|sync 0|sync 0|sync 1|read a.jly|read b.csv|"
            "read warns.jly|read bad.jly|read gone|queue a.jly|queue b.csv|queue bad.jly|"
            "set 1 2 3|melody k d v|melody k d v 2|write out.jly|write out.mid|dialect auto|"
            "movement 0|goto 0|goto 1|goto 2 2.5|goto 9|loop 0|loop 1|loop 1 1|loop 2 3|tempo 400|"
            "tempo 90|speed 3 500|speed 0.5|transpose 1|transpose -0.5|tonic G|mute 1 1|mute 1 0|"
            "solo 2|solo 0|swing 0.75|humanize 50 0.5|humanize 0 0|rubato 1|rubato 0|"
            "gestures 1|gestures 1|gestures 0|chords 1|chords 0|read marks.jly, play|"
            "queue marks.jly|swing 0.5|cue 2|cue A|loop A|reload|reload|watch 1|edit|countin 1|"
            "countin 0|countin 0|sendclock 1|sendclock 0|clock 248|clock 250|clock 251|clock 252|"
            "clock 242 6 0|skipdrums 1|skipdrums 0|status|setlist list.txt|tune next|"
            "sync 0, play|sync 0, play|countin 0, play|countin 0, continue|reload, play").split("|")


def wire_back(patch, score, outlet, message, gate=None):
    source = patch.obj("t b", (score, outlet))
    patch.connect(patch.msg(message, gate(source) if gate else source), score)


@pytest.mark.parametrize("seed", range(3))
def test_random_performances_with_every_outlet_wired_back(seed):
    choose = random.Random(seed)
    waits = [choose.choice([0, 0, 50, 300, choose.randrange(900)]) for _ in range(2000)]
    script = "".join(f"{wait} score {choose.choice(MESSAGES)};\n" for wait in waits)

    def build(patch, score):
        def sometimes(source):
            return patch.obj("select 0", patch.obj("random 60", source))
        for name, values in ("k", [40, 0, 40]), ("d", [300, 10, 900]), ("v", [1, 1, 0]):
            patch.array(name, values)
        patch.connect(patch.obj("r score"), score)
        patch.at(0, patch.obj("qlist"), "read script.txt, bang")
        for outlet in range(4):
            for message in ["stop", "play", "clear", "read a.jly", "goto 1",
                            *choose.sample(MESSAGES, 8)]:
                wire_back(patch, score, outlet, message, sometimes)
    last = {sum(waits) + 1: "sync 0, solo 0, mute 1 0, read b.csv, play"}
    played = perform(None, last, sum(waits) + 10, {**FILES, "script.txt": script}, build,
                     errors=None, sanitized=True)
    assert len(played.notes) > 100
    assert all(error.startswith("error: jp.score: ") for error in played.errors)


@pytest.mark.parametrize("message", ["stop", "play", "clear", "pause", "step", "dump", "goto 1",
                                     "read score.jly", "read score.jly, play", "read gone",
                                     "tempo 120", "tick", "pause, continue", "reload",
                                     "cue 1", "status", "sendclock 1, sync 1, clock 250"])
def test_any_outlet_may_always_send_a_message(message):
    for outlet in range(4):
        played = perform("4=60 135 2", {0: "play", 1500: "goto 1", 4000: "dump"}, 5000,
                         build=lambda patch, score: wire_back(patch, score, outlet, message),
                         errors=None)
        assert played.reports("loaded") and "stack overflow" not in played.log


def test_runaway_feedback_gives_one_error_and_the_music_goes_on():
    def build(patch, score):
        patch.connect(patch.msg("goto 1", patch.obj(f"route {C}", score)), score)
    played = perform(TWO_BARS, {0: "play"}, 1500, build=build, errors=1)
    assert "fed back" in played.errors[0] and played.notes[-1][:2] == (1000, D)


def test_the_end_wired_to_play_is_a_loop():
    played = perform("4=60 1 2", {0: "play"}, 4500,
                     build=lambda patch, score: patch.connect((score, 3), score))
    assert played.onsets == [0, 1000, 2000, 3000, 4000]


def overloaded(score, message, build):
    """Only the errors and the end are watched, as there are too many events to print."""
    patch = Patch()
    patch.files["score.csv"] = score
    box = patch.obj("jp.score score.csv")
    patch.at(0, box, message)
    build(patch, box)
    patch.watch("end", (box, 3))
    patch.at(10, box, "loop 0, speed 1, set 4=600 0 x, play")
    result = patch.run(1000, dsp=False, errors=1)
    assert "faster than" in result.errors[0]
    assert [message.ms for message in result.messages["end"]] == [210]


def test_a_tiny_loop_at_a_huge_tempo_stops_with_an_error():
    overloaded("key,beats\n40,0.001", "loop 1, tempo 10000, speed 100, play", lambda *_: None)


def test_feedback_through_a_delay_of_0_cannot_stop_time():
    def build(patch, score):
        wire_back(patch, score, 0, "play", lambda source: patch.obj("delay 0", source))
    overloaded("key,beats\n40,1", "play", build)


def test_closing_the_patch_in_mid_note_sends_the_note_offs():
    played = perform("135 - - -", {0: "play"}, 100, sanitized=True)
    assert len(played.offs) == 3


def test_deleting_a_subpatch_in_mid_note_sends_the_note_offs():
    inner = Canvas()
    way_out = inner.obj("outlet")
    inner.connect((inner.obj("jp.score", inner.obj("inlet")), 1), way_out)
    outer = Canvas()
    outer.watch("midi", outer.subpatch(inner, outer.obj("inlet")))
    patch = Patch()
    patch.at(0, patch.subpatch(outer, name="doomed"), "set 135 - - -, play")
    patch.at(100, None, "; pd-doomed clear")
    assert Performance(patch.run(5000, dsp=False, sanitized=True), 5000).offs == [100] * 3


def test_cutting_the_box_in_mid_note_sends_the_note_offs_to_the_objects_that_remain():
    inner = Canvas()
    score = inner.obj("jp.score", inner.obj("r score"))
    inner.connect((score, 1), inner.obj("t l"))
    inner.watch("midi", (score, 1))
    patch = Patch()
    patch.subpatch(inner, name="edited")
    patch.at(0, None, "; score set 135 - - -, play")
    patch.at(50, None, "; pd-edited vis 1, map 1, find +t 1, cut")
    patch.at(100, None, "; pd-edited find +jp.score 1, cut")
    assert Performance(patch.run(5000, dsp=False, sanitized=True), 5000).offs == [100] * 3


def test_the_box_can_be_dragged_wider(tmp_path):
    inner = Canvas()
    inner.obj("jp.score")
    patch = Patch()
    patch.subpatch(inner, name="edited")
    drag = "mouse 58 5 1 0, motion 300 5 0, mouseup 300 5 1"  # 8 letters end at x = 60
    patch.at(0, None, f"; pd-edited vis 1, map 1, editmode 1, {drag}")
    patch.at(1, None, f"; pd-test.pd savetofile test.pd {symbol(tmp_path)}")
    patch.run(2, dsp=False, folder=tmp_path)
    assert "jp.score, f 4" in (tmp_path / "test.pd").read_text()
