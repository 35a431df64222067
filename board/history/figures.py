"""Calculate each facility's diversions, offload delays and punctuality over a period."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from itertools import chain, pairwise
from math import inf
from operator import sub
from typing import Any, NamedTuple

from board.outlook import ED_INPUTS, Outlooks, Traffic, traffic_end
from board.series import Step, Window, hold_values, steps_during, sum_steps
from board.sql import JSONList, Seconds
from facilities.models import Facility, RegionTree
from reports.formats.report import Value
from reports.models import KeySet
from reports.status.merge import FacilityState, Readings
from reports.status.past import states_at
from reports.status.rules import ED_BEDS, SPECIALTIES
from reports.status.traffic import expiry_time

HOUR = 3600
SHORTEST_LAPSE = 60
"""A shorter time without a fresh report, as between joining and the first one, is not late."""
_OFFLOADS = ("ed.offload.land", "ed.offload.air", "ed.offload.other")


class Spells(NamedTuple):
    """This is the time spent in one state, and the number of unbroken stretches of it."""

    hours: float
    times: int


class Punctuality(NamedTuple):
    fresh_percent: float
    times_late: int
    longest_gap_hours: float


@dataclass(frozen=True)
class PeriodFigures:
    """These are one facility's figures. One is `None` if no reading of it was ever fresh."""

    facility: Facility
    ed_known_hours: float | None = None
    diversion: Spells | None = None
    advisory: Spells | None = None
    offload_delay: Spells | None = None
    longest_offload_minutes: int | None = None
    punctuality: Punctuality | None = None
    specialty_hours: dict[str, float] = field(default_factory=dict)
    """These are the hours for which each specialty with a fresh reading was diverted, by key."""


def calculate_figures(facilities: Sequence[Facility], window: Window) -> Iterator[PeriodFigures]:
    """Yield each facility's figures for the part of the window in which it was in service."""
    tree, ids = RegionTree(), [facility.pk for facility in facilities]
    states = states_at(ids, window.moments()[0])
    key_sets: defaultdict[int, dict[int, list[str]]] = defaultdict(dict)
    for key_set in KeySet.objects.filter(facility__in=ids):
        key_sets[key_set.facility_id][key_set.digest] = key_set.keys
    for facility in facilities:
        served = _clip_to_service(facility, window)
        if served.length <= 0:
            yield PeriodFigures(facility)
            continue
        stale_after = tree.stale_after(facility.region_id)
        yield _calculate_facility_figures(
            facility, served, stale_after, states[facility.pk], key_sets[facility.pk]
        )


def _clip_to_service(facility: Facility, window: Window) -> Window:
    """Trim a window, so that a facility is not late before it joined or after it retired."""
    first = facility.reports.order_by("reported_at").values_list("reported_at", flat=True).first()
    joined = min(facility.created_at, first or facility.created_at).timestamp()
    return Window(max(window.start, joined), window.end).until(facility.retired_at)


def _calculate_facility_figures(
    facility: Facility,
    window: Window,
    stale_after: timedelta,
    opening: FacilityState,
    key_sets: dict[int, list[str]],
) -> PeriodFigures:
    """Calculate one facility's figures without decoding any report.

    Values come from the stored changes, and freshness from the times of the reports.
    """
    start, end = window.moments()
    # With the key sets named, an index alone answers this, in one row for each set.
    reports = facility.reports.filter(
        key_set__in=key_sets, reported_at__range=(start - stale_after, end)
    )
    times_by_digest = dict(reports.values_list("key_set").annotate(times=JSONList(Seconds("reported_at"))))

    @cache
    def list_times(digests: frozenset[int]) -> list[int]:
        return sorted(chain.from_iterable(times_by_digest.get(digest, ()) for digest in digests))

    @cache
    def fresh(digests: frozenset[int]) -> list[Step[bool]]:
        spans = _join_fresh_spans(list_times(digests), stale_after.total_seconds())
        return list(steps_during(spans, [Step(*window, True)]))

    digests_by_key = {
        key: frozenset(digest for digest, keys in key_sets.items() if _refreshes_reading(key, keys))
        for key in (*ED_INPUTS, *_OFFLOADS, *SPECIALTIES)
    }
    values = {key: [(window.start, opening.values.get(key))] for key in digests_by_key}
    changes = facility.changes.filter(
        key__in=[key for key, digests in digests_by_key.items() if digests], at__range=(start, end)
    )
    rows = changes.order_by("key", "at").values_list("key", Seconds("at"), "after")
    for key, time, after in rows:
        values[key].append((time, after))

    def build_steps(key: str) -> list[Step[Value]]:
        return list(steps_during(hold_values(values[key], inf), fresh(digests_by_key[key])))

    ed_keys = [key for key in ED_INPUTS if digests_by_key[key]]
    traffic = _build_traffic_steps(
        {key: values[key] for key in ed_keys},
        {key: fresh(digests_by_key[key]) for key in ed_keys},
        window,
    )
    known_traffic = [step for step in traffic if step.value.counts]
    offloads = [step for key in _OFFLOADS for step in build_steps(key)]
    rated = [step for step in offloads if "status" in step.value]
    with_readings = frozenset(digest for digest, keys in key_sets.items() if keys)
    return PeriodFigures(
        facility,
        ed_known_hours=_count_spells(known_traffic).hours if known_traffic else None,
        diversion=_count_spells(s for s in known_traffic if s.value.status == "closed")
        if known_traffic
        else None,
        advisory=_count_spells(s for s in known_traffic if s.value.status == "advisory")
        if known_traffic
        else None,
        offload_delay=_count_spells(s for s in rated if s.value["status"] == "delayed")
        if rated
        else None,
        longest_offload_minutes=max(
            (step.value["minutes"] for step in offloads if "minutes" in step.value), default=None
        ),
        punctuality=_calculate_punctuality(fresh(with_readings), list_times(with_readings), window),
        specialty_hours={
            key: _count_spells(_clip_to_diversions(steps)).hours
            for key in SPECIALTIES
            if digests_by_key[key] and (steps := build_steps(key))
        },
    )


