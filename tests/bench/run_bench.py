"""Runs the benchmarks and prints their table.

Each tests/bench/bench_AREA.py holds functions named bench_NAME, which measure with measure.py
and yield what rows.py makes. Its docstring is the heading of its rows.
An argument AREA or AREA.NAME runs only those.
The status is 1 if a benchmark failed or made the wrong sound; a missed target is only reported.

    def bench_steady() -> Iterator[Row]:
        sound = Sound(lambda patch: patch.obj("jp.thing~"), sounds_like(formula, -110), copies=16)
        ours, pd, csound = race(sound, racers.osc_bank(64), outside.adsynt_bank(64))
        yield faster("64 harmonics", ours, "osc~", pd, times=18)
        yield faster("64 harmonics", ours, "Csound", csound, times=8)
"""
from __future__ import annotations

import argparse
import importlib
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

import speed_page
from rows import COLUMNS, Curve, Row

FIRST_AREAS = ("tone", "synth", "reverb")  # the sound, before scores and analysis
ONLY_BY_NAME = {"hearing", "verify"}  # accuracy and not speed: docs/internals/ has its figures
WIDTHS = (74, 18, 24, 7, 11, 0)
Benchmark = Callable[[], Iterator[Row | Curve]]


def find(wanted: list[str]) -> Iterator[tuple[str, Benchmark]]:
    """(heading, function) for each benchmark that is wanted."""
    areas = {path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")}
    for area in [*FIRST_AREAS, *sorted(areas - set(FIRST_AREAS))]:
        is_named = any(word.split(".")[0] == area for word in wanted)
        if not is_named and (wanted or area in ONLY_BY_NAME):
            continue
        module = importlib.import_module(f"bench_{area}")
        for name, function in vars(module).items():
            names = {area, f"{area}.{name.removeprefix('bench_')}"}
            if name.startswith("bench_") and (not wanted or names & set(wanted)):
                yield module.__doc__.splitlines()[0].rstrip("."), function


def print_cells(cells: tuple[str, ...]) -> None:
    print(" ".join(cell.ljust(width) for cell, width in zip(cells, WIDTHS)).rstrip(), flush=True)


def collect(benchmarks: list[tuple[str, Benchmark]]) -> tuple[dict[str, list[Row | Curve]], int]:
    """Prints each row as it comes. Returns what each area yielded, and how many failed."""
    results: dict[str, list[Row | Curve]] = {}
    failures = 0
    for heading, function in benchmarks:
        if heading not in results:
            print(f"\n{heading}")
        items = results.setdefault(heading, [])
        try:
            for item in function():
                items.append(item)
                if isinstance(item, Row):
                    print_cells(item.cells())
        except Exception:  # the other benchmarks still have figures to give
            traceback.print_exc()
            failures += 1
    return results, failures


def main() -> int:
    parser = argparse.ArgumentParser(description="Times the objects beside their peers.")
    parser.add_argument("only", nargs="*", metavar="AREA[.NAME]")
    parser.add_argument("--page", type=Path, help="rewrite this page's figures and plot")
    arguments = parser.parse_args()
    for word in arguments.only:
        if not list(find([word])):
            parser.error(f"there is no benchmark {word}")

    start = time.monotonic()
    print_cells(COLUMNS)
    results, failures = collect(list(find(arguments.only)))
    verdicts = [item.met for items in results.values() for item in items if isinstance(item, Row)]
    print(f"\n{verdicts.count(True)} targets met, {verdicts.count(False)} missed, "
          f"{failures} benchmarks failed, in {time.monotonic() - start:.0f} s")
    if arguments.page and not failures:
        speed_page.rewrite(arguments.page, results)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
