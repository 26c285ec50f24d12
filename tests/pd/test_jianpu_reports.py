"""What a jianpu score gives only in play: lyrics, hits and bar numbers."""
import pytest

from playing import perform


def play(text):
    return perform("4=60 " + text, {1: "play"}, 60_000)


def by_beat(performance, selector):
    return " ".join(f"{value:g}@{(ms - 1) / 1000:g}" if isinstance(value, float)
                    else f"{value}@{(ms - 1) / 1000:g}"
                    for ms, value in performance.reports(selector))


@pytest.mark.parametrize("text, sung", [
    ("1 0 2 - 3\nL: one two three four", "one@0 two@2 three@4"),
    ("1 ( 2 3 ) 4 ~ 4 5 ~ 6\nL: a b c d", "a@0 b@3 c@5 d@6"),
    ("4/4 1 (2 3) 4\nL: a b c", "a@0 b@1 c@3"),
    ("1 \\( 2 \\) 3 ( 4\nL: a b c d", "a@0 b@1 c@2 d@3"),
    ("c135 g[2] 3 x\nL: a b c", "a@0 b@1 c@2"),
    ("1 2 3 4\nL: syl- la -- ble __ end % unsung", "syl@0 la@1 ble@2 end@3"),
    ('1 2 3 4 5\nL: a _ "" \\skip 1 b', "a@0 b@4"),
    ("1 2 3\nL: \\repeat unfold 2 { \\skip 1 } a", "a@2"),
    ("1 2 3\nH: \\repeat unfold 1 { \\skip 1 }\n1. 一\n二", "一@1 二@2"),
    ("1 2 3 4 5\nH: “你好，世_界”_ 了", "“你@0 好，@1 世界”@2 了@4"),
    ("1 2 3\nL:\na\nb\n\n4", "a@0 b@1"),
    ("\nL: a b\n1 2", "a@0 b@1"),
    ("1 2 L: a b NextPart 0 0 3 L: c", "a@0 b@1 c@2"),
    ("R{ 1 2 }\nL: 2. c d\nL: 1. a b", "a@0 b@1 c@2 d@3"),
    ("R{ 1 2 }\nL: a b\nL: c d", "a@0 b@1 c@2 d@3"),
    ("R{ 1 2 }\nH: １．一二\nH: ２．三四", "一@0 二@1 三@2 四@3"),
    ("R3{ 1 2 }\nL: 1. a b\nL: 2. c", "a@0 b@1 c@2 b@3 c@4 b@5"),
    ("R{ 1 2 }\nL: 1. a b\nL: 2. _ c", "a@0 b@1 c@3"),
    ("R{ 1 } A{ 2 | 3 } 4\nL: 1. a b c d\nL: 2. e", "a@0 b@1 e@2 c@3 d@4"),
    ("R{ 1 } A{ 2 | 3 } 4\nL: 1. a b _ c\nL: 2. d _ e", "a@0 b@1 d@2 e@3 c@4"),
    ("1 Fine 2 DC\nL: 1. a b\nL: 2. c", "a@0 b@1 c@2"),
    ("1 2 3 4\nL: a b\nL: c d", "a@0 b@1 c@2 d@3"),
    ("1 2\nL: a\n3 4\nL: b c", "a@0 b@2 c@3"),
    ("R{ 1\nL: a\nL: b\n2 }\nL: c\nL: d", "a@0 c@1 b@2 d@3")])
def test_lyrics(text, sung):
    assert by_beat(play(text), "lyric") == sung


def test_a_hit_is_reported_and_makes_no_note():
    performance = play("1 x qx - x NextPart 0 x")
    assert by_beat(performance, "hit") == "1@1 2@1 1@2 1@3.5"
    assert performance.keys == [40]


@pytest.mark.parametrize("text, bars", [
    ("3/4 1 2 3 4 5 6 7", "1@0 2@3 3@6"),
    ("6/8 1. 2. 2/4 3 4 5", "1@0 2@3 3@5"),
    ("4/4,4 1 2 - - - 3", "0@0 1@1 2@5"),
    ("3/4 1 | 2 - - | 3", "0@0 1@1 2@4"),
    ("2/4 1 2 | 3 | 4 5 | 6", "1@0 2@2 3@3 4@5"),
    ("2/4 1 2 | 3 4 5 | 6 7", "1@0 2@2 3@4 4@5"),
    ("3/4,4 R{ 5 | 1 2 3 | 1 - }", "0@0 1@1 2@4 3@7 4@10"),
    ("R{ 2/4 1 2 3/4 1 2 3 }", "1@0 2@2 3@5 4@7"),
    ("3/4 1 2 3 4 NextScore 4=60 1 2 3 4 5", "1@0 2@3 3@4 4@8")])
def test_bars(text, bars):
    assert by_beat(play(text), "bar") == bars


def test_a_whole_song_fits_in_one_message_box():
    words = "1 = D 4=60 2/4 |: c5. q5v | 1_2_ 3 :| L: a b c d e L: f NextPart 1vv -"
    performance = perform(None, {0: "set " + words, 1: "play"}, 9000)
    assert performance.keys == [49, 18] + [37, 42, 44, 46] + [49, 37, 42, 44, 46]
    assert by_beat(performance, "lyric").startswith("a@0 b@1.5 c@2 d@2.5 e@3 f@4 b@5.5")
