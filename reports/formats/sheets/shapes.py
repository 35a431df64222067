"""Guess a table's shape where its layout is silent, and reduce it to a row for each facility."""

from msgspec.structs import replace

from reports.formats.findings import Findings, quote
from reports.formats.translation import gettext as _

from . import labels
from .facility_columns import flatten_facility_columns, has_facility_columns
from .layout import Layout
from .measure_rows import flatten_measure_rows, guess_measure_columns
from .table import Table


def drop_hidden_rows(table: Table, findings: Findings) -> None:
    """Leave out the rows that the author hid or filtered away, and name each."""
    if not table.hidden_lines:
        return
    index = labels.find_name_index(table)
    for row in table.rows:
        if row.line in table.hidden_lines:
            name = quote(row.cells[index] or row.first())
            message = _(
                "the row %(name)s is hidden, and was left out; unhide it to have it read."
            ) % {"name": name}
            findings.add("warning", "hidden-row", message, row.line)
    table.rows = [row for row in table.rows if row.line not in table.hidden_lines]


def guess_shape(table: Table) -> Layout:
    """Return the table's layout with `shape` and `measure_columns` filled in."""
    layout = table.layout
    if layout.shape in ("facility_rows", "facility_columns"):
        return layout
    if not (layout.shape or layout.measure_columns) and has_facility_columns(table):
        return replace(layout, shape="facility_columns")
    if measures := layout.measure_columns or guess_measure_columns(table):
        return replace(layout, shape="measure_rows", measure_columns=measures)
    return replace(layout, shape=layout.shape or "facility_rows")


def apply_shape(table: Table, findings: Findings) -> Table:
    """Return the table with a row for each facility, taking its layout's word for its shape."""
    if table.layout.shape == "measure_rows":
        return flatten_measure_rows(table, findings)
    if table.layout.shape == "facility_columns":
        return flatten_facility_columns(table)
    return table
