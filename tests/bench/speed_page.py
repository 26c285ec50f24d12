"""Writes a run's figures into docs/speed.md, and draws its plot."""
from __future__ import annotations

import os
import platform
import re
import subprocess
from pathlib import Path

from places import PD
from rows import COLUMNS, Curve, Row

FIGURES = re.compile(r"(<!-- make bench-docs writes from here -->\n).*(<!-- to here -->)", re.S)
PLOT = "speed.svg"
TARGET_COLUMN = COLUMNS.index("Target")  # the page has only the columns before this one


def version_of(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    except FileNotFoundError:
        return "absent"
    return re.findall(r"\d+\.\d+[.\d]*", done.stdout + done.stderr)[0]


def machine() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = [*re.findall(r"model name\s*: (.*)", info), platform.machine()][0]
    traits = [text for flag, text in (("avx2", "AVX2"), ("avx512f", "AVX-512"),
                                      ("hypervisor", "a virtual machine"))
              if flag in info.split()]
    compiler = os.environ.get("CC", "cc")
    return (f"Measured on one core of {name} ({', '.join([*traits, platform.system()])}), with "
            f"{compiler} {version_of(compiler, '-dumpfullversion', '-dumpversion')},\n"
            f"Pd {version_of(PD, '-version')}, Csound {version_of('csound', '--version')} and "
            f"FluidSynth {version_of('fluidsynth', '--version')}.")


def plain(text: str) -> str:
    """Escaped, as Markdown would read Pd's names as emphasis."""
    return re.sub(r"([*~])", r"\\\1", text)


def table(rows: list[Row]) -> str:
    """The figures alone, without targets, verdicts or empty columns."""
    cells = [row.cells() for row in rows]
    used = [column for column in range(TARGET_COLUMN) if any(row[column] for row in cells)]
    lines = [COLUMNS, ["---"] * len(COLUMNS), *cells]
    return "\n".join(f"| {' | '.join(plain(line[column]) for column in used)} |" for line in lines)


def draw(curves: list[Curve], path: Path) -> None:
    import matplotlib  # only this needs it
    from matplotlib.figure import Figure
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "speed", "font.size": 9})
    figure = Figure((3.2 * len(curves), 3), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for panel, curve in zip(panels, sorted(curves, key=lambda curve: curve.things)):
        for index, (name, costs) in enumerate(curve.lines.items()):
            is_peer = index == len(curve.lines) - 1
            panel.loglog(curve.counts[:len(costs)], costs, "o-", label=name, markersize=3,
                         color="gray" if is_peer else None)
        panel.minorticks_off()
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter("{x:g}")
        panel.set_xlabel(curve.things)
        panel.grid(alpha=0.3)
        panel.legend()
    panels[0].set_ylabel("CPU ns for each sample")
    figure.savefig(path, metadata={"Date": None})


def rewrite(page: Path, results: dict[str, list[Row | Curve]]) -> None:
    """`results` holds what each area yielded, under its heading."""
    draw([item for items in results.values() for item in items if isinstance(item, Curve)],
         page.parent / PLOT)
    parts = [machine(), f"![CPU against harmonics, taps and voices]({PLOT})"]
    for heading, items in results.items():
        rows = [item for item in items if isinstance(item, Row)]
        parts += [f"### {plain(heading)}", table(rows)]
    figures = "\n" + "\n\n".join(parts) + "\n\n"
    page.write_text(FIGURES.sub(lambda old: old[1] + figures + old[2], page.read_text()))
