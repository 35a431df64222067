"""Leave out the rows of a status sheet that add up other rows."""

from collections.abc import Mapping
from itertools import accumulate
from operator import add, or_, sub

from reports.formats.findings import Findings, quote
from reports.formats.translation import gettext as _

from . import counts, row_names
from .identifiers import SCHEMES
from .table import Table, TableRow, add_total_note

_PLACE_TARGETS = ("address", "postcode", "phone", "lat", "position", "local_id", *SCHEMES)
_COUNT_FIELDS = ("available", "baseline", "occupied")
_COMPARED_COLUMNS = 8

Sums = tuple[int, ...]
"""These are the sums over some rows: how many there are, how many have a place, how many are
named as a facility, and then each count."""
_TALLIES = 3


def drop_totals(table: Table, indexes: Mapping[str, int], findings: Findings) -> None:
    """Leave out each row that is named as a total, or that is surely the sum of others.

    `indexes` gives the column of each target. A row with an id of ours is always a facility.
    """
    places = [indexes[target] for target in _PLACE_TARGETS if target in indexes]
    counted = [i for target, i in indexes.items() if target.partition(":")[2] in _COUNT_FIELDS]
    rows = table.rows
    names = [_get_name(row, indexes) for row in rows]
    placed = [any(_has_digit(row.cells[index]) for index in places) for row in rows]
    named = [
        row_names.is_total(name) or (not has_place and row_names.is_likely_total(name))
        for name, has_place in zip(names, placed, strict=True)
    ]
    verdicts = _compare_sums(rows, names, placed, named, counted[:_COMPARED_COLUMNS])
    table.rows = []
    for index, row in enumerate(rows):
        name = names[index]
        if named[index]:
            add_total_note(findings, name, row.line)
        elif verdicts.get(index):
            message = _(
                "the row %(name)s is the sum of other rows, and was left out as a total; "
                "if it is a facility, give it an id or an address."
            ) % {"name": quote(name)}
            findings.add("warning", "total-row", message, row.line)
        else:
            table.rows.append(row)
            if index in verdicts:
                message = _(
                    "the row %(name)s is the sum of other rows, but was read as a facility; "
                    'if it is a total, add "Total" after its name.'
                ) % {"name": quote(name)}
                findings.add("warning", "possible-total", message, row.line)


def _get_name(row: TableRow, indexes: Mapping[str, int]) -> str:
    if "id" in indexes and row.cells[indexes["id"]]:
        return ""
    return ("name" in indexes and row.cells[indexes["name"]]) or row.first()


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _parse_count(cell: str) -> int:
    plain = counts.plain(cell)
    return int(plain) if plain.isdecimal() and len(plain) < 10 else 0


def _compare_sums(
    rows: list[TableRow],
    names: list[str],
    placed: list[bool],
    named: list[bool],
    counted: list[int],
) -> dict[int, bool]:
    """Return the rows that equal a sum of others, each with whether it is surely a total.

    A row is compared with its block above, its block below, all rows above, and all other rows.
    """
    if not counted or len(rows) < 3:
        return {}
    is_facility = list(map(row_names.is_facility, names))
    suspects = [
        bool(name) and not (placed[i] or named[i] or is_facility[i]) for i, name in enumerate(names)
    ]
    if not any(suspects):
        return {}
    zero: Sums = (0,) * (_TALLIES + len(counted))
    breaks = [named[i] or row.count_filled() == 1 for i, row in enumerate(rows)]
    vectors = [
        zero
        if breaks[i]
        else (1, placed[i], is_facility[i], *(_parse_count(row.cells[c]) for c in counted))
        for i, row in enumerate(rows)
    ]
    to_suspect = _sum_blocks_below(vectors, list(map(or_, breaks, suspects)))
    areas = [
        suspect and row_names.is_area(name) for suspect, name in zip(suspects, names, strict=True)
    ]
    to_area = _sum_blocks_below(vectors, list(map(or_, breaks, areas)))
    *_, everything = accumulate(vectors, _add)
    verdicts, block, above = {}, zero, zero
    for i, own in enumerate(vectors):
        if suspects[i] and not breaks[i]:
            others = tuple(map(sub, everything, own))
            for sums in (block, (to_area if areas[i] else to_suspect)[i], above, others):
                if sums[0] > 1 and sums[_TALLIES:] == own[_TALLIES:]:
                    if (verdict := _judge(names[i], sums)) is not None:
                        verdicts[i] = verdict
                    break
            if verdicts.get(i):
                everything, block = others, zero
                continue
        block, above = zero if breaks[i] else _add(block, own), _add(above, own)
    return verdicts


def _sum_blocks_below(vectors: list[Sums], stops: list[bool]) -> list[Sums]:
    """Return for each row the sums of the rows below it, as far as the next stop."""
    below = []
    block = zero = (0,) * len(vectors[0])
    for vector, is_stop in zip(reversed(vectors), reversed(stops), strict=True):
        below.append(block)
        block = zero if is_stop else _add(block, vector)
    return below[::-1]


def _add(first: Sums, second: Sums) -> Sums:
    return tuple(map(add, first, second))


def _judge(name: str, sums: Sums) -> bool | None:
    """Return whether a row that equals these sums is surely a total, or `None` if it is chance.

    Small counts often add up by chance, so the name or the other rows must say so too.
    """
    rows, placed, facilities, *values = sums
    matches = sum(map(bool, values))
    if row_names.is_area(name) and matches:
        return matches > 1 or rows > 2 or "total" in name.casefold()
    if matches < 2:
        return None
    return placed == rows or (facilities == rows and rows + matches > 4)
