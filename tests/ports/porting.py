"""What the checks of `make check-ports` share."""
import os
import shutil
import subprocess

from places import ROOT, SHARED

PORTS = ROOT / "build/ports"
SCORE = ROOT / "examples/scores/frere-jacques.jly"


def run(*command, cwd=ROOT, **env):
    done = subprocess.run([str(word) for word in command], cwd=cwd, timeout=3000,
                          env={**os.environ, "MAKEFLAGS": "", "PYTESTFLAGS": "", **env},
                          stdout=subprocess.PIPE)
    if done.returncode:
        print(done.stdout.decode(errors="replace"))
    assert done.returncode == 0
    return done.stdout


def debian(name, suite, architecture, packages):
    if not (PORTS / name / "usr").exists():
        run("sh", "tools/unpack-debian.sh", PORTS / name, suite, architecture, *packages.split())
    return PORTS / name / "usr"


def build(name, *arguments, **env):
    shutil.copytree(ROOT, PORTS / name, dirs_exist_ok=True, ignore=shutil.ignore_patterns(
        ".git", "build", "*.[od]", "*.pd_linux", "*.so", "__pycache__"))
    if not (PORTS / "shared").is_symlink():
        (PORTS / "shared").symlink_to(SHARED)
    jobs = int(run("nproc"))
    print(run("make", "-s", f"-j{jobs}", *arguments, cwd=PORTS / name, **env).decode()[-2000:])
    return PORTS / name
