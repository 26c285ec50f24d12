"""MusicXML's dynamics, tempo, gestures, chord names, instruments, verses and sections. The
expected values are worked from docs/musicxml.md and docs/gestures.md."""
import pytest
from pytest import approx

from musicxml_files import direction, note, score
from playing import perform
from score_files import read_all

C, D, E, G = note("C4"), note("D4"), note("E4"), note("G4")
BACK = '<barline><repeat direction="backward"/></barline>'
PP, P, MP, MF, F, FF = (0.1 + 0.9 * level / 7 for level in range(1, 7))
LEGATO = ["legato"]


def dynamic(name, more=""):
    return direction(f"<dynamics><{name}/></dynamics>", more)


def wedge(kind, number=1):
    return direction(f'<wedge type="{kind}" number="{number}"/>')


def words(text):
    return direction(f"<words>{text}</words>")


def metronome(unit, rate, dot="", more=""):
    return direction(f"<metronome><beat-unit>{unit}</beat-unit>{dot}"
                     f"<per-minute>{rate}</per-minute></metronome>", more)


def marked(name, notations, more=""):
    return note(name, 1, f"{more}<notations>{notations}</notations>")


def backup(beats):
    return f"<backup><duration>{beats}</duration></backup>"


def play(*bars, first="gestures 1, play", ms=9000):
    """A beat lasts a second."""
    return perform(score('<sound tempo="60"/>' + bars[0], *bars[1:]), {0: first}, ms)


def test_dynamics_and_hairpins():
    louder, softer, stop = wedge("crescendo"), wedge("diminuendo"), wedge("stop")
    cases = {
        dynamic("p") + C + D + dynamic("ff") + E: [P, P, FF],
        marked("C4", "<dynamics><pp/></dynamics>") + D: [PP, PP],
        dynamic("p", '<sound dynamics="120"/>') + C: [P],
        '<sound dynamics="105"/>' + C: [F],  # Velocity 94.5 of 127 is 0.744.
        dynamic("fp") + C + D: [F, P],
        dynamic("sfpp") + C + D: [FF, P],
        dynamic("p") + louder + C + D + E + stop + dynamic("f") + G: [P, MP, MF, F],
        dynamic("f") + softer + C + D + stop + E + G: [F, MF, MP, MP],
        dynamic("p") + louder + C + D + wedge("diminuendo", 2) + stop
        + E + G + wedge("stop", 2) + C: [P, MP, MF, MP, P],
        dynamic("p") + direction('<wedge type="crescendo"/>', "<offset>1</offset>")
        + note("C4", 4) + direction('<wedge type="stop"/>', "<offset>-1</offset>") + D: [P, MF],
        dynamic("p") + words("cresc.") + C + D + E + dynamic("f") + G: [P, MP, MF, F],
        dynamic("f") + words("poco a poco dim.") + C + D + dynamic("mp") + E: [F, MF, MP],
        dynamic("p") + C + dynamic("f") + D + backup(2) + E + G: [P, P, F, F],
        # A mark that passes during a long note leaves only its lasting level to the next.
        C + dynamic("fp") + D + backup(2) + note("G4", 2) + G: [None, None, F, P],
        dynamic("p") + C + dynamic("sfz") + D + backup(2) + note("G4", 2) + G: [P, P, None, P]}
    readings = read_all([score(bar) for bar in cases])
    for (bar, volumes), reading in zip(cases.items(), readings):
        events = sorted(reading.events, key=lambda event: event[1])
        found = [due and event[4] for event, due in zip(events, volumes, strict=True)]
        assert found == approx(volumes, abs=1e-3), bar


def test_sforzandos_are_accents():
    plain, accent, *others = (reading.events[0][4] for reading in read_all(
        [score(bar) for bar in (C, marked("C4", "<articulations><accent/></articulations>"),
                                dynamic("sfz") + C, dynamic("sffz") + C)]))
    assert accent > plain and others == [accent, accent]


def test_tempo():
    cases = {
        C: 500,
        '<sound tempo="75"/>' + C: 800,
        metronome("half", "c. 50-56") + C: 600,
        metronome("quarter", 40, "<beat-unit-dot/>") + C: 1000,
        metronome("quarter", 40, more='<sound tempo="200"/>') + C: 300,
        C + metronome("eighth", 60) + D: 500 + 2000,
        C + '<sound tempo="60"/>' + D + BACK: 2 * (500 + 1000),
        metronome("quarter", 60, more="<offset>1</offset>") + C + D: 2000,
        metronome("quarter", 60, more='<offset sound="yes">1</offset>') + C + D: 1500,
        '<sound tempo="99999"/>' + C: 500}
    readings = read_all([score(bar) for bar in cases])
    assert [reading.ms for reading in readings] == approx(list(cases.values()))
    assert [len(reading.warnings) for reading in readings] == [0] * 9 + [1]


def test_rit_slows_to_70_percent_in_two_bars_and_a_tempo_returns():
    played = play(words("poco rit.") + 4 * C, 4 * C, 4 * C, words("a tempo") + 4 * C, ms=22000)
    assert played.onsets[10] - played.onsets[9] == approx(1000 / 0.7, abs=1)
    assert played.onsets[14] - played.onsets[13] == approx(1000, abs=1)


