"""Lay out time series as SVG paths and ticks, for one facility or for a total."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports.formats.vocabulary import colour_of
from reports.status.traffic import traffic_word
from reports.wording import number_text

from .outlook import Traffic
from .series import Step, Window

WIDTH, HEIGHT = 1000, 100
"""This is the size of the SVG view box, which the page stretches to fit."""
MOST_STEPS = 250
"""A phone can show about this many steps. More are pooled into averages and ranges."""
_PAINT_ORDER = ("none", "green", "expired", "yellow", "red")

Point = tuple[int, int, str]
"""A point holds a start, an end, and the text to show on hover between them."""


class Period(NamedTuple):
    label: str
    length: timedelta
    tick_format: str
    is_tick: Callable[[datetime], bool]
    """This tests each whole hour of a day-long period, and each midnight of a longer one."""


PERIODS = {
    "day": Period(gettext_noop("Day"), timedelta(days=1), "H:i", lambda t: t.hour % 4 == 0),
    "week": Period(gettext_noop("Week"), timedelta(days=7), "D", lambda t: True),
    "month": Period(gettext_noop("Month"), timedelta(days=30), "M j", lambda t: t.weekday() == 0),
    "year": Period(
        gettext_noop("Year"), timedelta(days=365), "M", lambda t: t.day == 1 and t.month % 2 == 1
    ),
}
_YEARS = Period("", timedelta.max, "Y", lambda t: t.day == t.month == 1)


class Tick(NamedTuple):
    position: str
    """The position is a percentage of the axis."""
    label: str


class Pool(NamedTuple):
    """A pool is one step, or several short adjacent steps that are drawn as one."""

    start: float
    end: float
    mean: float
    low: int
    high: int


@dataclass(frozen=True)
class Line:
    path: str
    shade: str
    """This is the area under the line or, for pooled steps, between their lowest and highest."""
    pooled: bool
    ticks: list[Tick]
    summary: str
    points: list[Point]


@dataclass(frozen=True)
class Band:
    paths: list[tuple[str, str]]
    """Each item is a tone and a path. The worst is last, so a short diversion stays visible."""
    totals: list[tuple[str, str, str]]
    """Each item is a tone, a status label and a duration."""
    points: list[Point]


def period_like(window: Window) -> Period:
    """Return the period whose ticks suit a window of any length."""
    days = window.length / 86400
    if days < 1.1:
        return PERIODS["day"]
    if days < 7.1:
        return PERIODS["week"]
    if days < 18:
        return PERIODS["month"]._replace(is_tick=lambda t: t.toordinal() % 3 == 0)
    if days < 50:
        return PERIODS["month"]
    if days < 240:
        return PERIODS["year"]._replace(is_tick=lambda t: t.day == 1)
    return PERIODS["year"] if days < 740 else _YEARS


def time_ticks(period: Period, window: Window) -> list[Tick]:
    """Return ticks at round times of the current time zone, clear of the chart's edges."""
    time = timezone.localtime(datetime.fromtimestamp(window.start, UTC))
    time = time.replace(hour=0, minute=0, second=0, microsecond=0)
    stride = timedelta(hours=1) if period.length <= timedelta(days=1) else timedelta(days=1)
    ticks = []
    while (share := (time.timestamp() - window.start) / window.length) < 0.97:
        if share > 0.03 and period.is_tick(time):
            ticks.append(Tick(f"{share:.2%}", date_format(time, period.tick_format)))
        time += stride
    return ticks


def line(steps: Sequence[Step[int]], window: Window) -> Line:
    """Lay out one or more steps as a step line, on a scale that includes zero."""
    pooled = len(steps) > MOST_STEPS
    pools = list(_pool_steps(steps, window.length / MOST_STEPS if pooled else 0))
    low, high = min(pool.low for pool in pools), max(pool.high for pool in pools)
    bottom, top = min(low, 0), max(high, 1)

    def scale_value(value: float) -> float:
        return round(HEIGHT * (top - value) / (top - bottom), 1)

    path, shade = [], []
    previous_end = None
    for pool in pools:
        left, right = _scale_time(pool.start, window), _scale_time(pool.end, window)
        move = "V" if pool.start == previous_end else f"M{left} "
        path.append(f"{move}{scale_value(pool.mean)}H{right}")
        upper, lower = (pool.high, pool.low) if pooled else (pool.high, 0)
        shade.append(f"M{left} {scale_value(upper)}H{right}V{scale_value(lower)}H{left}Z")
        previous_end = pool.end
    # Below zero there may be no room for a second label.
    marks = [top, 0] if scale_value(0) > 25 else [0]
    marks += [bottom] if scale_value(0) < 75 else []
    counts = {"low": low, "high": high, "last": steps[-1].value}
    return Line(
        path="".join(path),
        shade="".join(shade),
        pooled=pooled,
        ticks=[Tick(f"{scale_value(mark)}%", number_text(mark)) for mark in marks],
        summary=_("Lowest %(low)s, highest %(high)s, last %(last)s")
        % {name: number_text(count) for name, count in counts.items()},
        points=[(int(pool.start), int(pool.end), _format_range(pool)) for pool in pools],
    )


def _pool_steps(steps: Sequence[Step[int]], width: float) -> Iterator[Pool]:
    """Group adjacent steps into pools of about `width` seconds. No pool spans a gap."""
    first = 0
    for index, step in enumerate(steps, 1):
        start = steps[first].start
        if index < len(steps) and steps[index].start == step.end and step.end - start < width:
            continue
        run, first = steps[first:index], index
        values = [value for _start, _end, value in run]
        area = sum(value * (end - begin) for begin, end, value in run)
        mean = area / (step.end - start) if step.end > start else step.value
        yield Pool(start, step.end, mean, min(values), max(values))


def band(steps: Sequence[Step[Traffic]], window: Window) -> Band:
    """Lay out ED traffic as a strip, in which both height and colour show the status."""
    paths: defaultdict[str, list[str]] = defaultdict(list)
    seconds: defaultdict[tuple[str, str], float] = defaultdict(float)
    points = []
    for start, end, traffic in steps:
        colour = colour_of("ed.traffic", {"status": traffic.status})
        tone = "expired" if traffic.expired else colour or "none"
        word = traffic_word(traffic.status, expired=traffic.expired)
        top = {"red": 0, "yellow": 35, "expired": 35}.get(tone, 75)
        left, right = _scale_time(start, window), _scale_time(end, window)
        paths[tone].append(f"M{left} {top}H{right}V{HEIGHT}H{left}Z")
        seconds[tone, word] += end - start
        text = f"{word}: {traffic.reason}" if traffic.reason else word
        points.append((int(start), int(end), text))
    return Band(
        paths=[(tone, "".join(paths[tone])) for tone in _PAINT_ORDER if tone in paths],
        totals=[
            (tone, word, _format_duration(seconds[tone, word]))
            for tone, word in sorted(seconds, key=lambda state: _PAINT_ORDER.index(state[0]))
        ],
        points=points,
    )


def _format_range(pool: Pool) -> str:
    if pool.low == pool.high:
        return number_text(pool.low)
    return _("%(low)s to %(high)s") % {"low": number_text(pool.low), "high": number_text(pool.high)}


def _scale_time(time: float, window: Window) -> float:
    return round(WIDTH * (time - window.start) / window.length, 1)


def _format_duration(seconds: float) -> str:
    if seconds < 3600:
        return _("%(count)s min") % {"count": round(seconds / 60)}
    return _("%(count)s h") % {"count": number_text(round(seconds / 3600))}
