"""Read the weekly hospital capacity file of the US Department of Health and Human Services."""

from collections.abc import Sequence
from functools import partial

from .builders import DocumentBuilder, ReportBuilder
from .findings import UnreadableError
from .report import Value
from .sheets import counts
from .sheets.dates import Dates
from .sheets.published import Cells, read_records, restore_leading_zeros
from .sheets.table import Table, normalise
from .translation import gettext as _
from .unrecognized import copy_words

_KEY_HEADINGS = frozenset(map(normalise, ("hospital_pk", "collection_week")))
_FACTS = {"name": "hospital_name", "address": "address", "city": "city", "state": "state"}
_BEDS = {
    "beds.inpatient": ("inpatient_beds_7_day_avg", "inpatient_beds_used_7_day_avg"),
    "beds.icu": ("total_icu_beds_7_day_avg", "icu_beds_used_7_day_avg"),
}
"""This maps each reading to its columns for total beds and for beds in use."""
_COLUMNS = (
    *("hospital_pk", "ccn", "collection_week", "hospital_subtype"),
    *("zip", "geocoded_hospital_address", *_FACTS.values()),
    *(column for pair in _BEDS.values() for column in pair),
)
_ID_DIGITS = 6


def recognises(headings: Sequence[str]) -> bool:
    return _KEY_HEADINGS.issubset(headings)


def read(table: Table, batch: DocumentBuilder) -> str:
    """Add a report for each hospital and week to the batch, and return the format's name."""
    weeks = Dates(table.column(normalise("collection_week")), day_first=False)
    read_records(table, batch, _COLUMNS, partial(_read_row, weeks, batch))
    return "hhs"


def _read_row(weeks: Dates, batch: DocumentBuilder, cells: Cells, draft: ReportBuilder) -> None:
    line = draft.report.line
    _describe_facility(cells, draft)
    draft.report.reported_at = weeks.time(cells["collection_week"], "collection_week", line)
    if draft.report.reported_at is None:
        message = _("collection_week is empty; give the week's first day, such as 2022-10-21.")
        raise UnreadableError("bad-time", message, line)
    for key, (total, used) in _BEDS.items():
        parsed: Value = {}
        beds, in_use = (
            draft.parse_field(
                parsed, column, _parse_average, cells[column], column, line, decides=True
            )
            for column in (total, used)
        )
        value = {} if beds is None else _build_reading(beds, in_use)
        draft.put(key, value | copy_words(parsed) or None, line)
        if beds is not None and in_use is not None and in_use > beds:
            # The hospital is not named, so that a national file gives one finding for all.
            message = _("%(used)s is more than %(total)s; the counts are kept.") % {
                "used": used,
                "total": total,
            }
            batch.findings.add("warning", "over-capacity", message, line)


def _describe_facility(cells: Cells, draft: ReportBuilder) -> None:
    line = draft.report.line
    for fact, column in _FACTS.items():
        draft.describe(fact, cells[column], column, line)
    draft.describe("postcode", restore_leading_zeros(cells["zip"], 5), "zip", line)
    draft.facility.kind = "hospital"
    if not cells["hospital_pk"]:
        raise UnreadableError("bad-id", _("hospital_pk is empty; give the hospital's id."), line)
    for scheme, column in (("hhs", "hospital_pk"), ("ccn", "ccn")):
        if cells[column]:
            draft.identify(scheme, restore_leading_zeros(cells[column], _ID_DIGITS), column, line)
    if subtype := cells["hospital_subtype"]:
        draft.facility.details["type"] = subtype.capitalize()
    column = "geocoded_hospital_address"
    if position := draft.parse(counts.split_position, cells[column], column, line):
        draft.locate(position[0], position[1], column, line)


def _parse_average(cell: object) -> float | None:
    if counts.is_suppressed(str(cell)):
        return None
    average = counts.number(str(cell))
    if average is not None and average < 0:
        raise ValueError(_("use a number of zero or more"))
    return average


def _build_reading(beds: float, in_use: float | None) -> Value:
    value: Value = {"baseline": counts.round_half_up(beds)}
    if in_use is not None:
        value["available"] = counts.round_half_up(beds) - counts.round_half_up(in_use)
    return value | {"comment": "Weekly average, rounded to whole beds."}
