"""Where the tests find the project, Pd, and other people's scores and recordings."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
PD = os.environ.get("PD", "pd")


def shared(relative):
    """A path under ../shared. The calling test skips, and says so, where that is absent."""
    import pytest
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is absent")
    return SHARED / relative
