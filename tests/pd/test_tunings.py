"""`tuning`, against worked ratios and the tables of Surge's tuning library."""
import numpy as np
import pytest

import places
from harness import Patch, symbol

C4 = 440 * 2 ** (-9 / 12)
KEYS = np.arange(1, 108)
FIFTHS = "! a comment\nfifths\n 5\n!\n9/8\n81/64\n3/2\n27/16\n2/1\n"
WHITE_KEYS = "12\n0\n127\n60\n69\n432.0\n7\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\n"


def convert(messages, files=(), box="jp.key2freq", outlet=0, errors=0):
    """Returns every number that comes out, and the error lines."""
    patch = Patch()
    patch.files.update(files)
    converter = patch.obj(box)
    patch.at(0, converter, messages)
    patch.watch("out", (converter, outlet))
    result = patch.run(1, errors=errors, sanitized=errors > 0)
    return [atom for message in result.messages["out"] for atom in message.atoms], result.errors


def words(numbers):
    return " ".join(map(str, numbers))


@pytest.mark.parametrize("name, ratios", [
    ("equal", 2 ** (np.array([2, 4, 5, 7, 9, 11]) / 12)),
    ("just", [9 / 8, 5 / 4, 4 / 3, 3 / 2, 5 / 3, 15 / 8]),
    ("pythagorean", [1.5**2 / 2, 1.5**4 / 4, 2 / 1.5, 1.5, 1.5**3 / 2, 1.5**5 / 4]),
    ("slendro", 2 ** (np.array([1, 2, 7 / 3, 3, 4, 14 / 3]) / 5)),
    ("pelog", 2 ** (np.array([1, 2, 4, 5, 6, 7]) / 9)),
])
def test_built_in_scales_start_on_the_tonic(name, ratios):
    degrees = ", ".join(f"degree {step} {octave}" for octave in (0, -2) for step in range(1, 8))
    hz, _ = convert(f"tuning {name}, tonic D, a4 415, {degrees}")
    octave = 415 * 2 ** (-7 / 12) * np.array([1, *ratios])
    assert hz == pytest.approx([*octave, *octave / 4], rel=2e-7)


def test_other_keys_lie_between_their_neighbours():
    hz, _ = convert("tuning a.scl, 41 45 40.5 39 0, tuning equal, 41", {"a.scl": FIFTHS})
    ratios = [(9 / 8)**0.5, 81 / 64 * (32 / 27)**(1 / 3), (9 / 8)**0.25, (27 / 32)**(1 / 3), 0]
    assert hz == pytest.approx(C4 * np.array([*ratios, 2 ** (1 / 12)]), rel=2e-7)


def test_a_map_fixes_every_key_and_silences_those_left_out():
    files = {"a.scl": "\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2\n", "a.kbm": WHITE_KEYS,
             "b.kbm": WHITE_KEYS.replace("\n0\n127\n", "\n62\n69\n")}
    hz, _ = convert("a4 415, tonic D, tuning a.scl a.kbm, 49 40 41 51 32 40.25, "
                    "tuning a.scl b.kbm, 40 42 51", files)
    assert hz == pytest.approx([432, 259.2, 0, 0, 162, 259.2 * 2 ** (1 / 48),
                                C4, 291.6, 440 * 2 ** (2 / 12)], rel=2e-7)


@pytest.mark.parametrize("content", [
    FIFTHS.replace("\n", "\r\n"), FIFTHS.replace("\n", "\r"), FIFTHS.rstrip(), FIFTHS + "\x1a",
    FIFTHS.encode("utf-8-sig"), FIFTHS.encode("utf-16"), FIFTHS.replace("fifths", ""),
    FIFTHS.replace("fifths", "Zarlino é").replace("\n", "\r\n").encode("latin-1"),
    FIFTHS.replace("fifths", "五度相生").encode("gbk"), FIFTHS.replace("2/1", "\n\t2 octave\n7/4"),
    FIFTHS.replace("3/2", "701.955001cents"), FIFTHS.replace("3/2", "3 / 2! G 1.5"),
    FIFTHS.replace("3/2", f"{3 * 10**30}/{2 * 10**30}"),
], ids=range(13))
def test_a_scale_may_be_saved_in_many_ways(content):
    hz, _ = convert("tuning a.scl, 42 47 52", {"a.scl": content})
    assert hz == pytest.approx([C4 * 9 / 8, C4 * 1.5, C4 * 2], rel=2e-7)


