"""Recognise and flatten a table that has a column for each facility."""

from msgspec.structs import replace

from reports.formats import limits
from reports.formats.dating.prose import starts_with_date
from reports.formats.findings import UnreadableError, quote
from reports.formats.size_checks import check_count
from reports.formats.spelling import one_line
from reports.formats.translation import gettext as _

from . import labels
from .table import Table, TableRow, normalise

_SAMPLED = 200
"""The guess looks at this many rows and columns."""


def has_facility_columns(table: Table) -> bool:
    """Return whether the table has headings down its side, and names across its top."""
    width = _count_label_columns(table)
    names = [heading for heading in table.headings[width:_SAMPLED] if heading]
    is_named = labels.find_target(table.headings[0]) == "name"
    if len(names) < (1 if is_named else 2):
        return False
    side = [
        labels.join_labels(*row.cells[:width])
        for row in table.rows[:_SAMPLED]
        if any(row.cells[width:])
    ]
    measures = sum(map(labels.is_measure, side))
    facts = sum(bool(labels.find_target(text)) and not labels.is_measure(text) for text in side)
    if not measures or 2 * (measures + facts) < len(side):
        return False
    return 2 * sum(map(_may_be_name, names)) > len(names)


def flatten_facility_columns(table: Table) -> Table:
    """Return the table turned on its side. Each cell keeps the line that it came from."""
    width = _count_label_columns(table)
    corner = table.headings[0]
    headings = [corner if labels.find_target(corner) in labels.IDENTIFYING_TARGETS else "Facility"]
    sources, notes, group = [], [], ""
    for row in table.rows:
        if extra := next(filter(None, row.cells[len(table.headings) :]), ""):
            message = _("the cell %(extra)s is under no facility; name one above it.") % {
                "extra": quote(extra)
            }
            raise UnreadableError("ragged-row", message, row.line)
        first, *rest = map(one_line, row.cells[:width])
        if any(row.cells[width:]):
            group = first or group if any(rest) else group
            label = labels.join_labels(*rest) or first
            is_grouped = any(rest) or labels.is_bare_count(label)
            headings.append(labels.join_labels(group if is_grouped else "", label))
            sources.append(row)
        elif not any(rest) and (labels.is_subject(first) or not labels.find_target(first)):
            # Text by itself heads the rows below it, or is a footnote.
            group = "" if labels.is_bare_count(first) else first[: limits.MAX_NAME]
            if not labels.is_measure(first):
                notes.append(row)
    check_count(len(headings), limits.MAX_COLUMNS, _("bed types and measures"))
    check_count(len(headings) * len(notes), limits.MAX_CELLS, _("cells"))
    lines = {index: row.line for index, row in enumerate(sources, 1)}
    rows = [
        TableRow(table.line, [name, *(row.cells[index] for row in sources)], lines)
        for index, name in enumerate(table.headings[width:], width)
    ]
    rows += [TableRow(row.line, [row.first()] + [""] * len(sources)) for row in notes]
    rows = [row for row in rows if any(row.cells)]
    return replace(table, headings=headings, keys=list(map(normalise, headings)), rows=rows)


def _count_label_columns(table: Table) -> int:
    """Count the columns down the side: one, or two for a bed type and a count."""
    if len(table.headings) < 3:
        return 1
    second = table.headings[1]
    texts = {row.cells[1] for row in table.rows[:_SAMPLED]} - {""}
    is_label = not second and 2 * sum(map(labels.is_measure, texts)) > len(texts)
    return 2 if is_label or labels.is_measure_heading(second) else 1


def _may_be_name(text: str) -> bool:
    return not (
        labels.find_target(text)
        or labels.is_measure(text)
        or labels.is_value_heading(text)
        or labels.is_number(text)
        or starts_with_date(text)
    )
