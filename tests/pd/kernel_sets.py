"""The kernel sets that this machine runs, for `@each_kernel_set` tests that take `env`."""
import platform
from pathlib import Path

import pytest


def _names():
    if platform.machine() in ("aarch64", "arm64"):
        return ["neon", "plain"]
    cpuinfo = Path("/proc/cpuinfo")
    flags = set(cpuinfo.read_text().split()) if cpuinfo.exists() else set()
    needs = {"avx2": {"avx2", "fma"}, "avx512": {"avx512f"}, "sse2": {"sse2"}, "plain": set()}
    return [name for name, needed in needs.items() if needed <= flags]


KERNEL_SETS = _names()
each_kernel_set = pytest.mark.parametrize(
    "env", [pytest.param({"JIANPU_KERNELS": name}, id=name) for name in KERNEL_SETS])
