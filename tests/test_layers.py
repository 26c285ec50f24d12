"""The cores stay apart from Pd and from one another, and the binaries need only libc and Pd."""
import re
import subprocess

import pytest

from places import ROOT

MAY_INCLUDE = {"base": {"base"}, "timbre": {"base", "timbre"}, "dsp": {"base", "timbre", "dsp"},
               "score": {"base", "score"}, "analysis": {"base", "timbre", "analysis", "score"}}


@pytest.mark.parametrize("core", MAY_INCLUDE)
def test_a_core_includes_only_what_lies_under_it(core):
    text = "".join(path.read_text() for path in (ROOT / "externals" / core).rglob("*.[ch]"))
    assert core in set(re.findall(r'#include "(\w+)/', text)) <= MAY_INCLUDE[core]
    assert not re.findall(r'#include [<"][mgs]_\w+\.h', text)


def test_binaries_need_only_libc_and_export_only_setup_functions(installed):
    binaries = [*installed.library.glob("*.pd_linux"), *installed.library.glob("*.so")]
    assert len(binaries) == 11
    for binary in binaries:
        headers = subprocess.check_output(["objdump", "-p", binary], text=True)
        needed = re.findall(r"NEEDED +(.*)", headers)
        assert all(re.match(r"lib[cm]\.so|ld-", name) for name in needed)
        exported = subprocess.check_output(["nm", "-Dj", "--defined-only", binary], text=True)
        assert exported and all("setup" in name for name in exported.split())
