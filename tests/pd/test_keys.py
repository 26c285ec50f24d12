"""jp.key2freq and jp.freq2key, against a4 * 2^((key - 49) / 12)."""
import pytest

from harness import Patch


def hz(key, a4=440):
    return pytest.approx(a4 * 2 ** ((key - 49) / 12), rel=2e-7)


def send(box, messages, outlets=1, errors=0):
    """Returns the atoms of each message from each outlet, and the error lines."""
    patch = Patch()
    converter = patch.obj(box)
    patch.at(0, converter, messages)
    for outlet in range(outlets):
        patch.watch(f"out{outlet}", (converter, outlet))
    result = patch.run(1, errors=errors)
    return ([[message.atoms for message in result.messages[f"out{outlet}"]]
             for outlet in range(outlets)], result.errors)


@pytest.mark.parametrize("box, messages, expected", [
    ("jp.key2freq", "49, 0, 40.5, 107", [[440], [0], [hz(40.5)], [hz(107)]]),
    ("jp.key2freq", "40 0 1", [[hz(40), 0, 27.5]]),
    ("jp.key2freq 415", "37, a4 442, 50", [[207.5], [hz(50, 442)]]),
    ("jp.key2freq", "name C4, name C#4, name Bb3, name B#3", [[hz(k)] for k in (40, 41, 38, 40)]),
    ("jp.key2freq", "degree 1, degree 0 1 1, degree 7 -1 -1", [[hz(40)], [0], [hz(38)]]),
    ("jp.key2freq", "tonic D, degree 3, degree 7 1", [[hz(46)], [hz(65)]]),
    ("jp.key2freq", "tonic G, degree 1, tonic G4, degree 1", [[hz(35)], [hz(47)]]),
])
def test_keys_to_frequencies(box, messages, expected):
    assert send(box, messages)[0] == [expected]


@pytest.mark.parametrize("messages, key, cents, name, word", [
    ("329", 44, -3.30, "E4", "3"),
    ("tonic D, 415.305", 48, 0, "G#4", "#4"),
    ("tonic F, 155.563", 31, 0, "D#3", "b7,,"),
    ("a4 415, 830", 61, 0, "A5", "6'"),
    ("0", 0, 0, "rest", "0"),
])
def test_frequencies_to_keys(messages, key, cents, name, word):
    assert send("jp.freq2key", messages, 4)[0] == [
        [[key]], [[pytest.approx(cents, abs=0.01)]], [["symbol", name]], [["symbol", word]]]


@pytest.mark.parametrize("box, bad, named", [
    *[("jp.key2freq", bad, named) for bad, named in [
        ("108", "108"), ("-1", "-1"), ("1e+999", "inf"), ("40 x", "x"), ("bang", "one key"),
        ("name H4", "H4"), ("name C", "not C"), ("degree 8", "8"), ("degree 1.5", "1.5"),
        ("degree 1 9", "148"), ("a4 0", "not 0"), ("tonic 5", "not 5"), ("a4", "missing")]],
    *[("jp.freq2key", bad, named) for bad, named in [
        ("-3", "-3"), ("20000", "20000"), ("1e+999", "inf"), ("1 2", "2 arg"), ("tonic X", "X")]],
])
def test_a_bad_value_gives_one_error_and_changes_nothing(box, bad, named):
    good, expected = {"jp.key2freq": ("degree 6", 440), "jp.freq2key": ("440", 49)}[box]
    outlets, errors = send(box, f"{bad}, {good}", errors=1)
    assert outlets == [[[expected]]]
    assert box in errors[0] and named in errors[0]
