"""Recognise and flatten a table that has a row for each bed type or measure."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from reports.formats import limits
from reports.formats.dating.prose import starts_with_date
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.size_checks import check_count
from reports.formats.spelling import one_line, snake
from reports.formats.translation import gettext as _

from . import labels, row_names
from .layout import Question
from .table import Table, TableRow, normalise

_PLACE_TARGETS = labels.IDENTIFYING_TARGETS | {
    *("sender", "address", "city", "county", "district", "state", "exercise")
}
_ID_HEADING = re.compile(r"\w*id|\w+_(?:number|no|code)")
_SAMPLED_ROWS = 200
_UNNAMED = "(blank)"

Key = tuple[str, ...]


def guess_measure_columns(table: Table) -> list[str]:
    """Return the headings of the columns that say what each row counts, if the table has any.

    A column that only might is put to a person as a question.
    """
    targets = labels.find_targets(table)
    if labels.IDENTIFYING_TARGETS.isdisjoint(targets):
        return []
    has_values = any(map(_is_value_column, table.headings))
    candidates = [
        (index, texts)
        for index, texts in _find_text_columns(table, targets)
        if has_values or labels.is_measure_heading(table.headings[index])
    ]
    if not candidates:
        return []
    keys = _build_keys(table, *_find_key_columns(table, []), [])
    facilities = len(set(keys))
    found, doubtful = [], []
    for index, texts in candidates:
        heading = table.headings[index]
        pairs = set(zip(keys, (row.cells[index] for row in table.rows), strict=True))
        varies = len(pairs) > facilities
        is_known = 2 * sum(map(labels.is_measure, texts)) >= len(texts)
        if labels.is_measure_heading(heading):
            if varies or (has_values and any(map(labels.is_measure, texts))):
                found.append(heading)
        elif varies and is_known:
            found.append(heading)
        elif varies and len(pairs) == len(keys) and 2 * facilities <= len(keys):
            doubtful.append(heading)
    if table.layout.shape == "measure_rows":
        return found or doubtful[:1]
    if doubtful and not found:
        text = _("Does %(doubtful)s name a bed type or measure for each row?") % {
            "doubtful": quote(doubtful[0])
        }
        shapes = ["measure_rows", "facility_rows"]
        table.questions.append(
            Question(kind="shape", text=text, heading=doubtful[0], suggestions=shapes)
        )
    return found


def flatten_measure_rows(table: Table, findings: Findings) -> Table:
    """Return the table with one row for each facility and time, and columns for each measure."""
    measures = _find_measure_columns(table)
    places, times = _find_key_columns(table, measures)
    groups: dict[Key, list[TableRow]] = {}
    for key, row in zip(_build_keys(table, places, times, measures), table.rows, strict=True):
        # Rows that name no facility have nothing in common.
        groups.setdefault(key if any(key[: len(places)]) else (str(row.line),), []).append(row)
    others = [index for index in range(len(table.headings)) if index not in measures]
    values = [
        index
        for index in others
        if index not in places + times and _is_per_measure(table, index, groups)
    ]
    kept = [index for index in others if index not in values]
    headings = [table.headings[index] for index in kept]
    starts: dict[str, int] = {}
    """This gives the first of each measure's columns."""
    flat = []
    for group in groups.values():
        lines: dict[int, int] = {}
        cells = {at: _get_first(group, index) for at, index in enumerate(kept)}
        for row in (row for row in group if any(row.cells[index] for index in values)):
            label = labels.join_labels(*(one_line(row.cells[index]) for index in measures))
            if not label and row_names.is_total(row.first()):
                continue
            start = starts.setdefault(normalise(label), len(headings))
            if start == len(headings):
                headings += [_join(label, table.headings[index]) for index in values]
                check_count(len(headings), limits.MAX_COLUMNS, _("columns"))
                check_count(len(headings) * len(groups), limits.MAX_CELLS, _("cells"))
            if start in lines:
                message = _(
                    "line %(lines)s also gives %(label)s for the same facility and time, and this "
                    "later row stands; give one row for each."
                ) % {"lines": lines[start], "label": quote(label)}
                findings.add("warning", "repeated-row", message, row.line)
            for at, index in enumerate(values, start):
                cells[at], lines[at] = row.cells[index], row.line
        flat.append((group, cells, lines))
    rows = [_build_row(*parts, len(table.headings), len(headings)) for parts in flat]
    return replace(table, headings=headings, keys=list(map(normalise, headings)), rows=rows)


