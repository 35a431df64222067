"""Decide whether a file's dates put the day or the month first, and say how it was decided."""

import re
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from reports.formats.findings import Findings, quote
from reports.formats.translation import gettext as _

from .dates import DateRules, find_orders
from .layout import DateOrder, Question
from .table import Table

_DATE = re.compile(r"(?<![\d/.-])\d\d?([/.-])\d\d?\1(?:\d{4}|\d\d)(?![\d/.-])")
_SAMPLE_ROWS = 50
_MAX_LENGTH = 1_000
_FIRST = {"mdy": "month", "dmy": "day"}


def find_file_order(tables: Iterable[Table]) -> DateOrder | None:
    """Return the order that a file's dates show, or `None` if they show none or both."""
    dates = {found for table in tables for found in _find_dates(table)}
    orders = find_orders(dates)
    if orders == {"mdy"} and any("." in found for found in dates):
        return None  # Points suggest that the day is first, so each column speaks for itself.
    return orders.pop() if len(orders) == 1 else None


def _find_dates(table: Table) -> Iterator[str]:
    """Yield the numeric dates in a table's name, its title and its columns of dates."""
    for text in (table.name, *(cell for row in table.title for cell in row.cells)):
        yield from (found[0] for found in _DATE.finditer(text[:_MAX_LENGTH]))
    for index in range(len(table.headings)):
        if any(_DATE.match(row.cells[index]) for row in table.rows[:_SAMPLE_ROWS]):
            cells = {row.cells[index] for row in table.rows}
            yield from (found[0] for found in map(_DATE.match, cells) if found)


def report_order(table: Table, rules: DateRules, findings: Findings) -> None:
    """Add a note if the site's order decided a date, or a question if nothing did."""
    if rules.undecided:
        text = _("Does %(undecided)s start with the month or with the day?") % {
            "undecided": quote(rules.undecided)
        }
        table.questions.append(Question(kind="date_order", text=text, suggestions=list(_FIRST)))
    elif rules.assumed and rules.site_order:
        table.layout = replace(table.layout, date_order=rules.site_order)
        text = _(
            "the date %(assumed)s was read with the %(first)s first, as this site writes dates; "
            "a date such as 2026-03-01 leaves no doubt."
        ) % {"assumed": quote(rules.assumed), "first": _FIRST[rules.site_order]}
        findings.add("note", "date-order", text, table.line)
