"""The help and example patches, opened from an installed copy with no path set."""
import re
import subprocess

import pytest

from harness import BATCH_FLAGS, ERROR, Canvas, selectors
from places import PD, ROOT

OBJECTS = sorted(source.stem for source in (ROOT / "externals").glob("jp.*.c"))
EXAMPLES = sorted(f"examples/{patch.name}" for patch in (ROOT / "examples").glob("*.pd"))
HELP = [f"{name}-help.pd" for name in OBJECTS + ["jianpu"]]
ONLY_PRINT = {"jp.freq2key-help.pd": "nearest-key: 44"}


def press_start(patch, folder, ms=8000):
    """Returns Pd's log, and the levels at the loudspeakers in dB under full scale."""
    driver = Canvas()
    load = driver.obj("loadbang")
    driver.obj("s jp-start", driver.obj("delay 100", load))
    driver.obj("print level", driver.obj("r jp-level"))
    steps = driver.obj("t b b", driver.obj(f"delay {ms}", load))
    driver.obj("print end-of-test", (steps, 1))
    driver.msg("; pd quit", steps)
    (folder / "driver.pd").write_text(driver.text())
    log = subprocess.run([PD, *BATCH_FLAGS, "-r", "48000", "-open", folder / "driver.pd",
                          "-open", patch], capture_output=True, text=True, timeout=120).stderr
    assert [line for line in log.splitlines() if ERROR.search(line)] == []
    assert "end-of-test" in log
    return log, [float(level) - 100 for level in re.findall(r"^level: (.*)", log, re.M)]


@pytest.mark.parametrize("name", HELP + EXAMPLES)
def test_works_at_one_click_and_a_safe_volume(installed, tmp_path, name):
    log, levels = press_start(installed.library / name, tmp_path)
    if name in ONLY_PRINT:
        assert ONLY_PRINT[name] in log
    else:
        assert -50 < max(levels) < -6


def test_help_also_works_in_the_source_folder(tmp_path):
    assert max(press_start(ROOT / "help/jp.score-help.pd", tmp_path, 1000)[1]) > -50


def reference_entries(name):
    """The left column of the reference pages."""
    text = (ROOT / "help" / name).read_text().replace("\n", " ")
    return re.findall(r"#X text 14 \d+ (.*?[^\\]);", text)


@pytest.mark.parametrize("name", OBJECTS)
def test_every_message_has_an_entry_in_the_help(name):
    entries = {entry.split()[0].rstrip(",") for entry in reference_entries(f"{name}-help.pd")}
    assert set(selectors(name)) - entries == set()


@pytest.mark.parametrize("name", HELP)
def test_help_has_the_frame(name):
    text = (ROOT / "help" / name).read_text()
    assert all(part in text for part in ("pd META;", " DESCRIPTION ", "Reference:", "See also:"))
