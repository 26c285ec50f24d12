"""With -cache, jp.synth~ copies the notes that come again, and no sample can tell."""
import numpy as np
import pytest

from harness import Patch

LAYERS = "jianpu-timbre 2\n" + "".join(
    f"pitch 44\nloudness {db}\ntimes 0 10\nharmonic 1 0 0 : 0 90\nharmonic 2 0 0 : 0 {db}\n"
    for db in (70, 80)) + "end\n"
AGAIN = [(10, "40 1 200"), (333.3, "40 0.5 100, 42 1 100"), (400, "40 1 600"), (410, "40 1 900")]
CASES = {
    "shorter, longer and together": AGAIN,
    "past the cached frames": [(0, "30 1 4500"), (100, "30 1 4600")],
    "until every partial has died": [(0, "amps 1 1, decays 5 3"), *AGAIN,
                                     (800, ", ".join(["40 1 600"] * 8))],
    "bent on the way": [*AGAIN, (450, "bend 1 20"), (700, "40 1 100"), (720, "bend 0 0")],
    "with vibrato": [*AGAIN, (390, "vibrato 30 6 0")],
    "under another tuning": [*AGAIN, (390, "a4 442")],
    "with other decays": [(0, "amps 1 1 1"), *AGAIN, (390, "decays 100 200")],
    "with other timbres": [(150 * i, f"amps 1 {i}, 40 1 20") for i in range(8)],
    "between two layers": [(0, "timbre layers.timbre"),
                           *((100 * i, f"44 {1 - i / 9} 90") for i in range(8))],
    "after a gap in the sound": [*AGAIN, (395, "; pd dsp 0"), (450, "; pd dsp 1")],
    "with every place taken": [(50 * i, f"{40 + i % 11} 1 40") for i in range(22)],
}


def played(flags, cues, **options):
    patch = Patch()
    patch.files["layers.timbre"] = LAYERS
    synth = patch.obj(f"jp.synth~ {flags} piano")
    for time, text in cues:
        patch.at(time, None if text.startswith(";") else synth, text)
    patch.record(synth)
    patch.watch("voices", (synth, 1))
    return patch.run(5000, **options)


@pytest.mark.parametrize("name", CASES)
def test_the_cache_changes_no_sample_and_no_count_of_voices(name):
    expected, cached = played("", CASES[name]), played("-cache 8", CASES[name], sanitized=True)
    assert expected.audio[0].any() and np.array_equal(cached.audio[0], expected.audio[0])
    assert cached.messages["voices"] == expected.messages["voices"]


@pytest.mark.parametrize("count", ["-1", "1025", "many"])
def test_a_bad_size_is_refused(count):
    patch = Patch()
    patch.obj(f"jp.synth~ -cache {count}")
    assert "cached notes" in patch.run(1, errors=None).errors[0]
