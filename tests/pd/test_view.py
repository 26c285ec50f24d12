"""jp.view with no GUI. test_view_window.py looks at what it draws."""
import itertools

import pytest

from harness import Canvas, Patch, symbol
from midi_files import meta, midi, tune
from places import ROOT

SCORES = sorted((ROOT / "examples/scores").iterdir())


def test_with_no_gui_it_is_quiet_and_the_notes_are_the_same():
    def notes(*views):
        patch = Patch()
        for view in views:
            patch.at(5, patch.obj(view), "part 1, size 300 100")
        score = patch.obj("jp.score -name tune")
        patch.at(0, score, "set 4=600 1 2 3 4, play")
        patch.watch("notes", score)
        return patch.run(500, dsp=False).messages["notes"]

    assert len(notes()) == 4
    assert notes("jp.view tune", "jp.view", "jp.view other 300") == notes()


@pytest.mark.parametrize("message, named", [
    ("size 10 100", "the width"), ("size 200 1e9", "the height"), ("size 200", "<height>"),
    ("part -1", "the part"), ("part two", "the part"), ("play", "part and size"),
    ("40 0.7 500 1, 42 0.7 500 1", "finds its score by name")])
def test_a_bad_message_gets_one_error(message, named):
    patch = Patch()
    patch.at(0, patch.obj("jp.view tune"), message)
    assert named in patch.run(1, errors=1).errors[0]


def test_a_bad_size_in_the_box_is_named():
    patch = Patch()
    patch.obj("jp.view tune 5 5")
    assert "the width" in patch.run(1, errors=None).errors[0]


def test_scores_change_under_views_of_every_shape():
    """`map 1` tells Pd that the window is open, so the pages are engraved and sent nowhere."""
    patch = Patch()
    score = patch.obj("jp.score -name tune")
    views = [patch.obj(f"jp.view tune {size}") for size in ("100 40", "600 200", "4000 4000")]
    patch.watch("loaded", patch.obj("route loaded", (score, 2)))
    patch.at(0, None, "; pd-test.pd map 1")
    for i, path in enumerate(SCORES):
        patch.files[path.name] = path.read_bytes()
        patch.at(300 * i, score, f"read {path.name}, tempo 2000, loop 1, play")
        patch.at(300 * i + 25, score, "reload")
        patch.at(300 * i + 150, views[i % 3], f"part {i % 4}")
    result = patch.run(300 * len(SCORES), dsp=False, sanitized=True)
    assert len(result.messages["loaded"]) == 2 * len(SCORES)


def test_a_new_size_is_saved_beside_the_name_as_it_was_typed(tmp_path):
    patch = Patch()
    patch.at(0, patch.obj("jp.view $0-tune 300"), "size 500 150, size 1 1")
    patch.at(1, None, f"; pd-test.pd savetofile test.pd {symbol(tmp_path)}")
    patch.run(2, dsp=False, errors=1, folder=tmp_path)
    assert "jp.view \\$0-tune 500 150;" in (tmp_path / "test.pd").read_text()


@pytest.mark.parametrize("doomed", ["score", "view"])
def test_a_score_or_its_view_may_be_deleted_at_any_step_of_quantising(doomed):
    boxes = {"score": "jp.score -name tune tune.mid", "view": "jp.view tune"}
    patch = Patch()
    patch.files["tune.mid"] = midi(tune([60, 64] * 200, step=0.26) + meta(0, 5, b"la"))
    for name, box in boxes.items():
        inner = Canvas()
        inner.obj(box)
        inner.obj("f")  # With no GUI, Pd 0.55 crashes on mapping a canvas that has no text box.
        patch.subpatch(inner, name=name)
    patch.at(0, None, "; pd-view vis 1, map 1")
    for ms in itertools.accumulate(range(1, 40)):
        patch.at(ms, None, f"; pd-{doomed} clear, obj 0 0 {boxes[doomed]}")
    assert patch.run(800, dsp=False, sanitized=True).errors == []
