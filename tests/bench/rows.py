"""What a benchmark yields: rows of the table, and curves for the plot."""
from __future__ import annotations

from dataclasses import dataclass

from measure import BLOCK_MS

NS = "ns/sample"
COLUMNS = ("Work", "Ours", "Peer", "Ratio", "Target", "")


@dataclass
class Row:
    work: str
    figure: str
    peer: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None

    def cells(self) -> tuple[str, ...]:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return self.work, self.figure, self.peer, self.ratio, self.target, verdict


@dataclass
class Curve:
    """One panel of the plot: ns for each sample against the number of `things`."""
    things: str  # "harmonics"
    counts: list[int]
    lines: dict[str, list[float]]  # the peer last; a line may stop short


def digits(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:#.3g}".rstrip(".")


def faster(work: str, ours: float, peer: str, theirs: float | None, times: float | None = None,
           unit: str = NS) -> Row:
    """Ours beside a peer, which should cost `times` as much. `theirs` is None if it is absent."""
    row = Row(work, f"{digits(ours)} {unit}", f"{peer}: not installed")
    if theirs is not None:
        assert ours > 0, f"{work}: too cheap to measure; it needs more copies"
        row.peer, row.ratio = f"{peer} {digits(theirs)}", f"{digits(theirs / ours)}x"
        if times:
            row.target, row.met = f"{times:g}x", theirs / ours >= times
    return row


def figure(work: str, value: float, unit: str) -> Row:
    return Row(work, f"{digits(value)} {unit}")


def at_most(work: str, value: float, unit: str, limit: float) -> Row:
    return Row(work, f"{digits(value)} {unit}", target=f"under {limit:.3g}", met=value <= limit)


def at_least(work: str, value: float, unit: str, limit: float) -> Row:
    return Row(work, f"{digits(value)} {unit}", target=f"over {limit:.3g}", met=value >= limit)


def slowest_block(event: str, ms: float) -> Row:
    return at_most(f"Slowest block: {event}", ms, "ms", BLOCK_MS / 2)
