"""Find each row's time in the sheet's columns, or else in its title or worksheet name."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

from reports.formats.builders import ReportBuilder
from reports.formats.dating.labels import (
    LabelRank,
    is_event_label,
    is_other_time_label,
    is_report_time_label,
    rank_label,
)
from reports.formats.dating.prose import (
    find_stamps_in_name,
    find_stamps_in_note,
    find_stamps_in_text,
    starts_with_date,
)
from reports.formats.dating.stamps import MAX_STAMPS, Stamp, date_report, is_time_of_day
from reports.formats.dating.zones import find_zone_in_label
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.translation import gettext as _

from . import counts
from .dates import DateRules, Dates
from .layout import Question
from .table import Table, TableRow

_DECLARED = {
    "reported_at": LabelRank.DECLARED,
    "time": LabelRank.DECLARED,
    "date": LabelRank.STATED,
}
_MAX_FOOTNOTES = 200


class _TimeColumn(NamedTuple):
    position: int
    label: str
    rank: LabelRank
    dates: Dates
    zone: tzinfo | None
    has_dates: bool
    """The column holds dates, and not only times of day."""


def find_sheet_stamps(table: Table, footnotes: list[TableRow], rules: DateRules) -> list[Stamp]:
    """Return the times in the title, the worksheet's name and any footnote that states one."""
    if table.layout.time == "receipt":
        return []
    today, dates = rules.today, Dates((), rules=rules)
    stamps = find_stamps_in_name(table.name, _("the date in the worksheet's name"), today, dates)
    stamps += [stamp._replace(dates=dates) for stamp in table.stamps]
    for row in table.title:
        text = row.join_cells()
        stamps += find_stamps_in_text(
            text, _("the time in the title on line %(line)s") % {"line": row.line}, today, dates
        )
    for row in footnotes[:_MAX_FOOTNOTES]:
        stamps += find_stamps_in_note(
            row.join_cells(),
            _("the time in the note on line %(line)s") % {"line": row.line},
            today,
            dates,
        )
    if not any(stamp.rank and not is_time_of_day(stamp.text) for stamp in stamps):
        stamps += [stamp._replace(dates=dates) for stamp in table.workbook_stamps]
    return sorted(stamps, key=lambda stamp: -stamp.rank)[:MAX_STAMPS]


