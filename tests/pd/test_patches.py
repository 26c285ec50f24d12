"""The help and example patches, opened and clicked as a user would, with DSP off at first."""
import os
import re
import shutil
import subprocess

import pytest

from harness import BATCH_FLAGS, ERROR, Canvas, selectors
from patch_files import read
from places import PD, ROOT

OBJECTS = sorted(source.stem for source in (ROOT / "externals").glob("jp.*.c"))
ABSTRACTIONS = sorted(patch.stem for patch in (ROOT / "abstractions").glob("*.pd"))
EXAMPLES = sorted(f"examples/{patch.name}" for patch in (ROOT / "examples").glob("*.pd"))
HELP = [f"{name}-help.pd" for name in OBJECTS + ABSTRACTIONS + ["jianpu"]]
ONLY_PRINT = {"jp.freq2key-help.pd": "nearest-key: 44"}
COMPLAINT = re.compile("warning|jp.out~:")
AUDIBLE_DB, LOUD_DB = -50, -6

# Boxes that end a sound, open a dialog, need a microphone, or only set up a later click.
SILENT = re.compile(r"(stop|flush|load|tempo|tonic|metre)\b"
                    r"|bng .*(stop|pause|tap|next|record|load|save|write|open|again)")


def run(patch, folder, ms, press="jp-start", until_heard=False, flags=(), home=None):
    """Returns Pd's log, and the levels at the loudspeakers in dB under full scale."""
    driver = Canvas()
    load = driver.obj("loadbang")
    driver.obj(f"s {press}", driver.obj("delay 100", load))
    level = driver.obj("r jp-level")
    driver.obj("print level", level)
    steps = driver.obj("t b b", driver.obj(f"delay {ms}", load))
    if until_heard:
        heard = driver.obj(f"moses {100 + AUDIBLE_DB}", level)
        driver.connect(driver.obj("delay 0", driver.obj("t b", (heard, 1))), steps)
    driver.obj("print end-of-test", (steps, 1))
    driver.msg("; pd quit", steps)
    (folder / "driver.pd").write_text(driver.text())
    log = subprocess.run([PD, *BATCH_FLAGS, "-r", "48000", *flags, "-open", folder / "driver.pd",
                          "-open", patch], env={**os.environ, "HOME": str(home or folder)},
                         capture_output=True, text=True, timeout=120).stderr
    assert [line for line in log.splitlines() if ERROR.search(line) or COMPLAINT.match(line)] == []
    assert "end-of-test" in log
    return log, [float(level) - 100 for level in re.findall(r"^level: (.*)", log, re.M)]


def is_heard(patch, folder, **options):
    return max(run(patch, folder, 3000, until_heard=True, **options)[1], default=-100) >= AUDIBLE_DB


@pytest.mark.parametrize("name", HELP + EXAMPLES)
def test_works_at_one_click_and_a_safe_volume(installed, tmp_path, name):
    log, levels = run(installed.library / name, tmp_path, 8000)
    if name in ONLY_PRINT:
        assert ONLY_PRINT[name] in log
    else:
        assert AUDIBLE_DB < max(levels) < LOUD_DB


@pytest.mark.parametrize("name", ["help/jp.score-help.pd", "jp.out~-help.pd", *EXAMPLES])
def test_works_in_the_built_tree(name, tmp_path):
    assert is_heard(ROOT / name, tmp_path)


