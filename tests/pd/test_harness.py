"""The harness must notice each way in which a run can go wrong."""
import subprocess

import numpy as np
import pytest

from harness import Patch


@pytest.mark.parametrize("sanitized", [False, True])
def test_sound_and_messages_come_back_exactly(sanitized):
    patch = Patch()
    line = patch.obj("vline~")
    patch.at(10.26, line, "3")
    patch.record(line)
    patch.watch("words", patch.msg("hello 1.5", patch.cue(12.3456789)))
    patch.array("ramp", [1, -2, 3])
    patch.save("ramp")
    result = patch.run(20, sanitized=sanitized)
    assert np.array_equal(result.audio[0], 3.0 * (np.arange(960) >= 492))
    assert result.messages["words"] == [(pytest.approx(12.3456789, abs=1e-12), ["hello", 1.5])]
    assert list(result.audio["ramp"]) == [1, -2, 3]


def test_a_missing_object_fails():
    patch = Patch()
    patch.obj("jp.nothing")
    with pytest.raises(AssertionError, match="couldn't create"):
        patch.run(1)


def test_an_unexpected_error_fails():
    patch = Patch()
    patch.at(0, patch.obj("+ 1"), "nonsense")
    with pytest.raises(AssertionError, match="no method"):
        patch.run(1)


def test_a_run_that_ends_early_fails():
    patch = Patch()
    patch.at(0, None, "; pd quit")
    with pytest.raises(AssertionError, match="Pd ended"):
        patch.run(1)


def test_a_hang_fails():
    patch = Patch()
    loop = patch.obj("delay 0", patch.cue(0))
    patch.connect(loop, loop)
    with pytest.raises(subprocess.TimeoutExpired):
        patch.run(1, timeout=0.5)
