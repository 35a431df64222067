"""Sum free beds and ED status over time, from the fresh readings of many facilities."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import NamedTuple

from board.ordering import main_bed_types
from board.outlook import Outlooks
from board.series import (
    Step,
    Window,
    find_outlook,
    history_of,
    hold_values,
    readings_at_each,
    sum_steps,
)
from facilities.models import Facility, FacilityQuerySet, RegionTree
from reports.formats.report import Value
from reports.formats.vocabulary import TERMS
from reports.models import Report
from reports.status.past import readings_at

MOST_REPORTS = 20_000
"""One page decodes about this many reports. A period that holds more is sampled."""
MOST_FACILITIES = 500
"""Reading every report takes a query for each facility, so more than these are sampled too."""
FEWEST_SAMPLES, MOST_SAMPLES = 12, 240
_ED_STATUSES = ("closed", "advisory")
"""EDs in each of these are totalled under its name, beside the keys of the bed types."""


class Total(NamedTuple):
    amount: list[Step[int]]
    covered: list[Step[int]]
    """This is the number of facilities that the amount includes."""


class Totals(NamedTuple):
    free: dict[str, Total]
    """These are the free beds of each main bed type, by key."""
    diversion: Total
    advisory: Total
    samples: int
    """The status was sampled at this many moments. It is 0 if every report was read."""


def totals_of(facilities: FacilityQuerySet, window: Window) -> Totals:
    """Return total free beds, diversions and advisories over a window, sampled if it is large."""
    members, tree = list(facilities.defer("details")), RegionTree()
    limits = {facility: tree.stale_after(facility.region_id) for facility in members}
    start, end = window.moments()
    start -= max(limits.values(), default=timedelta())
    reports = Report.objects.filter(facility__in=facilities, reported_at__range=(start, end))
    samples = 0
    if len(members) > MOST_FACILITIES or reports[MOST_REPORTS:].exists():
        samples = min(max(MOST_REPORTS // len(members), FEWEST_SAMPLES), MOST_SAMPLES)
        totals = _sum_samples(facilities, limits, window, samples)
    else:
        totals = _sum_every_report(facilities, limits, window)
    diversion, advisory = (totals.pop(status, Total([], [])) for status in _ED_STATUSES)
    coverage = {key: _sum_coverage(total.covered) for key, total in totals.items() if key in TERMS}
    free = {key: totals[key] for key in main_bed_types(coverage)}
    return Totals(free, diversion, advisory, samples)


def _sum_coverage(covered: Sequence[Step[int]]) -> int:
    """Return the seconds for which each facility was in a total, added up."""
    return round(sum(count * (end - start) for start, end, count in covered))


def _count_free(value: Value) -> int | None:
    """Return free beds for a total, in which one facility's overflow takes none from another."""
    return max(value["available"], 0) if "available" in value else None


def _sum_every_report(
    facilities: FacilityQuerySet, limits: dict[Facility, timedelta], window: Window
) -> dict[str, Total]:
    states, outlooks = readings_at(facilities, window.moments()[0]), Outlooks()
    steps: defaultdict[str, list[Step[int]]] = defaultdict(list)
    for facility, limit in limits.items():
        served = window.until(facility.retired_at)
        history = history_of(
            facility, served, limit, _count_free, opening=states[facility.pk], outlooks=outlooks
        )
        for key, free in history.free.items():
            steps[key] += free
        for start, end, traffic in history.traffic:
            for status in _ED_STATUSES if traffic.counts else ():
                steps[status].append(Step(start, end, int(traffic.status == status)))
    return {key: Total(*sum_steps(steps[key])) for key in steps}


def _sum_samples(
    facilities: FacilityQuerySet, limits: dict[Facility, timedelta], window: Window, samples: int
) -> dict[str, Total]:
    """Split the window into equal parts, and total the readings as of the end of each."""
    starts = [window.start + window.length * index / samples for index in range(samples)]
    parts = list(map(Window, starts, [*starts[1:], window.end]))
    moments = [part.moments()[1] for part in parts]
    members = [(f.pk, f.retired_at, limit.total_seconds()) for f, limit in limits.items()]
    outlooks = Outlooks()
    counts: list[dict[str, list[int]]] = []
    each_states = readings_at_each(facilities, moments)
    for part, moment, states in zip(parts, moments, each_states, strict=True):
        found: defaultdict[str, list[int]] = defaultdict(list)
        counts.append(found)
        for pk, retired_at, lifetime in members:
            if (state := states.get(pk)) is None or (retired_at and retired_at <= moment):
                continue
            outlook = find_outlook(state, part.end, lifetime, outlooks)
            if (traffic := outlook.traffic) and traffic.counts:
                for status in _ED_STATUSES:
                    found[status].append(int(traffic.status == status))
            for key, free in outlook.free(state.values, _count_free).items():
                if free is not None:
                    found[key].append(free)

    def build_steps(key: str, total: Callable[[list[int]], int]) -> list[Step[int]]:
        values = (total(found[key]) if key in found else None for found in counts)
        return hold_values([*zip(starts, values, strict=True), (window.end, None)])

    keys = {key for found in counts for key in found}
    return {key: Total(build_steps(key, sum), build_steps(key, len)) for key in keys}
