"""The shape of the source: its layers, no circles, one meaning for each type's name, and binaries
that need only libc and Pd."""
import re
import subprocess
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from places import ROOT

EXTERNALS = ROOT / "externals"
CLI = ROOT / "cli"
MAY_INCLUDE = {"base": {"base"}, "timbre": {"base", "timbre"}, "dsp": {"base", "timbre", "dsp"},
               "score": {"base", "score"}, "analysis": {"base", "timbre", "analysis", "score"}}
TYPE_DEFINITION = re.compile(r"""
    ^typedef\ (?:struct|union|enum)\ (?:\w+\ )?\{ (?:[^\n]*? | .*?^) \}\ (\w+);
  | ^(?:struct|union|enum)\ (\w+)\ \{
  | ^typedef\ [^;{(]*\(\*(\w+)\)
  | ^typedef\ (?!struct\ )[^;{(]*?(\w+)(?:\[\w+\])?(?:\ __attribute__[^;]*)?;
""", re.VERBOSE | re.MULTILINE | re.DOTALL)


def name(path):
    return path.relative_to(EXTERNALS if EXTERNALS in path.parents else ROOT).as_posix()


def sources():
    return [*EXTERNALS.rglob("*.[ch]"), *CLI.rglob("*.[ch]")]


def included_module(path, header):
    """The command's own headers come before the library's."""
    return f"cli/{header}" if CLI in path.parents and (CLI / f"{header}.h").exists() else header


def circle(needs):
    """Files that need one another in a ring, or None."""
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1]


def symbols(which):
    """Pairs of a source's name and a symbol of its object file."""
    objects = {str(source.with_suffix(".o")): source for source in EXTERNALS.rglob("*.c")}
    objects |= {f"{ROOT}/build/{name(source.with_suffix('.o'))}": source
                for source in CLI.rglob("*.c") if source.name != "windows.c"}
    listing = subprocess.check_output(["nm", "-gAP", which, *objects], text=True)
    return [(name(objects[file]), symbol) for file, symbol in re.findall(r"(.*): (\S+)", listing)]


@pytest.mark.parametrize("core", MAY_INCLUDE)
def test_a_core_includes_only_what_lies_under_it(core):
    text = "".join(path.read_text() for path in (EXTERNALS / core).rglob("*.[ch]"))
    assert core in set(re.findall(r'#include "(\w+)/', text)) <= MAY_INCLUDE[core]
    assert not re.findall(r'#include [<"][mgs]_\w+\.h', text)


def test_no_files_call_each_other_in_a_circle():
    home = {symbol: source for source, symbol in symbols("--defined-only")}
    calls = defaultdict(set)
    for source, symbol in symbols("--undefined-only"):
        if symbol in home:
            calls[source].add(home[symbol])
    assert "base/pitch.c" in calls["jp.key2freq.c"] and "cli/options.c" in calls["cli/main.c"]
    assert circle(calls) is None


def test_no_modules_include_each_other_in_a_circle():
    """A module is a header and the source of the same name."""
    includes = defaultdict(set)
    for path in sources():
        module = name(path.with_suffix(""))
        headers = re.findall(r'#include "(.*)\.h"', path.read_text())
        includes[module] |= {included_module(path, header) for header in headers} - {module}
    assert "base/pitch" in includes["jp.key2freq"] and "cli/console" in includes["cli/main"]
    assert circle(includes) is None


def test_no_type_name_is_defined_in_two_files():
    homes = defaultdict(set)
    for path in sources():
        for groups in TYPE_DEFINITION.findall(path.read_text()):
            homes["".join(groups)].add(name(path))
    assert homes["jp_score"] == {"score/score.h"} and homes["pcm_reader"] == {"cli/files/pcm.h"}
    assert {type_name: files for type_name, files in homes.items() if len(files) > 1} == {}


def test_binaries_need_only_libc_and_export_only_setup_functions(installed):
    binaries = [*installed.library.glob("*.pd_linux"), *installed.library.glob("*.so")]
    assert len(binaries) == len(list(EXTERNALS.glob("jp.*.c"))) + 1
    for binary in binaries:
        headers = subprocess.check_output(["objdump", "-p", binary], text=True)
        needed = re.findall(r"NEEDED +(.*)", headers)
        assert all(re.match(r"lib[cm]\.so|ld-", name) for name in needed)
        exported = subprocess.check_output(["nm", "-Dj", "--defined-only", binary], text=True)
        assert exported and all("setup" in name for name in exported.split())
