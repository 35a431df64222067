"""Describe a column by its cells, so that a guess from its heading can be checked."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import filterfalse, islice

from reports.formats.builders import parse_facility_kind
from reports.formats.spelling import squash

from . import counts
from .table import Table
from .words import FLAGS

_SAMPLE_ROWS = 400
_MOST = 0.8
_FACILITY_WORD = re.compile(
    r"\b(?:h[oô]s?pital|medical|general|memorial|regional|cent(?:er|re)|clinic|infirmary)\b",
    re.IGNORECASE,
)
_YES_OR_NO = re.compile(r"y|n|yes|no|true|false|(?:un|not )?available", re.IGNORECASE)
_DIVERSION = re.compile(r"diver[ts]|bypass", re.IGNORECASE)
_TRAUMA_LEVEL = re.compile(r"(?:level|lvl) ?[1-5iv]|(?:iv|v|i{1,3})\b", re.IGNORECASE)
_POSITION = re.compile(r"\d\.\d+[^\d.]{1,8}\d{1,3}\.\d")


class Column:
    """Holds a column's heading, and its cells in the first rows of the table."""

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.heading = table.headings[index]
        self._rows = table.rows

    @cached_property
    def cells(self) -> list[str]:
        """Return the first cells that say something."""
        cells = (row.cells[self.index] for row in self._rows)
        return list(islice(filterfalse(counts.is_unknown, cells), _SAMPLE_ROWS))

    @cached_property
    def numbers(self) -> dict[int, float]:
        """Return the first numbers, by the index of their row. A percent sign is dropped."""
        numbers = {}
        for position, row in enumerate(self._rows[:_SAMPLE_ROWS]):
            with suppress(ValueError):
                number = counts.number(row.cells[self.index].removesuffix("%"))
                if number is not None and number >= 0:
                    numbers[position] = float(number)
        return numbers

    def has_percent_signs(self) -> bool:
        return self._is_mostly(lambda cell: cell.endswith("%"))

    def has_fractions(self) -> bool:
        """Return whether the numbers are shares of one, such as 0.15, and so count nothing."""
        numbers = self.numbers.values()
        is_small = bool(numbers) and sum(n <= 1 for n in numbers) >= _MOST * len(numbers)
        return is_small and any(0 < number < 1 for number in numbers)

    def has_flags(self) -> bool:
        return self._is_mostly(_YES_OR_NO.fullmatch, 0.5)

    def has_service_statuses(self) -> bool:
        """Return whether the cells say if a service works: "Y", "Down" or "On divert"."""
        return self._is_mostly(lambda cell: squash(cell) in FLAGS or _DIVERSION.search(cell), 0.5)

    def has_trauma_levels(self) -> bool:
        """Return whether cells name levels in words or numerals. A bare digit may be a count."""
        return any(map(_TRAUMA_LEVEL.match, self.cells)) and not self.has_flags()

    def has_positions(self) -> bool:
        return self._is_mostly(lambda cell: _POSITION.search(cell[:200]), 0.5)

    def has_facility_words(self) -> bool:
        return self._is_mostly(_FACILITY_WORD.search, 0.5)

    def has_kinds(self) -> bool:
        return any(map(parse_facility_kind, self.cells))

    def could_hold_names(self) -> bool:
        """Return whether there are cells, and they are not numbers, flags or kinds of facility."""
        return self._is_mostly(
            lambda cell: (
                not (cell.isdecimal() or _YES_OR_NO.fullmatch(cell) or parse_facility_kind(cell))
            )
        )

    def _is_mostly(self, test: Callable[[str], object], share: float = _MOST) -> bool:
        return bool(self.cells) and sum(bool(test(c)) for c in self.cells) >= share * len(
            self.cells
        )


def adds_up(free: Column, occupied: Column, total: Column) -> bool:
    """Return whether free and occupied make the total, in most rows that have any beds."""
    return _holds_in_most([abs(f + o - t) < 0.5 for f, o, t in _align(free, occupied, total) if t])


def is_share(share: Column, part: Column, total: Column) -> bool:
    """Return whether a column is the part over the total, as a percentage or a fraction."""
    scale = 100 if share.has_percent_signs() else 1
    rows = _align(share, part, total)
    return _holds_in_most([abs(s / scale - p / t) < 0.01 for s, p, t in rows if t])


def may_be_total(available: Column, occupied: Column, total: Column | None) -> bool:
    """Return whether "available" may count all the beds that are in service, as in the NHS.

    It is then never less than the occupied count, and leaves no room for it in any other total.
    """
    rows = _align(available, occupied)
    if not any(used for _, used in rows) or any(beds < used for beds, used in rows):
        return False
    if not total or not total.numbers:
        return True
    passes = [a + o > t for a, o, t in _align(available, occupied, total) if o]
    return len(passes) > 1 and _holds_in_most(passes)


def _align(first: Column, *others: Column) -> list[tuple[float, ...]]:
    """Return the numbers of each row that has one in all of these columns."""
    return [
        (number, *(other.numbers[row] for other in others))
        for row, number in first.numbers.items()
        if all(row in other.numbers for other in others)
    ]


def _holds_in_most(results: list[bool]) -> bool:
    return bool(results) and sum(results) >= _MOST * len(results)
