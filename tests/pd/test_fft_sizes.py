"""Every FFT size is run once at creation, since a Pd built on FFTW stalls on the first of each."""
import subprocess

import pytest

from harness import Patch
from places import ROOT

SPY = r"""
#include <stdio.h>
double clock_getlogicaltime(void);
#define SPY(name) void __real_##name(int, void *); void __wrap_##name(int size, void *data) \
    { fprintf(stderr, "fft %d " #name "%d\n", clock_getlogicaltime() > 0, size); \
      __real_##name(size, data); }
SPY(mayer_realfft)
SPY(mayer_realifft)
"""


@pytest.fixture(scope="module")
def spied_library(tmp_path_factory):
    library = tmp_path_factory.mktemp("spy") / "jianpu"
    sources = [*(ROOT / "externals").rglob("*.c"), *(ROOT / "build/generated").glob("*.c")]
    [meters] = (ROOT / "build/probe").glob("meters.*")  # It has the ending that this Pd loads.
    subprocess.run(["cc", "-shared", "-fPIC", "-Wl,--wrap=mayer_realfft,--wrap=mayer_realifft",
                    *(source.with_suffix(".o") for source in sources), "-xc", "-", "-lm", "-lexpat",
                    "-lz", "-o", library.with_name(meters.name.replace("meters", library.name))],
                   input=SPY, text=True, check=True)
    return library


def test_no_size_is_first_run_in_play(spied_library):
    patch = Patch()
    patch.at(1, patch.obj("jp.reverb~", patch.obj("noise~")), "room 2000")
    log = patch.run(3000, flags=["-lib", spied_library]).log
    runs = [line.split()[1:] for line in log.splitlines() if line.startswith("fft ")]
    at_creation, in_play = ({name for late, name in runs if late == flag} for flag in "01")
    assert in_play and in_play <= at_creation
