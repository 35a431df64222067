"""Write reports as a sheet, with a row for each and a column for each field that is used."""

from collections.abc import Sequence
from datetime import datetime

import msgspec

from reports.formats.findings import Findings
from reports.formats.marks import exercise
from reports.formats.report import DESCRIBED, FacilityReport, Value, WrittenDocument
from reports.formats.times import format_time
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import TERMS, Field, name_for, term_for

from . import cells, columns
from .words import WITHDRAWN

_ALWAYS = ("name", "id", "lat", "lon", "reported_at")
_ORDER = {key: index for index, key in enumerate(TERMS)}
_RESERVED = {field.name for field in (columns.OCCUPIED, columns.BOTH, columns.AT, columns.STALE)}

Cells = dict[str, object]
"""A row's cells are keyed by target."""


def write_csv(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    findings = Findings()
    return WrittenDocument(cells.write_csv(_build_rows(reports, findings)), findings.to_list())


def write_xlsx(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    findings = Findings()
    return WrittenDocument(
        cells.write_xlsx(_build_rows(reports, findings), now), findings.to_list()
    )


def _build_rows(reports: Sequence[FacilityReport], findings: Findings) -> list[Sequence[object]]:
    rows = [
        _build_fact_cells(report, findings) | _build_reading_cells(report, findings)
        for report in reports
    ]
    used = {*_ALWAYS, *(target for row in rows for target in row)}
    facts = [target for target in columns.FACTS if target in used]
    readings = sorted(used.difference(facts), key=_get_sort_key)
    headings = [columns.FACTS[target] for target in facts]
    headings += [columns.heading_for(*target.split(":", 1)) for target in readings]
    targets = facts + readings
    return [headings, *([row.get(target) for target in targets] for row in rows)]


def _get_sort_key(target: str) -> tuple[int, str, int, str]:
    """Sort in the vocabulary's order, with a report's own keys and codes last."""
    key, _, name = target.partition(":")
    term = term_for(key)
    names = [field.name for field in columns.fields_of(term)] if term else []
    return _ORDER.get(key, len(_ORDER)), key, [*names, name].index(name), name


def _build_fact_cells(report: FacilityReport, findings: Findings) -> Cells:
    facility = report.facility
    if facility.details:
        message = _("A sheet cannot carry details such as hours and contacts; use Haveboard JSON.")
        findings.add("note", "not-carried", message)
    facts: Cells = {name: getattr(facility, name) for name in (*DESCRIBED, "lat", "lon")}
    facts["identifiers"] = "\n".join(f"{i.scheme}: {i.value}" for i in facility.identifiers)
    facts["reported_at"] = report.reported_at and format_time(report.reported_at)
    facts["exercise"] = exercise.CELL if report.exercise else None
    facts["closed"] = "yes" if facility.closed else None
    return {target: cell for target, cell in facts.items() if cell not in (None, "")}


def _build_reading_cells(report: FacilityReport, findings: Findings) -> Cells:
    row: Cells = {}
    for key, value in report.readings.items():
        by_field = _build_field_cells(key, value, findings)
        if by_field and (at := report.times.get(key)) and at != report.reported_at:
            by_field[columns.AT.name] = format_time(at)
        if by_field and key in report.stale:
            by_field[columns.STALE.name] = "yes"
        row |= {f"{key}:{name}": cell for name, cell in by_field.items()}
    return row


def _build_field_cells(key: str, value: Value | None, findings: Findings) -> Cells:
    if value is None and (term := term_for(key)):
        return {term.fields[0].name: WITHDRAWN}
    by_field: Cells = {}
    for name, item in (value or {}).items():
        if name not in _RESERVED and (field := columns.field_for(f"{key}:{name}")):
            by_field[name] = _format_cell(field, item)
        else:
            message = _("A sheet cannot carry %(reading)s; use Haveboard JSON.") % {
                "reading": name_for(key, [name])
            }
            findings.add("warning", "not-carried", message)
    return by_field


def _format_cell(field: Field, item: object) -> object:
    if choice := field.choice(item):
        return choice.label
    if isinstance(item, bool):
        return "yes" if item else "no"
    return msgspec.json.encode(item).decode() if field.type in ("json", "supplies") else item
