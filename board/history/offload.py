"""Calculate how long ambulances waited to hand their patients over, and chart it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from math import ceil
from statistics import median
from typing import NamedTuple

from django.db.models import F

from board.series import Window
from facilities.models import Facility, RegionTree
from incidents.models import Assignment

MINUTE = timedelta(minutes=1)
_TICK_STEPS = (10, 15, 30, 60, 120, 360)
_MOST_TICKS = 5


class OffloadTimes(NamedTuple):
    """These are the offload times of one facility's ambulances over a period, in minutes."""

    ambulances: int
    median: float
    ninetieth: float
    """Nine in ten took this long or less. It is one of the times, chosen by nearest rank."""
    standard: float
    within_standard: int
    """This many took no longer than the standard."""

    @classmethod
    def of(cls, times: Iterable[timedelta], standard: timedelta) -> "OffloadTimes":
        """Return the figures of one or more offload times."""
        ordered = sorted(times)
        return cls(
            len(ordered),
            median(time / MINUTE for time in ordered),
            ordered[ceil(len(ordered) * 9 / 10) - 1] / MINUTE,
            standard / MINUTE,
            sum(time <= standard for time in ordered),
        )

    @property
    def percent_within(self) -> float:
        return 100 * self.within_standard / self.ambulances

    @property
    def meets_standard(self) -> bool:
        """Return whether nine in ten ambulances were offloaded within the standard."""
        return self.ninetieth <= self.standard


def calculate_offload_times(
    facilities: Sequence[Facility], window: Window
) -> dict[Facility, OffloadTimes]:
    """Return the figures of each facility at which an ambulance arrived and handed over."""
    start, end = window.moments()
    by_id, tree = {facility.pk: facility for facility in facilities}, RegionTree()
    handovers = Assignment.objects.offloaded().filter(
        facility__in=by_id, arrived_at__gte=start, arrived_at__lt=end
    )
    times: defaultdict[Facility, list[timedelta]] = defaultdict(list)
    offload = F("handed_over_at") - F("arrived_at")
    for pk, time in handovers.order_by().values_list("facility", offload):
        times[by_id[pk]].append(time)
    return {
        facility: OffloadTimes.of(waits, tree.offload_standard(facility.region_id))
        for facility, waits in times.items()
    }


class OffloadBar(NamedTuple):
    """This is one facility's row of the chart. Its positions are percentages of the axis."""

    facility: Facility
    times: OffloadTimes
    median: str
    ninetieth: str
    standard: str


class OffloadChart(NamedTuple):
    bars: list[OffloadBar]
    """The facility with the longest 90th percentile comes first."""
    ticks: list[tuple[int, str]]
    """Each is a number of minutes and its position."""


def build_offload_chart(figures: dict[Facility, OffloadTimes]) -> OffloadChart:
    """Return a bar for each facility, on one axis that holds every time and standard."""
    longest = max((max(times.ninetieth, times.standard) for times in figures.values()), default=1)
    step = next((s for s in _TICK_STEPS if longest <= s * _MOST_TICKS), _TICK_STEPS[-1])
    end = step * ceil(longest / step)

    def place(minutes: float) -> str:
        return f"{100 * minutes / end:.1f}%"

    bars = [
        OffloadBar(
            facility, times, place(times.median), place(times.ninetieth), place(times.standard)
        )
        for facility, times in figures.items()
    ]
    bars.sort(key=lambda bar: (-bar.times.ninetieth, bar.facility.name))
    return OffloadChart(bars, [(minutes, place(minutes)) for minutes in range(0, end + 1, step)])