def test_a_bad_tuning_gives_one_error_with_its_line_and_the_old_one_stays():
    scales = [("", 1), ("name\n0\n", 2), ("name\nfive\n", 2), ("x\n999999\n" + "3/2\n" * 999999, 2),
              (FIFTHS.replace("2/1\n", ""), 9), (bytes(range(256)), 2),
              *[(FIFTHS.replace("3/2", bad), 7) for bad in
                ["3/0", "0", "-3/2", "701,955", "3:2", "3/2.5", "3//2", "1.e999", "nan", "7\\12"]]]
    maps = [("12\n0\n127\n", 4), (WHITE_KEYS.replace("432.0", "0"), 6), ("99999\n", 1),
            (WHITE_KEYS.replace("69", "61"), 5), (WHITE_KEYS.replace("x", "y"), 9)]
    files = {f"{i}.scl": text for i, (text, _) in enumerate(scales)}
    files.update({f"{i}.kbm": text for i, (text, _) in enumerate(maps)})
    cases = [*[(f"{i}.scl", f"{i}.scl:{line}: ") for i, (_, line) in enumerate(scales)],
             *[(f"equal {i}.kbm", f"{i}.kbm:{line}: ") for i, (_, line) in enumerate(maps)],
             ("", "FILE.scl"), ("mean", "slendro"), ("no.scl", "cannot find"), ("5", "not 5"),
             ("0.kbm", "before the map")]
    messages = "".join(f"tuning {bad}, " for bad, _ in cases)
    hz, errors = convert(f"tuning just, {messages} 44", files, errors=len(cases))
    assert hz == pytest.approx([C4 * 5 / 4], rel=2e-7)
    for (_, named), error in zip(cases, errors):
        assert named in error


def test_keys_that_a_scale_puts_out_of_all_reach_are_silent():
    hz, _ = convert("tuning a.scl, 1 39 41 107", {"a.scl": "octaves\n1\n2/1\n"})
    assert hz == pytest.approx([0, C4 / 2, C4 * 2, 0], rel=2e-7)


def test_freq2key_finds_the_nearest_tuned_key():
    messages = f"tuning a.scl, {C4 * 1.5}, {C4 * 1.26}, {C4 / 2 * 1.49}"
    files = {"a.scl": "out of order\n3\n3/2\n5/4\n2/1\n"}
    assert convert(messages, files, "jp.freq2key")[0] == [41, 42, 38]
    assert convert(messages, files, "jp.freq2key", outlet=1)[0] == pytest.approx(
        1200 * np.log2([1, 1.26 / 1.25, 1.49 / 1.5]), abs=0.01)


def test_every_table_of_the_tuning_library():
    tables = sorted(places.shared("formats/scala").glob("*.hz.tsv"))
    assert tables
    for table in tables:
        names = table.name.removesuffix(".hz.tsv").split("+")
        paths = [table.parent / f"{name}.{ending}" for name, ending in zip(names, ("scl", "kbm"))]
        rows = [line.split("\t")[1] for line in table.read_text().splitlines()[1:]]
        expected = np.array([0 if hz == "x" else float(hz) for hz in rows])
        # The library gives each key the next degree, even in scales of 5 and 7 notes.
        steps = {5: [0, 2, 4, 7, 9], 7: [0, 2, 4, 5, 7, 9, 11]}.get(
            len(paths) == 1 and np.argmin(abs(expected / C4 - 2)) - 60)
        keys, notes = KEYS, KEYS + 20
        if steps:
            degrees = np.arange(-3 * len(steps), 5 * len(steps))
            keys, notes = 40 + degrees // len(steps) * 12 + np.tile(steps, 8), 60 + degrees
        hz, _ = convert(f"tuning {words(map(symbol, paths))}, {words(keys)}")
        assert hz == pytest.approx(expected[notes], rel=2e-7), table.name
