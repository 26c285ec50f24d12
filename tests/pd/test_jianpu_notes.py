"""The jianpu dialect, rule by rule. Each expected value is worked out from the rule."""
import pytest

from score_files import assert_outcome, read_all

PITCHES = {
    "1 2 3 4 5 6 7": [60, 62, 64, 65, 67, 69, 71],
    "8 9 8' 9,": [72, 74, 84, 62],
    "1' 1'' 1''' 1, 1,, 1,,, 1,'": [72, 84, 96, 48, 36, 24, 60],
    "q1' '1q q.1 1.'q #4 4# b'7": [72, 72, 60, 72, 66, 66, 82],
    "#3 b1 #4 - 4": [65, 59, 66, 65],
    "#4 ~ 4": [66, 65],
    "1 > 1 1 < < 1 >1 q<1 1": [60, 72, 72, 48, 60, 48, 48],
    "> q13 g[5] 6": [72, 76, 79, 81],
    "1=C 1 1=C# 1 1=Db 1 1=D 1 1=Eb 1 1=E 1 1=F 1 1=F# 1": [60, 61, 61, 62, 63, 64, 65, 66],
    "1=Gb 1 1=G 1 1=G# 1 1=Ab 1 1=A 1 1=Bb 1 1=B 1 1=Cb 1": [54, 55, 56, 56, 57, 58, 59, 59],
    "6=Eb 6 6=E 6 6=F 6 6=F# 6 6=G 6 6=G# 6": [63, 64, 65, 66, 67, 68],
    "6=A 6 1 6=Bb 6 6=B 6 6=C 6 6=C# 6 6=D 6": [69, 60, 70, 71, 72, 73, 74],
    "1=bB 1 1=#F 1 1=g 1 1=b 1 1=bb 1 1=G4 1": [58, 66, 55, 59, 58, 67],
    "1 = D 1 1=d 1 1=♭B 1 1=F♯ 1 1=E调 1": [62, 62, 58, 66, 64],
    "1=D, 3/4, 4=90\n1": [62],
    "1=D2/4 1": [62],
    "q135 1b3 ,135' 11": [60, 64, 67, 60, 63, 48, 64, 79, 60],
    "OctavesBefore q13'5 OctavesAfter 13'5": [60, 64, 79, 60, 67, 76],
    "g[#45] 1 g[1'2,] 1 g['1d2s3] 1 g[1&3] 1": [66, 67, 60, 72, 50, 60, 72, 62, 64, 60, 60, 64, 60],
    "1\u0307 1\u0323 1\u0307\u0307 1\u0308 5v 5vv": [72, 48, 84, 84, 55, 43],
    "♯4 ♭7 ♮4 4♯": [66, 70, 65, 66],
    "#4_#5_ 4#_5_ 1'_2_ 5,_6,_": [66, 68, 66, 67, 72, 62, 55, 57],
    "１’ ５‚ ５，　＃４": [72, 55, 55, 66],
    "> 1 NextPart 1 NextScore 1": [72, 60, 60],
    "1=D 1 1=E 1 NextPart 0 0 1 NextScore 1": [62, 64, 62, 60],
    "1=D 1 NextPart 1=E 0 1 NextPart 0 0 1": [62, 64, 62],
}