def _is_value_column(heading: str) -> bool:
    return labels.is_bare_count(heading) or labels.is_value_heading(heading)


def _find_text_columns(table: Table, targets: list[str]) -> Iterator[tuple[int, set[str]]]:
    """Yield each column of words that has no other use, with the words in its first rows."""
    sample = [row for row in table.rows[:_SAMPLED_ROWS] if row.count_filled() > 1]
    for index, (heading, target) in enumerate(zip(table.headings, targets, strict=True)):
        is_free = target in ("", "kind") or labels.is_measure_heading(heading)
        if heading and is_free and not labels.is_value_heading(heading):
            texts = {row.cells[index] for row in sample} - {""}
            if 2 * sum(map(labels.is_number, texts)) < len(texts):
                yield index, texts


def _find_measure_columns(table: Table) -> list[int]:
    if not table.layout.measure_columns:
        message = _("it has no column that names each row's bed type or measure; choose one.")
        raise UnreadableError("bad-layout", message, table.line)
    for heading in table.layout.measure_columns:
        if normalise(heading) not in table.keys:
            message = _("it has no column %(heading)s to name each row's bed type or measure.") % {
                "heading": quote(heading)
            }
            raise UnreadableError("bad-layout", message, table.line)
    return [table.keys.index(normalise(heading)) for heading in table.layout.measure_columns]


def _find_key_columns(table: Table, measures: list[int]) -> tuple[list[int], list[int]]:
    """Return the columns that say which facility a row is about, and those that say when."""
    places, times = [], []
    for index, target in enumerate(labels.find_targets(table)):
        heading = table.headings[index]
        if index in measures or _is_value_column(heading):
            continue
        if target in _PLACE_TARGETS:
            places.append(index)
        elif target in labels.TIME_TARGETS or (
            not target and starts_with_date(_get_first(table.rows, index))
        ):
            times.append(index)
        elif not target and _is_facility_id(table, index):
            places.append(index)
    return places, times


def _is_facility_id(table: Table, index: int) -> bool:
    """Return whether a column is headed as an id. One that never repeats is only the row's own."""
    is_id = bool(_ID_HEADING.fullmatch(snake(table.headings[index][: limits.MAX_NAME])))
    return is_id and len({row.cells[index] for row in table.rows}) < len(table.rows)


def _build_keys(
    table: Table, places: list[int], times: list[int], measures: list[int]
) -> list[Key]:
    """Return each row's facility and time. A row that leaves them empty continues the one above."""
    keys: list[Key] = []
    width = len(places)
    for row in table.rows:
        key = tuple(row.cells[index].casefold() for index in places + times)
        is_measure = any(row.cells[i] for i in measures) if measures else row.count_filled() > 1
        if keys and is_measure and not all(key):
            pairs = list(zip(key, keys[-1], strict=True))
            if all(own in ("", above) for own, above in pairs[:width]):
                # A row that names its facility must give its own time, or it would look fresh.
                filled = tuple(own or above for own, above in pairs)
                key = filled[:width] + key[width:] if any(key[:width]) else filled
        keys.append(key)
    return keys


def _is_per_measure(table: Table, index: int, groups: dict[Key, list[TableRow]]) -> bool:
    """Return whether a column's cells are about each measure, and not the whole facility."""
    heading = table.headings[index]
    if _is_value_column(heading):
        return True
    if any(len({row.cells[index] for row in group} - {""}) > 1 for group in groups.values()):
        return True
    measure = _get_first(table.rows, _find_measure_columns(table)[0])
    return (
        bool(heading)
        and not labels.find_target(heading)
        and (
            _join(measure, heading) in table.layout.columns
            or labels.is_reading(f"{measure} {heading}")
        )
    )


def _get_first(rows: list[TableRow], index: int) -> str:
    return next((row.cells[index] for row in rows if row.cells[index]), "")


def _join(label: str, heading: str) -> str:
    label = label[: limits.MAX_NAME] or _UNNAMED
    return label if labels.is_value_heading(heading) else labels.join_labels(label, heading)


def _build_row(
    group: list[TableRow], cells: dict[int, str], lines: dict[int, int], old_width: int, width: int
) -> TableRow:
    """Return a facility's flat row. Cells past the headings stay past them, to be refused."""
    ragged = next((row for row in group if any(row.cells[old_width:])), None)
    flat = [cells.get(index, "") for index in range(width)]
    if ragged:
        return TableRow(ragged.line, flat + ragged.cells[old_width:], lines)
    if not any(flat):
        flat[0] = group[0].first()
    return TableRow(group[0].line, flat, lines)
