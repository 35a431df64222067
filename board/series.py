"""Build time series of readings, as steps with gaps wherever no reading was fresh."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from math import inf, nextafter
from typing import Generic, NamedTuple, TypeVar

import msgspec

from facilities.models import Facility
from reports.models import Report
from reports.status.merge import FacilityState
from reports.status.past import Facilities, deciding_reports, readings_at

from .outlook import Count, Outlook, Outlooks, Traffic, traffic_end
from .sql import Seconds, TimeParameter, fetch_for_each

T = TypeVar("T")


class Window(NamedTuple):
    """A window is a span of time. Here and in steps, times are seconds since 1970."""

    start: float
    end: float

    @classmethod
    def ending(cls, end: datetime, length: timedelta) -> "Window":
        return cls((end - length).timestamp(), end.timestamp())

    @property
    def length(self) -> float:
        return self.end - self.start

    def moments(self) -> tuple[datetime, datetime]:
        return datetime.fromtimestamp(self.start, UTC), datetime.fromtimestamp(self.end, UTC)

    def until(self, end: datetime | None) -> "Window":
        """Return the window cut short at `end`, such as the retirement of a facility."""
        return Window(self.start, min(self.end, end.timestamp())) if end else self


class Step(NamedTuple, Generic[T]):
    """A step is a value and the time for which it held. A series is a list of steps in order."""

    start: float
    end: float
    value: T


class History(NamedTuple):
    free: dict[str, list[Step[int]]]
    """These are the series of free beds and ventilators, by key."""
    traffic: list[Step[Traffic]]


def history_of(
    facility: Facility,
    window: Window,
    stale_after: timedelta,
    count: Count = lambda value: value.get("available"),
    *,
    opening: FacilityState | None = None,
    outlooks: Outlooks | None = None,
) -> History:
    """Return a facility's free beds and ED status over a window. Barred beds count as none free.

    A caller with many facilities can pass each one's state at the start, and one cache for all.
    """
    start, end = window.moments()
    state = readings_at([facility.pk], start)[facility.pk] if opening is None else opening
    lifetime, outlooks = stale_after.total_seconds(), outlooks or Outlooks()
    free: defaultdict[str, list[tuple[float, int | None]]] = defaultdict(list)
    traffic: list[tuple[float, Traffic | None]] = [(window.start, None)]
    last: dict[str, int | None] = {}

    def record(time: float, until: float) -> None:
        """Record what changes from `time` until the next report, as readings expire."""
        nonlocal last
        while time < until:
            outlook = find_outlook(state, time, lifetime, outlooks)
            if outlook.traffic != traffic[-1][1]:
                traffic.append((time, outlook.traffic))
            counts = outlook.free(state.values, count)
            for key in {key for key, _count in counts.items() ^ last.items()}:
                free[key].append((time, counts.get(key)))
            last, time = counts, _find_next_expiry(state, time, lifetime)

    # Read reports rather than changes, since a repeated value keeps a reading fresh.
    reports = facility.reports.filter(reported_at__gt=start, reported_at__lte=end)
    reports = reports.order_by(*Report.MERGE_ORDER)
    since = window.start
    for at, readings in reports.values_list("reported_at", "readings"):
        time = at.timestamp()
        record(since, time)
        state.lay_over(at, readings)
        since = time
    record(since, nextafter(window.end, inf))
    series = {key: clip_steps(hold_values(samples), window) for key, samples in free.items()}
    return History(
        {key: steps for key, steps in series.items() if steps},
        clip_steps(hold_values(traffic), window),
    )


def readings_at_each(
    facilities: Facilities, moments: Sequence[datetime]
) -> Iterator[defaultdict[int, FacilityState]]:
    """Yield the states at each of some moments, in order. Each step updates the same states."""
    states = readings_at(facilities, moments[0])
    yield states
    reports = deciding_reports(facilities, TimeParameter("end"), after=TimeParameter("start"))
    query = reports.values_list("facility", Seconds("reported_at"), "readings")
    spans = ({"start": start, "end": end} for start, end in pairwise(moments))
    for rows in fetch_for_each(query, spans):
        for pk, time, readings in rows:
            states[pk].lay_over(datetime.fromtimestamp(time, UTC), msgspec.json.decode(readings))
        yield states


def find_outlook(state: FacilityState, now: float, lifetime: float, outlooks: Outlooks) -> Outlook:
    """Return a state's outlook at a moment, given the seconds for which a reading is fresh."""
    times = {key: _parse_seconds(at) for key, at in state.times.items()}
    stale = [key for key, time in times.items() if time + lifetime <= now]
    return outlooks.at(now, state.values, times, stale)


def _find_next_expiry(state: FacilityState, now: float, lifetime: float) -> float:
    """Return the time until which a state's outlook holds, if no report comes."""
    ends = [_parse_seconds(at) + lifetime for at in set(state.times.values())]
    return min((end for end in (*ends, traffic_end(state.values)) if end > now), default=inf)


@lru_cache(maxsize=1024)
def _parse_seconds(time: str) -> float:
    return datetime.fromisoformat(time).timestamp()


def hold_values(samples: Sequence[tuple[float, T | None]]) -> list[Step[T]]:
    """Turn timed values into steps that each hold until the next. `None` leaves a gap."""
    steps: list[Step[T]] = []
    for (start, value), (following, _) in pairwise([*samples, (inf, None)]):
        if value is None or following == start:
            continue
        if steps and steps[-1].end == start and steps[-1].value == value:
            steps[-1] = Step(steps[-1].start, following, value)
        else:
            steps.append(Step(start, following, value))
    return steps


def clip_steps(steps: Iterable[Step[T]], window: Window) -> list[Step[T]]:
    """Return the steps that overlap a window, trimmed to fit it."""
    first, last = window
    return [
        step
        if first <= step.start and step.end <= last
        else Step(max(step.start, first), min(step.end, last), step.value)
        for step in steps
        if step.end > first and step.start <= last
    ]


def steps_during(steps: Sequence[Step[T]], spans: Sequence[Step[bool]]) -> Iterator[Step[T]]:
    """Yield the parts of the steps that lie within the spans, omitting any of zero length."""
    first = 0
    for start, end, value in steps:
        while first < len(spans) and spans[first].end <= start:
            first += 1
        for index in range(first, len(spans)):
            if (span := spans[index]).start >= end:
                break
            if (left := max(start, span.start)) < (right := min(end, span.end)):
                yield Step(left, right, value)


def sum_steps(steps: Iterable[Step[int]]) -> tuple[list[Step[int]], list[Step[int]]]:
    """Return the sum of overlapping steps over time, and the number of steps in that sum.

    Both series have gaps where no step held.
    """
    amounts: defaultdict[float, int] = defaultdict(int)
    counts: defaultdict[float, int] = defaultdict(int)
    for start, end, value in steps:
        amounts[start] += value
        amounts[end] -= value
        counts[start] += 1
        counts[end] -= 1
    sums: list[tuple[float, int | None]] = []
    coverage: list[tuple[float, int | None]] = []
    amount = count = 0
    for time in sorted(counts):
        amount, count = amount + amounts[time], count + counts[time]
        sums.append((time, amount if count else None))
        coverage.append((time, count or None))
    return hold_values(sums), hold_values(coverage)
