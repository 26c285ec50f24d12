import os
import subprocess
from collections import namedtuple

import pytest

from command_runs import TUNE
from places import ROOT

Installed = namedtuple("Installed", "library command")


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """What `make install` leaves, in a folder with an awkward name."""
    top = tmp_path_factory.mktemp("installed") / "简谱 lib"
    subprocess.run(["make", "-s", "install", f"objectsdir={top}", f"bindir={top}/bin"], cwd=ROOT,
                   check=True, stdout=subprocess.DEVNULL)
    return Installed(top / "jianpu", top / "bin/jianpu")


@pytest.fixture
def jianpu(installed, tmp_path):
    """Runs the command in tmp_path, and checks its status and that it tidied up.

    `files` is how many files it may make, where that is not one for a success."""
    (tmp_path / "tune.jly").write_text(TUNE)
    scratch = tmp_path / "scratch: folder"
    scratch.mkdir()

    def run(*words, status=0, wrapper=(), env=None, during=None, files=None, **streams):
        before = set(tmp_path.iterdir())
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen([*wrapper, installed.command, *map(str, words)], cwd=tmp_path,
                                   env={**os.environ, "TMPDIR": str(scratch), **(env or {})},
                                   text=True, **streams)
        if during:
            during(process)
        out, err = process.communicate(timeout=120)
        assert process.returncode == status, err
        made = set(tmp_path.iterdir()) - before
        assert len(made) <= (files or status == 0) and not list(scratch.iterdir())
        return out + (err or "")
    return run
