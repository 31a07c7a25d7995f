"""One line of the speed table, and how its time is taken."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """`holds` is None when the peer that the budget rests on is not installed."""

    work: str
    measured: str
    budget: str
    holds: bool | None
    beside: str = ""


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.{int(seconds < 0.1)}f} ms"


def within(work: str, seconds: float, budget_s: float, beside: str = "") -> Line:
    return Line(work, duration(seconds), duration(budget_s).replace(".0 ", " "), seconds <= budget_s, beside)


def seconds_for(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], runs: int) -> float:
    """After one run that is not counted."""
    work()
    return statistics.median(seconds_for(work) for _ in range(runs))