# start+beats of each note.
TIMES = {
    "6/8 1 c1 q1 s1 d1 h1": "0+1 1+1 2+0.5 2.5+0.25 2.75+0.125 2.875+0.0625",
    "1\\ 1\\\\ 1\\\\\\ 1.\\": "0+0.5 0.5+0.25 0.75+0.125 0.875+0.75",
    "1. 1.. q1. 1｡": "0+1.5 1.5+1.75 3.25+0.75 4+1.5",
    "q1 - 1. - 0 - 1": "0+1.5 1.5+2.5 6+1",
    "2/4 1 - | - 1": "0+3 3+1",
    "- - 1": "2+1",
    "1 . 1 . .": "0+2 2+3",
    "1 q- 1 -s 1 .- 1 -q. 1 -\\": "0+1.5 1.5+1.25 2.75+2.5 5.25+1.75 7+1.5",
    "1- 1--- q1-": "0+2 2+4 6+1.5",
    "1 — 1– 1——": "0+2 2+2 4+3",
    "KeepLength q1. 1 - c1 1 1\\ 1": "0+0.75 0.75+1 1.75+1 2.75+1 3.75+0.5 4.25+0.5",
    "KeepLength q1 NextPart 0 1": "0+0.5 1+1",
    "3[ 1 1 - ] 1": "0+0.6667 0.6667+1.333 2+1",
    "5[ 1 ] 6[ 0 0 1 ] 7[ 1 ]": "0+0.8 2.133+0.6667 2.8+0.5714",
    "2[ 1 ] 4[ 1 ] 1": "0+1.5 1.5+1.5 3+1",
    "3[ 1 3[ 1 0 0 ] ] 1": "0+0.6667 0.6667+0.4444 2+1",
    "4/4 3[q1 q1 q0]1": "0+0.3333 0.3333+0.3333 1+1",
    "R*2 1": "8+1",
    "9/8 R*2 1": "9+1",
    "R*7/4 1": "7+1",
    "3/4,4. q1 1 1": "0+0.5 0.5+1 1.5+1",
    "1 - ~ 1 2~ 2.": "0+3 3+2.5",
    "3 ~ 4 1 ~ 0 1": "0+1 1+1 2+1 4+1",
    "1 ~ - 1": "0+2 2+1",
    "1 ~ 1 ~ 1 1": "0+3 3+1",
    "2( 2) 2 \\( 2 \\)": "0+1 1+1 2+1 3+1",
    "1 -. 1 \\staccato 1 - \\staccato 1-.": "0+0.5 1+0.5 2+1 4+0.5",
    "1 \\portato 1 \\staccatissimo 1 ~ 1 -.": "0+0.75 1+0.25 2+1.5",
    "1 \\fermata 1 \\trill 1 \\tenuto 1 \\accent 1 \\breathe": "0+1 1+1 2+1 3+1 4+1",
    "0 g[45] 6": "0.75+0.125 0.875+0.125 1+1",
    "g[45] 6 1": "0+0.125 0.125+0.125 0.25+0.75 1+1",
    "s1 g[45] 6": "0+0.125 0.125+0.0625 0.1875+0.0625 0.25+1",
    "1 - [2]g 3": "0+1.875 1.875+0.125 2+1",
    "1[2]g g[4] 3": "0+0.75 0.75+0.125 0.875+0.125 1+1",
    "1 g[2]": "0+0.875 0.875+0.125",
    "R{ g[2] 1 }": "0+0.125 0.125+0.75 0.875+0.125 1+1",
    "1/// 1": "0+1 1+1",
    "5\u0332 5\u0333 5_ 5__ 5/ 5//": "0+0.5 0.5+0.25 0.75+0.5 1.25+0.25 1.5+0.5 2+0.25",
    "5_6_ 5/6//7// 35\u03326\u0332": "0+0.5 0.5+0.5 1+0.5 1.5+0.25 1.75+0.25 2+1 3+0.5 3.5+0.5",
    "3·2_ 3.2_ 3• 5/.": "0+1.5 1.5+0.5 2+1.5 3.5+0.5 4+1.5 5.5+0.75",
    "5 · q5 ·": "0+1.5 1.5+0.75",
    "q1q2 5-q6": "0+0.5 0.5+0.5 1+2 3+0.5",
    "1 0 0 NextPart 1 NextScore 1": "0+1 0+1 3+1",
    "NextScore\n1 NextScore NextScore 1 NextScore": "0+1 1+1",
}

