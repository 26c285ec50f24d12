import subprocess
from collections import namedtuple

import pytest

from places import ROOT

Installed = namedtuple("Installed", "library command")


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """What `make install` leaves, in a folder with an awkward name."""
    top = tmp_path_factory.mktemp("installed") / "简谱 lib"
    subprocess.run(["make", "-s", "install", f"objectsdir={top}", f"bindir={top}/bin"], cwd=ROOT,
                   check=True, stdout=subprocess.DEVNULL)
    return Installed(top / "jianpu", top / "bin/jianpu")