class RowTimes:
    """Finds the time of each row of a sheet.

    `indexes` gives the column of each target, and `spare` the columns that nothing reads.
    `now` is in the zone of times that name none.
    """

    def __init__(
        self,
        table: Table,
        indexes: Mapping[str, int],
        spare: Iterable[int],
        sheet_stamps: list[Stamp],
        rules: DateRules,
        now: datetime,
    ) -> None:
        self._rules = rules
        self._now = now
        self._table = table
        self._sheet_stamps = sheet_stamps
        declared = [
            self._build_column(indexes[target], rank)
            for target, rank in _DECLARED.items()
            if target in indexes and any(self._get_cells(indexes[target]))
        ]
        if table.layout.time in ("title", "receipt"):
            spare = ()
        guessed = [
            self._build_column(index, rank) for index in spare if (rank := self._guess_rank(index))
        ]
        best = max((c.rank for c in declared + guessed if c.has_dates), default=LabelRank.NONE)
        guessed = [
            c for c in guessed if (c.rank == best if c.has_dates else best < LabelRank.DECLARED)
        ]
        self.guessed = [column.position for column in guessed]
        """These are the spare columns that were taken for the time."""
        self._columns = declared + guessed
        self._rivals = [c for c in self._columns if c.has_dates and c.rank == best]
        empty = [indexes[target] for target in _DECLARED if target in indexes]
        empty += [index for index in spare if is_report_time_label(table.headings[index])]
        self._empty_heading = table.headings[empty[0]] if empty and not self._columns else ""
        self._lacked_time = False

    def set_report_time(self, row: TableRow, draft: ReportBuilder) -> None:
        """Give a row's report its time, or raise `UnreadableError` if it would look fresh."""
        report = draft.report
        stamps = [
            Stamp(column.label, text, column.rank, row.line, column.dates, column.zone)
            for column in self._columns
            if not counts.is_unknown(text := row.cells[column.position])
        ]
        needs_time = bool(report.readings.keys() - report.times.keys())
        if needs_time and self._columns and not stamps:
            message = _(
                "the row has no time under %(label)s, so it would look fresh; say when it was true."
            ) % {"label": self._columns[0].label}
            raise UnreadableError("bad-time", message, row.line)
        has_only_clock = len(self._columns) == len(stamps) == 1 and is_time_of_day(stamps[0].text)
        if needs_time and (has_only_clock or not any(c.has_dates for c in self._columns)):
            stamps += [stamp._replace(line=row.line) for stamp in self._sheet_stamps]
        guesses_day = has_only_clock and all(is_time_of_day(stamp.text) for stamp in stamps)
        # The same cell would be a day newer each day, so like an envelope it refreshes nothing.
        stamps = [self._add_day(stamps[0], draft)] if guesses_day else stamps
        date_report(report, stamps, is_envelope=guesses_day)
        if needs_time and not report.reported_at:
            self._lacked_time = True
            if self._table.layout.time == "title":
                message = _(
                    "the layout takes the time from the title, which has none; add it there."
                )
                raise UnreadableError("bad-time", message, row.line)

    def report_empty_column(self, findings: Findings) -> None:
        """Warn and ask if rows took the time of receipt although the sheet has a time column."""
        table, heading = self._table, self._empty_heading
        if not (heading and self._lacked_time) or table.layout.time:
            return
        text = _(
            "the column %(heading)s is empty, so every row takes the time of receipt; "
            "fill it in if the rows are older."
        ) % {"heading": quote(heading)}
        findings.add("warning", "empty-time", text, table.line)
        text = _("%(heading)s is empty. What time should these rows have?") % {
            "heading": quote(heading)
        }
        table.questions.append(
            Question(kind="time", text=text, heading=heading, suggestions=["receipt"])
        )

    def report_rival_columns(self, findings: Findings) -> None:
        """Warn if equally good columns give a row different times, since the oldest is used."""
        if len(self._rivals) < 2:
            return
        rows = self._table.rows
        if any(len({row.cells[c.position] for c in self._rivals} - {""}) > 1 for row in rows):
            text = _(
                "the columns %(headings)s give different times, so the oldest was used; "
                'to use one of them, choose "Updated" for it on upload.'
            ) % {"headings": ", ".join(column.label for column in self._rivals)}
            findings.add("warning", "several-times", text, self._table.line)

    def _add_day(self, clock: Stamp, draft: ReportBuilder) -> Stamp:
        """Return a time of day on the latest day that does not put it in the future."""
        zone = clock.zone or self._now.tzinfo
        with suppress(ValueError):  # The caller finds it unreadable too, and names it.
            for days in (1, 0, -1, -2):
                day = self._now.date() + timedelta(days=days)
                at = clock.dates.parse(text := f"{day} {clock.text}")
                if at and at.replace(tzinfo=at.tzinfo or zone) <= self._now:
                    message = _("%(label)s has no date, so %(day)s was assumed; add the date.") % {
                        "label": clock.label,
                        "day": day,
                    }
                    draft.warn("assumed-day", message, clock.line)
                    return clock._replace(text=text)
        return clock

    def _get_cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self._table.rows]

    def _guess_rank(self, index: int) -> LabelRank:
        """Return the rank of a spare column: by its heading, or if that is unsure, its cells."""
        heading = self._table.headings[index]
        cells = self._get_cells(index)
        if not any(cells) or is_other_time_label(heading) or is_event_label(heading):
            return LabelRank.NONE
        rank = rank_label(heading)
        if is_report_time_label(heading):
            return rank
        dated = sum(map(starts_with_date, cells))
        if rank:
            return rank if 2 * dated >= sum(map(bool, cells)) else LabelRank.NONE
        # Only its cells suggest a time, so any time that the sheet states is the better guide.
        is_needed = not any(stamp.rank for stamp in self._sheet_stamps)
        return LabelRank.PLAIN if is_needed and 2 * dated >= len(cells) else LabelRank.NONE

    def _build_column(self, index: int, rank: LabelRank) -> _TimeColumn:
        heading, cells = self._table.headings[index], set(self._get_cells(index))
        label = quote(heading) if heading else _("column %(index)s") % {"index": index + 1}
        has_dates = not all(counts.is_unknown(cell) or is_time_of_day(cell) for cell in cells)
        dates = Dates(cells, rules=self._rules)
        return _TimeColumn(index, label, rank, dates, find_zone_in_label(heading), has_dates)