NOTES = {
    "q135 ~ 146": "60@0+1.5 64@0+0.5 67@0+0.5 65@0.5+1 69@0.5+1",
    "q1///5": "60@0+0.125 67@0.125+0.125 60@0.25+0.125 67@0.375+0.125",
    "s1///5 s-": "60@0+0.125 67@0.125+0.125 60@0.25+0.125 67@0.375+0.125",
    "q13///": "60@0+0.5 64@0+0.5",
    "R{ 1 2 ~ } A{ 2 | 2 }": "60@0+1 62@1+2 60@3+1 62@4+2",
    "R{ 1 2 } A{ 2 | ~ 2 }": "60@0+1 62@1+1 62@2+1 60@3+1 62@4+2",
    "R{ 1 ~ } A{ - 1 | 1 }": "60@0+2 60@2+1 60@3+2",
    "2/4 (5 6)|7(1')|": "67@0+1 69@1+1 71@2+1 72@3+1",
}

# The steps played, in C.
ORDERS = {
    "R{ 1 } 2": "112",
    "R4{ 1 } R1{ 2 }": "11112",
    "R{ 1 } A{ 2 | 3 } 4": "12134",
    "R{ 1 } A{ 2 | 3 | 4 }": "121314",
    "R3{ 1 } A{ 2 | 3 }": "121213",
    "R{ 1 } A{ 2 } 3": "12123",
    "R{ 1 } A{ 2 | } 3": "1213",
    "R{ 1 } A{ | 2 }": "112",
    "1/4 R{ 1 } | % first\n\\break A{ 2 | 3 }": "1213",
    "R{ 1 R{ 2 } }": "122122",
    "R{ 1 R{ 2 } A{ 3 | 4 } } A{ R{ 5 } | 6 }": "1232455123246",
    "R{ } 1": "1",
    "R{ 1 } 2 DC": "112112",
    "R{ 1 } A{ 2 | 3 } DC": "12131213",
    "R{ 1 } A{ 2 Fine | 3 } 4 DC": "1213412",
    "1 Fine 2 DC": "121",
    "1 Segno 2 Fine 3 DS": "1232",
    "1 Segno 2 ToCoda 3 DS 4": "12324",
    "1 ToCoda 2 DC 3": "1213",
    "1 Segno 2 1=C 3 DS": "12323",
    "1 Fine 2 D.C. al Fine": "121",
    "1 𝄋 2 To Coda 3 D.S. al Coda Coda 4": "12324",
    "1 |: 2 :| 3": "1223",
    "1 2 :| 3 ||": "12123",
    "|: 1 :|: 2 :|": "1122",
    "1 :| 2 :|": "1122",
    "||: 1 |: 2 :| :|| 3 |]": "1221223",
    "|: 1 [1. 2 :| [2. 3 ] 4": "12134",
    "1 [1.2. 2 :| [3. 3 |: 4 :|": "12121344",
    "|: 1 [1,3. 2 :| [2. 3 :| [4. 4": "12131214",
    "1 [( 2 3 )] 4": "1234",
}

# Each stands between the two notes of "1 2", and changes nothing.
SILENT = [
    "% 3 4\n", "%3\n", "\nL: la 3 la\n", "\nH:\n三 3\n4\n\n", "\ntitle=3\n",
    "\npoet=1=G 3/4\n", "\nany = 3\n",
    "\nchords=c2. g:7\n", "\nchords=\nc1 g1\n\n", "\nFr=1",
    "\nLP:\n\\once \\override Stem.length = #3\n:LP\n", '\n  LPH: tagline = "a1 b2"\n  :LPH\n',
    '\nLP: \\key c \\major \\bar "||" :LP',
    "\\break ^\\trill _\\prall ^\\markup{\\bold{x3}} \\bar \"||\"",
    '^"a 3 b" _"% 4" ^"“三” 3 “四”" ^"say \\"3\\" 4"',
    "Fr=0 Fr=↗ souyin harmonic up down bend tilde slideUp slideDown slide=3 arp arpUp arpDown",
    "glis gliss Harm: :Harm letterA letter2 OnePage NoBarNums NoIndent RaggedLast SeparateTimesig",
    "WithStaff ChordsRoman PartMidi angka Indonesian KeepOctave RepeatAccidentals",
    "NormalAccidentals"]