def _join_fresh_spans(times: Sequence[int], lifetime: float) -> list[Step[bool]]:
    """Return the unbroken spans in which a report was fresh, given the reports' times in order."""
    if not times:
        return []
    lapses = [(last, first) for last, first in pairwise(times) if first - last > lifetime]
    edges = [times[0], *chain.from_iterable(lapses), times[-1]]
    return [
        Step(first, last + lifetime, True)
        for first, last in zip(edges[::2], edges[1::2], strict=True)
    ]


def _clip_to_diversions(steps: Iterable[Step[Value]]) -> Iterator[Step[Value]]:
    """Yield the times in which a service was diverted, each cut off at its stated end."""
    for start, end, value in steps:
        if (until := expiry_time(value)) and start < until.timestamp():
            yield Step(start, min(end, until.timestamp()), value)


def _refreshes_reading(key: str, keys: list[str]) -> bool:
    """Return whether a report with these keys refreshes a reading, as parts do a bed type."""
    return key in keys or (key == ED_BEDS and any(name.startswith(f"{key}.") for name in keys))


def _build_traffic_steps(
    values: dict[str, list[tuple[float, Value | None]]],
    fresh: dict[str, list[Step[bool]]],
    window: Window,
) -> list[Step[Traffic]]:
    """Return the ED's status over time, given each reading's values and when it was fresh."""
    changes: defaultdict[float, Readings] = defaultdict(dict)
    freshness: defaultdict[float, dict[str, bool]] = defaultdict(dict)
    for key in values:
        for time, value in values[key]:
            changes[time][key] = value
        for start, end, _is_fresh in fresh[key]:
            freshness[start][key], freshness[end][key] = True, False
    ends = {traffic_end(readings) for readings in changes.values()}
    current: Readings = {}
    is_fresh, outlooks = dict.fromkeys(values, False), Outlooks()
    samples = []
    for time in sorted({*changes, *freshness, *ends}):
        if window.start <= time < window.end:
            current.update(changes.get(time, {}))
            is_fresh.update(freshness.get(time, {}))
            stale = [key for key in is_fresh if not is_fresh[key]]
            samples.append((time, outlooks.at(time, current, {}, stale).traffic))
    return hold_values([*samples, (window.end, None)], inf)


def _count_spells(steps: Iterable[Step[Any]]) -> Spells:
    """Total the steps, counting those that touch or overlap as one stretch."""
    stretches, _covered = sum_steps(Step(start, end, 0) for start, end, _value in steps)
    return Spells(sum(end - start for start, end, _value in stretches) / HOUR, len(stretches))


def _calculate_punctuality(
    fresh: list[Step[bool]], times: list[int], window: Window
) -> Punctuality:
    edges = [window.start, *(time for span in fresh for time in (span.start, span.end)), window.end]
    lapses = [
        end - start
        for start, end in zip(edges[::2], edges[1::2], strict=True)
        if end - start >= SHORTEST_LAPSE
    ]
    moments = [window.start, *times[bisect_right(times, window.start) :], window.end]
    gaps = map(sub, moments[1:], moments)
    return Punctuality(100 * (1 - sum(lapses) / window.length), len(lapses), max(gaps) / HOUR)
