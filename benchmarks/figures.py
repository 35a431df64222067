"""Time a piece of work, and print a measured figure beside its target."""

import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple


class Figure(NamedTuple):
    label: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        is_over = self.at_most is not None and self.value > self.at_most
        return is_over or (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        digits = 2 if self.value < 100 and self.value % 1 else 0
        line = f"  {self.label:<58}{self.value:>10,.{digits}f} {self.unit:<6}"
        target = self.at_least if self.at_most is None else self.at_most
        if target is None:
            return line
        return f"{line}target {target:<6,g}{'MISSED' if self.missed else 'ok'}"


def median_seconds(work: Callable[[], object], runs: int = 1) -> float:
    """Run the work `runs` times, and return the median wall time in seconds."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)
