"""How well `jianpu verify` hears, in two parts and a room."""
from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

from rows import Row
from verify_trials import FAULTS, make_tune, names, trial, with_fault

FIRST_SEED, TUNES = 1000, 20  # Settings were chosen on seeds under 300.
TIMBRES = ("mellow", "guitar", "organ")


def trials(timbre: str, seeds: range) -> Iterator[Row]:
    options = ["--timbre", timbre, "--room", "1200", "--rate", "24000"]
    tunes = [make_tune(seed) for seed in seeds]

    def is_named(seed: int, fault: str) -> bool:
        played, note = with_fault(make_tune(seed), fault, seed)
        return names(trial(make_tune(seed), played, options), note)

    with ThreadPoolExecutor(cpu_count()) as pool:
        alarms = list(pool.map(lambda tune: len(trial(tune, tune, options)), tunes))
        yield Row(f"{timbre}: right notes that are blamed",
                  f"{sum(alarms)} of {sum(len(tune.notes) for tune in tunes)}")
        for fault in FAULTS:
            found = pool.map(is_named, seeds, [fault] * TUNES)
            yield Row(f"{timbre}: faults that are named, {fault}", f"{sum(found)} of {TUNES}")
        slow = pool.map(lambda tune: bool(trial(tune._replace(bpm=120), tune._replace(bpm=112),
                                                options)), tunes)
        yield Row(f"{timbre}: tunes that fail at 112 bpm for 120", f"{sum(slow)} of {TUNES}")


def bench_verify() -> Iterator[Row]:
    for index, timbre in enumerate(TIMBRES):
        first = FIRST_SEED + index * TUNES
        yield from trials(timbre, range(first, first + TUNES))