# Each stands above "1 2", and is skipped with no warning.
HEADINGS = ["Morning Song", "Symphony No. 5", "Op. 9", "茉莉花 江苏民歌", "(Traditional)", "- Anon -",
            "1. Morning Song", "1998", "down by the river", "Fine day", "Title\n-----", "======",
            "https://example.org/2020/3/4"]

# Eight levels run evenly from 0.1 to 1.
PPP, PP, P, MP, MF, F, FF, FFF = (0.1 + 0.9 * level / 7 for level in range(8))
VOLUMES = {
    "1 1 \\ppp 1 \\pp 1 \\p 1 \\mp 1 \\mf 1 \\f 1 \\ff 1 \\fff 1":
        [0.7, PPP, PP, P, MP, MF, F, FF, FFF, FFF],
    "\\p 1 1\\f 1 ^\\mp 1 - \\ff": [P, F, MP, FF],
    "1 \\p \\< 1 1 1 \\f 1": [P, MP, MF, F, F],
    "1 \\< \\p 1 - 1 \\f": [P, MP, F],
    "1 \\f \\> 1 1 \\! 1": [F, MF, MP, MP],
    "1 \\p \\< 1 \\! 1 \\mf": [P, MP, MF],
    "1 \\p \\< - - \\f 1": [P, F],
    "1 \\mp \\< 1 1 \\pp": [MP, MF, PP],
    "1 \\p \\cresc 1 1": [P, MP, MF],
    "1 -> 1 \\accent 1 \\sfz 1 1 \\fff ->": [0.85, 0.85, 0.85, 0.7, 1],
    "1 \\fp 1": [F, P],
    "R{ 1 1 \\p }": [0.7, P, 0.7, P],
    "1 \\p NextPart 0 1": [P, 0.7],
}

MILLISECONDS = {
    "1 1 1 1 1 1 1": 5000,
    "4=60 1 8=60 1 2=60 1 4.=40 1 ♩=120 1": 1000 + 2000 + 500 + 1000 + 500,
    "%% tempo: 4=30\n1": 2000,
    "Jasmine 1=E 2/4 ♩=30\n1": 2000,
    "4=60 R{ 1 4=120 1 }": 3000,
    "R{ 1 1 1 1 1 1 1 4=60 1 }": 12000,
    "4=60 1 \\fermata - 1": 5000,
    "4=60 1 - \\fermata 0 NextPart 0 1 \\fermata 1 \\fermata": 6000,
    "4=60 1 1 NextPart 4=120 1 4=30 1": 3000,
    "4=60 1 NextScore 1 1 1 1 1 1 1": 6000,
}


def rule(table):
    """Runs a test for each row, with the row's reading. All are read in one Pd."""
    readings = {}

    def decorate(check):
        @pytest.mark.parametrize("text", table)
        def test(text):
            if not readings:
                readings.update(zip(table, read_all(list(table))))
            reading = readings[text]
            assert (reading.dialect, reading.error, reading.warnings) == ("jianpu", None, [])
            check(reading, table[text])
        return test
    return decorate


@rule(PITCHES)
def test_pitches(reading, pitches):
    assert reading.pitches() == pitches


@rule(TIMES)
def test_times(reading, times):
    assert " ".join(f"{event[1]:.4g}+{event[2]:.4g}" for event in reading.events) == times


@rule(NOTES)
def test_notes(reading, notes):
    assert_outcome(reading, notes)


@rule(ORDERS)
def test_playing_order(reading, steps):
    assert reading.pitches() == [[60, 62, 64, 65, 67, 69, 71][int(step) - 1] for step in steps]
    assert reading.beats == len(steps)


@rule({f"1 {text} 2": None for text in SILENT} | {f"{text}\n1 2": None for text in HEADINGS})
def test_what_is_skipped(reading, _):
    assert reading.events == [(1, 0, 1, 40, pytest.approx(0.7)), (1, 1, 1, 42, pytest.approx(0.7))]


@rule(VOLUMES)
def test_volumes(reading, volumes):
    assert [event[4] for event in reading.events] == pytest.approx(volumes, abs=1e-5)


@rule(MILLISECONDS)
def test_tempo(reading, ms):
    assert reading.ms == pytest.approx(ms)
