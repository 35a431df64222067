"""Describe a facility's changes in sentences, folding routine counts between the events."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from facilities.models import Facility
from reports.formats.report import Value
from reports.models import Entry as FormEntry
from reports.status.rules import is_bad_news
from reports.wording import change_text, reading_tone

from .ordering import display_position, severity_rank

EVENTS_PER_PAGE = 12
CHANGES_PER_PAGE = 3000
"""This limits the work for a facility whose only changes are routine counts."""
_BATCH_SIZE = 1024
"""Three batches hold a full page, and the change that starts the next."""
_SHOWN_AT_ONCE = 3
_LONG_OFFLOAD_MINUTES = 30
_COUNTING_FIELDS = frozenset(
    {"available", "surge_24h", "surge_72h", "minutes", "wait_minutes", "capacity", "units"}
)
COUNTING_KEYS = frozenset(
    {"ed.triage_capacity", "ed.census", "ed.patients", "ed.crowding"}
    | {"activity", "nhsn", "hrd", "safr"}
)


class Row(NamedTuple):
    """A row holds the fields of a `Change`, without the cost of a model instance."""

    at: datetime
    key: str
    before: Value | None
    after: Value | None
    report_id: int
    source: str
    on_behalf: bool
    """The source is a person who reported on the facility's behalf."""

    @property
    def origin(self) -> str:
        if self.on_behalf:
            return _("%(who)s, on the facility’s behalf") % {"who": self.source}
        return self.source


class Sentence(NamedTuple):
    text: str
    tone: str


class Sentences(NamedTuple):
    shown: list[Sentence]
    folded: list[Sentence]


@dataclass
class Entry:
    """An entry holds the events of one report, or a run of routine changes, newest first."""

    routine: bool
    rows: list[Row]

    @property
    def newest(self) -> Row:
        return self.rows[0]

    @property
    def oldest(self) -> Row:
        return self.rows[-1]

    @property
    def sources(self) -> list[str]:
        return sorted({row.origin for row in self.rows})

    def sentences(self) -> Sentences:
        changes = ((row.key, row.before, row.after) for row in self.rows)
        return describe_changes(changes, 0 if self.routine else _SHOWN_AT_ONCE)


class Timeline(NamedTuple):
    entries: list[Entry]
    older: datetime | None
    """The next page starts at this time. It is `None` on the last page."""


def timeline_of(
    facility: Facility, until: datetime | None = None, *, fold: bool = True
) -> Timeline:
    """Return one page of a facility's timeline. A page never splits the changes of one moment."""
    entries: list[Entry] = []
    events = changes = 0
    for at, moment in groupby(_fetch_changes(facility, until), key=lambda row: row.at):
        if events >= EVENTS_PER_PAGE or changes >= CHANGES_PER_PAGE:
            return Timeline(entries, at)
        by_report: dict[int, list[Row]] = {}
        routine = []
        for row in moment:
            changes += 1
            if fold and is_routine(row.key, row.before, row.after):
                routine.append(row)
            else:
                by_report.setdefault(row.report_id, []).append(row)
        if routine and entries and entries[-1].routine:
            entries[-1].rows += routine
        elif routine:
            entries.append(Entry(True, routine))
        entries += [Entry(False, rows) for rows in by_report.values()]
        events += len(by_report)
    return Timeline(entries, None)


def _fetch_changes(facility: Facility, until: datetime | None) -> Iterator[Row]:
    """Yield a facility's changes, newest first, reading them in batches.

    `iterator()` would not do: outside a transaction, PostgreSQL first reads every row.
    """
    changes = facility.changes.filter(at__lte=until) if until else facility.changes.all()
    changes = changes.order_by("-at", "-pk")
    on_behalf = FormEntry.objects.filter(
        facility=facility,
        on_behalf=True,
        source=OuterRef("report__source"),
        # A report's time is in whole seconds, and an entry's need not be.
        at__gte=OuterRef("at"),
        at__lt=OuterRef("at") + timedelta(seconds=1),
    )
    columns = ("at", "key", "before", "after", "report", "report__source__name")
    remaining = rows = changes.values_list("pk", *columns, Exists(on_behalf))
    while True:
        batch = list(remaining[:_BATCH_SIZE])
        yield from (Row._make(row[1:]) for row in batch)
        if len(batch) < _BATCH_SIZE:
            return
        pk, at, *_rest = batch[-1]
        remaining = rows.filter(at__lte=at).exclude(at=at, pk__gte=pk)


def describe_changes(
    changes: Iterable[tuple[str, Value | None, Value | None]], shown: int = _SHOWN_AT_ONCE
) -> Sentences:
    """Return a sentence for each key, from its first value to its last, most urgent first.

    Pass each change as its key, its value before and its value after, newest first.
    """
    befores: dict[str, Value | None] = {}
    afters: dict[str, Value | None] = {}
    for key, before, after in changes:
        befores[key] = before
        afters.setdefault(key, after)
    sentences = [
        Sentence(change_text(key, befores[key], afters[key]), choose_tone(key, afters[key]))
        for key in sorted(afters, key=lambda key: _rank_urgency(key, afters[key]))
        if befores[key] != afters[key]
    ]
    return Sentences(sentences[:shown], sentences[shown:])


def is_routine(key: str, before: Value | None, after: Value | None) -> bool:
    """Return whether only counts changed, none went over capacity and no offload time leapt.

    Reaching zero is routine, because a small ICU does so every day.
    """
    if before is None or after is None:
        return False
    moved = {name for name in before | after if before.get(name) != after.get(name)}
    if key in COUNTING_KEYS:
        return moved.isdisjoint({"comment", "unrecognized"})
    if before.get("available", 0) >= 0 > after.get("available", 0):
        return False
    if after.get("minutes", 0) >= max(2 * before.get("minutes", 0), _LONG_OFFLOAD_MINUTES):
        return False
    # The total of staffed beds drifts from shift to shift; a halving or a doubling is news.
    low, high = sorted((before.get("baseline", 0), after.get("baseline", 0)))
    return moved <= _COUNTING_FIELDS | ({"baseline"} if high < 2 * low else set())


def choose_tone(key: str, value: Value | None) -> str:
    """Return the colour of a change to this value. No free bed is red.

    Good news has no colour. Green means that a patient can go there, which one reading cannot
    say: an ED may report itself open while its hospital is evacuating.
    """
    if value is None:
        return "unknown"
    tone = reading_tone(key, value)
    if tone != "black" and (value.get("available", 1) <= 0 or is_bad_news(key, value)):
        return "red"
    return "" if tone == "green" else tone


def _rank_urgency(key: str, value: Value | None) -> tuple[bool, int, tuple[int, str]]:
    return key != "ed.traffic", -severity_rank(choose_tone(key, value)), display_position(key)