@pytest.mark.parametrize("found_by", ["standard path", "next folder", "own path", "parent's path"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_works_when_copied_alone(installed, tmp_path, name, found_by):
    (tmp_path / "mine").mkdir()
    copy = shutil.copy(ROOT / name, tmp_path / "mine")
    link = {"standard path": ".local/lib/pd/extra/jianpu", "next folder": "jianpu"}.get(found_by)
    if link:
        (tmp_path / link).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / link).symlink_to(installed.library)
    given = installed.library if found_by == "own path" else installed.library.parent
    assert is_heard(copy, tmp_path, flags=[] if link else ["-path", given])


def test_the_older_name_of_the_output_needs_only_its_own_folder(installed, tmp_path):
    patch = Canvas()
    patch.obj("listen~", patch.obj("osc~ 440"))
    patch.msg("; pd dsp 1", patch.obj("loadbang"))
    (tmp_path / "old.pd").write_text(patch.text())
    parts = installed.library / "examples/parts"
    assert is_heard(tmp_path / "old.pd", tmp_path, flags=["-path", parts])


def invitations(window):
    """The message boxes and buttons that a user may click: those that nothing else drives."""
    driven = {sink for _, sink in window.wires}
    return [number for number, box in enumerate(window.boxes) if number not in driven
            and (box.kind == "msg" or box.text.startswith("bng ")) and not SILENT.match(box.text)]


def with_click(path, number):
    """The patch's text, with the receiver `click` wired to one box."""
    receiver = len(read(path).boxes)
    return f"{path.read_text()}#X obj 0 0 r click;\n#X connect {receiver} 0 {number} 0;\n"


@pytest.mark.parametrize("name", EXAMPLES)
def test_whatever_an_example_invites_you_to_click_sounds(name, tmp_path):
    window, silent = read(ROOT / name), []
    for number in invitations(window):
        (tmp_path / "clicked.pd").write_text(with_click(ROOT / name, number))
        if not is_heard(tmp_path / "clicked.pd", tmp_path, press="click", flags=["-path", ROOT]):
            silent.append(window.boxes[number].text)
    assert silent == []


@pytest.mark.parametrize("name", HELP)
def test_clicking_through_a_help_page_is_safe_and_prints_no_error(name, tmp_path):
    window = read(ROOT / name)
    text, count = (ROOT / name).read_text(), len(window.boxes)
    for turn, number in enumerate(invitations(window)):
        if window.boxes[number].kind == "msg":
            text += (f"#X obj 0 0 r click;\n#X obj 0 0 delay {400 * turn};\n"
                     f"#X connect {count} 0 {count + 1} 0;\n#X connect {count + 1} 0 {number} 0;\n")
            count += 2
    (tmp_path / "clicked.pd").write_text(text + "#X obj 0 0 r click;\n")
    levels = run(tmp_path / "clicked.pd", tmp_path, 10000, "click", flags=["-path", ROOT])[1]
    assert max(levels, default=-100) < LOUD_DB


@pytest.mark.parametrize("name", ["08-midi-keyboard.pd", "13-polyphony.pd"])
def test_the_keys_on_the_screen_sound(name, tmp_path):
    keys = ROOT / "examples/parts/keys.pd"
    (tmp_path / "examples/parts").mkdir(parents=True)
    (tmp_path / "examples/parts/keys.pd").write_text(with_click(keys, invitations(read(keys))[0]))
    copy = shutil.copy(ROOT / "examples" / name, tmp_path)
    assert is_heard(copy, tmp_path, press="click", flags=["-path", ROOT])


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_shows_a_dsp_switch(name):
    shown = {box.text.split()[0] for box in read(ROOT / name).boxes}
    assert shown & {"jp.out~", "jp.stage"}


@pytest.mark.parametrize("name", OBJECTS)
def test_every_message_has_an_entry_in_the_reference(name):
    [reference] = [box.inside for box in read(ROOT / f"help/{name}-help.pd").boxes
                   if box.text == "pd reference"]
    entries = {box.text.split()[0].rstrip(",") for box in reference.boxes if box.x < 20}
    assert set(selectors(name)) - entries - {"fwd"} == set()  # Only Pd itself sends `fwd`.


@pytest.mark.parametrize("name", HELP)
def test_help_has_the_frame_and_lies_beside_the_binaries(name):
    text = (ROOT / name).read_text()
    assert all(part in text for part in ("pd META;", " DESCRIPTION ", "pd reference;", "See also:"))


def test_the_overview_has_every_object_and_example():
    shown = " ".join(box.text for window in read(ROOT / "help/jianpu-help.pd").with_subpatches()
                     for box in window.boxes).split()
    numbered = [patch.name for patch in (ROOT / "examples").glob("[0-9]*.pd")]
    assert set(OBJECTS + ABSTRACTIONS + numbered) - set(shown) == set()
