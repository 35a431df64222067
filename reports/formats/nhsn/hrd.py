"""Read NHSN's Hospital Respiratory Data (HRD), from a daily or a weekly file."""

import calendar
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import partial

from reports.formats import values
from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.report import Value
from reports.formats.sheets import counts
from reports.formats.sheets.dates import Dates
from reports.formats.sheets.published import restore_leading_zeros
from reports.formats.sheets.table import Table, TableRow
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import copy_words
from reports.formats.vocabulary.federal import HRD

from .record import SCHEME

KEY = "hrd"
NO_SUCH_UNIT = 9999

FIELDS = {field.name: field for field in HRD}
INPATIENT_FIELDS = frozenset(name for name in FIELDS if name.startswith("numinptbeds"))
"""No other data set has these names, so any of them identifies this one."""

_BEDS = {
    "beds.inpatient": ("numinptbeds", "numinptbedsocc"),
    "beds.icu": ("numicubeds", "numicubedsocc"),
    "beds.adult_icu": ("numicubedsadult", "numicubedsoccadult"),
    "beds.pediatric_icu": ("numicubedsped", "numicubedsoccped"),
}
"""This maps each reading to the fields for its total and for the number occupied."""
_KEY_OF = {name: key for key, names in _BEDS.items() for name in names}

_SPELLINGS = {
    "id": "orgid nhsnorgid nhsnid nhsnfacilityid facilityorgid organizationid facilityid facid",
    "ccn": "ccn cmscertificationnumber",
    "name": "facility facilityname hospital hospitalname orgname name",
    "day": "reportingdate reportingfordate collectiondate reportdate reportingday datadate date",
    "week": (
        "weekendingdate weekenddate weekending weekend reportingweekendingdate "
        "reportingweekenddate reportingweekending weekendingsaturday reportingweek"
    ),
}
"""This lists the normalised headings of the columns that are not counts, the likeliest first."""


def recognises(headings: Sequence[str]) -> bool:
    return not INPATIENT_FIELDS.isdisjoint(headings)


def read(table: Table, batch: DocumentBuilder) -> str:
    """Add a report for each row to the batch, and return the format's name."""
    columns = {
        role: next((key for key in spellings.split() if key in table.keys), "")
        for role, spellings in _SPELLINGS.items()
    }
    columns = {role: key for role, key in columns.items() if key}
    _check_headings(table, columns, batch)
    times = [
        cell for role in ("day", "week") if role in columns for cell in table.column(columns[role])
    ]
    labels = dict(zip(table.keys, table.headings, strict=True))
    table.drop_totals(batch)
    table.read_rows(
        batch, partial(_read_row, table, columns, labels, Dates(times, day_first=False))
    )
    return KEY


def find_wednesday(week_ending: datetime) -> datetime:
    """Return the start of the Wednesday before a week's last day, when its beds were counted."""
    days = (week_ending.weekday() - calendar.WEDNESDAY) % 7 or 7
    return (week_ending - timedelta(days=days)).replace(hour=0, minute=0, second=0)


def add_counts(
    draft: ReportBuilder, fields: Mapping[str, object], labels: Mapping[str, str]
) -> None:
    """Add `hrd` and the beds derived from it, given raw values and labels by lower-case name."""
    line = draft.report.line
    kept: Value = {}
    words: dict[str, Value] = {key: {} for key in _BEDS}
    for name, raw in fields.items():
        key, parser = _KEY_OF.get(name, ""), _PARSERS[FIELDS[name].type]
        value = draft.parse_field(
            words.get(key, {}), name, parser, raw, labels[name], line, decides=bool(key)
        )
        if value is not None:
            kept[name] = value
    absent = {name for name, value in kept.items() if value == NO_SUCH_UNIT}
    kept = {name: value for name, value in kept.items() if name not in absent}
    if kept:
        draft.put(KEY, kept, line)
    for key, (total, occupied) in _BEDS.items():
        beds = copy_words(words[key])
        if total in kept:
            beds["baseline"] = kept[total]
            if occupied in kept:
                beds["available"] = kept[total] - kept[occupied]
        if beds or total in absent:
            draft.put(key, beds or None, line)
    if not draft.readings:
        raise UnreadableError("no-counts", _("it has no count that can be read; give some."), line)


def _parse_yes_or_no(raw: object) -> bool | None:
    return values.flag({"y": "yes", "n": "no"}.get(str(raw).lower(), raw))


_PARSERS: dict[str, values.Parser] = {
    "count": values.count,
    "text": values.text,
    "flag": _parse_yes_or_no,
}


def _check_headings(table: Table, columns: Mapping[str, str], batch: DocumentBuilder) -> None:
    if "jurisdiction" in table.keys and columns.keys().isdisjoint(("id", "ccn", "name")):
        message = _(
            "this is CDC's public file of totals for each state, which names no hospital; "
            "send the file that hospitals submit to NHSN."
        )
        raise UnreadableError("not-a-facility", message, table.line)
    if columns.keys().isdisjoint(("day", "week")):
        message = _("this NHSN file has no column of dates; add reportingDate or weekEndingDate.")
        raise UnreadableError("bad-time", message, table.line)
    known = {*columns.values(), *FIELDS}
    table.refuse_repeated(sorted(known))
    headings = zip(table.headings, table.keys, strict=True)
    if ignored := [quote(heading) for heading, key in headings if heading and key not in known]:
        message = _("it has columns that are not read: %(names)s.") % {"names": ", ".join(ignored)}
        batch.findings.add("warning", "ignored-column", message, table.line)


def _read_row(
    table: Table,
    columns: Mapping[str, str],
    labels: Mapping[str, str],
    dates: Dates,
    row: TableRow,
    draft: ReportBuilder,
) -> None:
    cells = {key: cell for key, cell in table.record(row).items() if not counts.is_unknown(cell)}
    given = {role: (cells[key], labels[key]) for role, key in columns.items() if key in cells}
    if "name" in given:
        draft.describe("name", *given["name"], row.line)
    for role, scheme, digits in (("id", SCHEME, 0), ("ccn", "ccn", 6)):
        if role in given:
            code, label = given[role]
            draft.identify(scheme, restore_leading_zeros(code, digits), label, row.line)
    day, week = (
        dates.time(*given[role], row.line) if role in given else None for role in ("day", "week")
    )
    draft.report.reported_at = _choose_time(day, week, draft)
    fields = {
        name: counts.plain(cells[name]) if field.type == "count" else cells[name]
        for name, field in FIELDS.items()
        if name in cells
    }
    add_counts(draft, fields, labels)


def _choose_time(day: datetime | None, week: datetime | None, draft: ReportBuilder) -> datetime:
    """Return when a row's beds were counted. A day after its week is only when it was sent."""
    line = draft.report.line
    if day and (week is None or day.date() <= week.date()):
        return day
    if week is None:
        raise UnreadableError("bad-time", _("it has no date; give one such as 11/06/2024."), line)
    wednesday = find_wednesday(week)
    if week.weekday() != calendar.SATURDAY:
        message = _(
            "its week ends on %(week)s, but NHSN's weeks end on a Saturday; "
            "its counts were taken as of Wednesday %(wednesday)s."
        ) % {"week": week.date(), "wednesday": wednesday.date()}
        draft.warn("week-ending", message, line)
    return wednesday
