"""Lay out and sort the table of each facility's figures."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from django.utils.translation import gettext_noop as _

from board.series import Window
from facilities.models import FacilityQuerySet
from reports.models import Report

from .figures import PeriodFigures

MOST_FACILITIES, MOST_REPORTS = 500, 250_000
"""Sorting needs the figures of every facility. Past either limit, each page is sorted alone."""
DEFAULT_SORT = "diversion"


class Column(NamedTuple):
    label: str
    read: Callable[[PeriodFigures], float | None]
    format: str = "0g"
    """This is the argument of the `floatformat` filter."""
    tone: str = ""
    unit: str = ""
    is_low_worse: bool = False


COLUMNS = {
    "diversion": Column(
        _("Hours"), lambda f: f.diversion.hours if f.diversion else None, "1g", "red"
    ),
    "diversions": Column(_("Times"), lambda f: f.diversion.times if f.diversion else None),
    "specialty": Column(
        _("Specialty, h"),
        lambda f: sum(f.specialty_hours.values()) if f.specialty_hours else None,
        "1g",
        "yellow",
    ),
    "advisory": Column(
        _("Advisory, h"), lambda f: f.advisory.hours if f.advisory else None, "1g", "yellow"
    ),
    "known": Column(_("Known, h"), lambda f: f.ed_known_hours, "1g", is_low_worse=True),
    "offload": Column(
        _("Hours"), lambda f: f.offload_delay.hours if f.offload_delay else None, "1g", "yellow"
    ),
    "offloads": Column(_("Times"), lambda f: f.offload_delay.times if f.offload_delay else None),
    "longest": Column(_("Longest, min"), lambda f: f.longest_offload_minutes),
    "fresh": Column(
        _("Fresh"),
        lambda f: f.punctuality.fresh_percent if f.punctuality else None,
        "1g",
        unit="%",
        is_low_worse=True,
    ),
    "late": Column(
        _("Times late"),
        lambda f: f.punctuality.times_late if f.punctuality else None,
        "0g",
        "yellow",
    ),
    "gap": Column(
        _("Longest gap, h"),
        lambda f: f.punctuality.longest_gap_hours if f.punctuality else None,
        "1g",
    ),
}
SORTS = [f"{sign}{key}" for key in ("name", *COLUMNS) for sign in ("", "-")]
"""A column's key sorts the worst first, or names from A. A minus sign reverses that."""


class Heading(NamedTuple):
    label: str
    direction: str
    """This is the value of `aria-sort`, or empty if the table is not sorted by this column."""
    next_sort: str


def can_sort_all(facilities: FacilityQuerySet, window: Window) -> bool:
    """Return whether every facility's figures can be calculated while someone waits."""
    reports = Report.objects.filter(facility__in=facilities, reported_at__range=window.moments())
    return facilities.count() <= MOST_FACILITIES and not reports[MOST_REPORTS:].exists()


def sort_figures(figures: Iterable[PeriodFigures], sort: str) -> list[PeriodFigures]:
    """Return figures in one of `SORTS`, with unknown values last in either direction."""
    key, is_reversed = sort.removeprefix("-"), sort.startswith("-")
    by_name = sorted(figures, key=lambda row: row.facility.name.casefold())
    if key == "name":
        return by_name[::-1] if is_reversed else by_name

    def rank(row: PeriodFigures) -> list[tuple[bool, float]]:
        ranks = []
        for column in (COLUMNS[key], COLUMNS["offload"], COLUMNS["fresh"]):
            value = column.read(row)
            sign = 1 if column.is_low_worse != is_reversed else -1
            ranks.append((value is None, sign * (value or 0)))
        return ranks

    return sorted(by_name, key=rank)


def list_headings(sort: str) -> list[Heading]:
    """Return the heading of the names, and then of each column."""
    columns = [(key, column.label, column.is_low_worse) for key, column in COLUMNS.items()]
    headings = []
    for key, label, starts_low in [("name", _("Facility"), True), *columns]:
        direction = "ascending" if starts_low == (sort == key) else "descending"
        is_sorted = sort.removeprefix("-") == key
        headings.append(
            Heading(label, direction if is_sorted else "", f"-{key}" if sort == key else key)
        )
    return headings


def list_cells(figures: PeriodFigures) -> list[tuple[Column, float | None]]:
    """Return each column with a facility's value in it."""
    return [(column, column.read(figures)) for column in COLUMNS.values()]
