"""Hold what a whole column says about how to read each of its cells."""

import re
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from reports.formats.findings import quote
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import Field

from . import counts
from .dates import DateRules, Dates
from .layout import Question
from .table import Table, TableRow
from .words import WordMap, list_answers

_MAX_QUESTIONS = 20
_MAX_WORD = 200
_DECIMAL_POINT = re.compile(r"\d+\.(?:\d\d?|\d{4,})")


class CellColumn:
    """Gives one column's cells with the layout's words applied, and asks about other words."""

    def __init__(self, table: Table, index: int, target: str, rules: DateRules) -> None:
        self.heading = table.headings[index]
        self.label = quote(self.heading)
        self._table = table
        self._index = index
        self._rules = rules
        self._is_end = target.rpartition(":")[2] in ("until", "period_start", "period_end")
        self._words = WordMap(words) if (words := table.layout.words.get(target)) else None
        self._asked: set[str] = set()

    def get_text(self, row: TableRow) -> str:
        cell = row.cells[self._index]
        return self._words.replace(cell) if self._words else cell

    @cached_property
    def dates(self) -> Dates:
        cells = map(self.get_text, self._table.rows)
        return Dates(cells, rules=self._rules, are_ends=self._is_end)

    @cached_property
    def numbers(self) -> set[float]:
        """The plain numbers in the column, which tell fractions from counts and percentages."""
        found = set()
        for cell in set(map(self.get_text, self._table.rows)):
            with suppress(ValueError):
                if (number := counts.number(cell)) is not None and number >= 0:
                    found.add(number)
        return found

    @cached_property
    def largest(self) -> float:
        return max(self.numbers, default=0)

    @cached_property
    def has_decimals(self) -> bool:
        return any(number % 1 for number in self.numbers)

    @cached_property
    def has_decimal_points(self) -> bool:
        """Whether a cell such as 98.7 shows that the point in 120.429 does not mark thousands."""
        return any(_DECIMAL_POINT.fullmatch(self.get_text(row)) for row in self._table.rows)

    def ask_about(self, word: str, field: Field) -> None:
        """Ask once what an unrecognized word means."""
        key = word.casefold()
        if key in self._asked or len(self._asked) >= _MAX_QUESTIONS or len(word) > _MAX_WORD:
            return
        self._asked.add(key)
        question = Question(
            kind="word",
            text=_("What does %(word)s mean under %(label)s?")
            % {"word": quote(word), "label": self.label},
            heading=self.heading,
            word=word,
            suggestions=list_answers(field),
        )
        self._table.questions.append(question)


class Cell(NamedTuple):
    text: str
    column: CellColumn
    line: int
    """This is the file's own line, which in a reshaped row differs from cell to cell."""

    @property
    def label(self) -> str:
        return self.column.label