@pytest.mark.parametrize("bar, keys, due", [
    (marked("C4", '<slur type="start"/>') + D + marked("E4", '<slur type="stop"/>') + G,
     [40, 42, 44, 47], [[], LEGATO, LEGATO, []]),
    (marked("C4", '<slur type="start"/>') + marked("D4", '<slur type="start"/><slur type="stop"/>')
     + marked("E4", '<slur type="stop"/>'), [40, 42, 44], [[], LEGATO, LEGATO]),
    (marked("C4", '<slide type="start"/>') + marked("G4", '<slide type="stop"/>') + C,
     [40, 47, 40], [["slide", 830, 0, 1000, 7], LEGATO, []]),
    (marked("C4", "<articulations><scoop/></articulations>"), [40], [["slide", 0, -3, 170, 0]]),
    (marked("C4", '<ornaments><wavy-line type="start"/></ornaments>'),
     [40], [["vibrato", 50, 6.3, 60]]),
    (marked("C4", "<ornaments><mordent/></ornaments>"), [40, 39, 40], [[], LEGATO, LEGATO]),
    ("<attributes><key><fifths>2</fifths></key></attributes>"
     + marked("E4", "<ornaments><inverted-mordent/></ornaments>"),
     [44, 46, 44], [[], LEGATO, LEGATO])])
def test_gestures(bar, keys, due):
    played = play(bar)
    assert played.keys == keys
    assert played.words == [approx(each, abs=1e-3) for each in due]


def test_a_trill_with_a_wavy_line_has_no_vibrato():
    played = play(marked("E4", '<ornaments><trill-mark/><wavy-line type="start"/></ornaments>'))
    assert played.keys[:4] == [44, 45, 44, 45] and played.words[:2] == [[], LEGATO]


def test_an_arpeggio_marked_on_one_note_spreads_the_chord():
    played = play(C + note("E4", 1, "<chord/>")
                  + marked("G4", '<arpeggiate direction="down"/>', "<chord/>"))
    assert (played.keys, played.onsets) == ([47, 44, 40], approx([0, 25, 50]))


def test_chord_names():
    def harmony(root, kind, more="", alter=0):
        return (f"<harmony><root><root-step>{root}</root-step><root-alter>{alter}</root-alter>"
                f"</root><kind>{kind}</kind>{more}</harmony>")

    def degree(value, alter, kind):
        return (f"<degree><degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter>"
                f"<degree-type>{kind}</degree-type></degree>")
    # C3 is key 28.
    cases = {harmony("C", "major"): [28, 32, 35],
             harmony("D", "minor-seventh"): [30, 33, 37, 40],
             harmony("B", "half-diminished", alter=-1): [38, 41, 44, 48],
             harmony("C", "major", "<bass><bass-step>E</bass-step></bass>"): [20, 28, 32, 35],
             harmony("C", "none"): [],
             harmony("C", "dominant", degree(5, 1, "alter") + degree(9, -1, "add")):
                 [28, 32, 36, 38, 41],
             harmony("C", "minor", degree(3, 0, "subtract")): [28, 35],
             "<attributes><transpose><chromatic>-2</chromatic></transpose></attributes>"
             + harmony("E", "major"): [30, 34, 37]}
    played = play(*(name + C for name in cases), first="chords 1, play")
    assert [sorted(each.key for each in played.notes if (each.part, each.ms) == (2, 1000 * beat))
            for beat in range(len(cases))] == list(cases.values())


def test_instruments():
    cases = [("二胡", 41, "erhu"), ("Melody", 41, "violin"), ("Bass", 53, "voice"),
             ("Bass", 34, "guitar"), ("Bass Flute", 1, "flute")]
    listed = "".join(f'<score-part id="{i}"><part-name>{name}</part-name><midi-instrument>'
                     f"<midi-program>{program}</midi-program></midi-instrument></score-part>"
                     for i, (name, program, _) in enumerate(cases))
    parts = "".join(f'<part id="{i}"><measure>{bar}</measure></part>' for i, bar in enumerate(
        [C] * len(cases) + ["<note><unpitched/><duration>1</duration></note>"]))
    played = perform(f"<score-partwise><part-list>{listed}</part-list>{parts}</score-partwise>",
                     {0: "gestures 1, play"}, 1000)
    assert sorted((each.part, *due) for each, due in zip(played.notes, played.words)) == [
        (part, "instrument", name)
        for part, name in enumerate([case[2] for case in cases] + ["drums"], 1)]


def test_each_pass_sings_its_verse():
    def sung(*texts):
        return note("C4", 1, "".join(f'<lyric number="part1verse{verse}">{text}</lyric>'
                                     for verse, text in enumerate(texts, 1)))
    played = play(sung("<text>jas</text>", "<text>one</text>") + sung("<text>mine</text>"),
                  sung("<text>a</text><elision/><text>e</text>") + BACK)
    assert played.reports("lyric") == [[0, "jas"], [1000, "mine"], [2000, "a‿e"],
                                       [3000, "one"], [5000, "a‿e"]]


def test_rehearsal_marks_are_sections():
    bars = (4 * C, direction("<rehearsal>A</rehearsal>") + 4 * D,
            direction("<rehearsal>Chorus</rehearsal>") + 4 * E)
    assert play(*bars).reports("section") == [[4000, "A"], [8000, "Chorus"]]
    assert play(*bars, first="goto Chorus, continue").keys == [44] * 4
