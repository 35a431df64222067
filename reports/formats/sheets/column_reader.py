"""Turn each row of a status sheet into a report, as the layout's columns say."""

from collections import defaultdict
from datetime import datetime
from functools import cache, partial

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import Findings, UnreadableError
from reports.formats.limits import MAX_NAME
from reports.formats.report import DESCRIBED
from reports.formats.spelling import one_line
from reports.formats.times import load_zone
from reports.formats.translation import gettext as _

from . import columns, counts, roster_cells
from .cell_column import Cell, CellColumn
from .count_cells import simplify_count
from .date_order import report_order
from .dates import DateRules
from .identifiers import SCHEMES, parse_identifier
from .readings import choose_worst, read_end, read_reading
from .row_times import RowTimes, find_sheet_stamps
from .table import Table, TableRow
from .words import YES_OR_NO

AREAS = ("county", "district")
"""These targets go to a facility's details, and tell apart facilities that share a name."""


class ColumnReader:
    """Reads a table's rows through its layout's columns. It guesses no column."""

    def __init__(self, table: Table, now: datetime) -> None:
        self.table = table
        self.indexes: dict[str, int] = {}
        """This maps each target to the index of the first column that has it."""
        statuses: defaultdict[str, list[int]] = defaultdict(list)
        for index, heading in enumerate(table.headings):
            if (target := table.layout.columns.get(heading, columns.IGNORE)) != columns.IGNORE:
                self.indexes.setdefault(target, index)
                if columns.is_status(target):
                    statuses[target].append(index)
        self.readings = list(filter(columns.is_reading, self.indexes))
        self._now = now.astimezone(load_zone(table.layout.zone)) if table.layout.zone else now
        self._rules = DateRules(self._now.date(), table.layout.date_order, table.site_date_order)
        self._columns = {
            target: CellColumn(table, index, target, self._rules)
            for target, index in self.indexes.items()
        }
        self._shared_statuses = {
            target: {index: CellColumn(table, index, target, self._rules) for index in indexes}
            for target, indexes in statuses.items()
            if len(indexes) > 1
        }
        self._licensed = [t for t in self.indexes if t.partition(":")[0] == columns.LICENSED_BEDS]
        self._roster = [target for target in roster_cells.TARGETS if target in self.indexes]
        self._holds_beds_back = cache(self._has_fewer_free_than_unoccupied)

    def find_times(self, spare: list[int], footnotes: list[TableRow]) -> RowTimes:
        """Find where the rows' times are. Call it once the table holds only facilities' rows.

        `spare` has the indexes of the columns that the layout leaves open.
        """
        sheet_stamps = find_sheet_stamps(self.table, footnotes, self._rules)
        spare = spare if self.readings else []
        return RowTimes(self.table, self.indexes, spare, sheet_stamps, self._rules, self._now)

    def report_times(self, times: RowTimes, findings: Findings) -> None:
        """Say what was assumed or left open about the times. Call it once the rows are read."""
        report_order(self.table, self._rules, findings)
        times.report_empty_column(findings)
        times.report_rival_columns(findings)

    def get_cell(self, row: TableRow, target: str) -> str:
        return self._columns[target].get_text(row) if target in self.indexes else ""

    def read_row(self, times: RowTimes, row: TableRow, draft: ReportBuilder) -> None:
        """Fill the draft with a row's facility, readings and time."""
        self._describe_facility(row, draft)
        readings: defaultdict[str, dict[str, Cell]] = defaultdict(dict)
        for target in self.readings:
            if found := self._list_cells(row, target):
                key, _separator, name = target.partition(":")
                readings[key][name] = choose_worst(draft, target, found)
        for key, cells in readings.items():
            if "occupied" in cells and "available" not in cells and self._holds_beds_back(key):
                message = _(
                    "%(heading)s is empty, and in this sheet not every unoccupied bed is free, so "
                    "the free count is unknown; fill it in."
                ) % {"heading": self._quote_heading(f"{key}:available")}
                draft.warn("no-free-count", message, cells.pop("occupied").line)
            if cells:
                read_reading(draft, key, cells)
        if text := self.get_cell(row, "until"):
            read_end(draft, self._build_cell(row, "until", text))
        times.set_report_time(row, draft)

    def _has_fewer_free_than_unoccupied(self, key: str) -> bool:
        """Return whether any row gives fewer free beds than its total less its occupied ones."""
        targets = [f"{key}:{name}" for name in ("available", "occupied", "baseline")]
        for row in self.table.rows:
            cells = [self.get_cell(row, target) for target in targets]
            if all(cell.isdecimal() and len(cell) < 9 for cell in cells):
                free, occupied, total = map(int, cells)
                if free < total - occupied:
                    return True
        return False

    def _list_cells(self, row: TableRow, target: str) -> list[Cell]:
        """Return a row's filled cells for a target. Only a status can have more than one."""
        sources = self._shared_statuses.get(target) or {self.indexes[target]: self._columns[target]}
        return [
            Cell(text, column, row.get_line(index))
            for index, column in sources.items()
            if (text := column.get_text(row))
        ]

    def _build_cell(self, row: TableRow, target: str, text: str) -> Cell:
        return Cell(text, self._columns[target], row.get_line(self.indexes[target]))

    def _describe_facility(self, row: TableRow, draft: ReportBuilder) -> None:
        for name in DESCRIBED:
            if not values.is_unknown(text := self.get_cell(row, name)):
                draft.describe(name, text, self._quote_heading(name), row.line)
        for identifier in filter(str.strip, self.get_cell(row, "identifiers").split("\n")):
            scheme, _separator, value = identifier.partition(": ")
            draft.identify(scheme, value, self._quote_heading("identifiers"), row.line)
        for scheme in SCHEMES:
            if text := self.get_cell(row, scheme):
                label = self._quote_heading(scheme)
                if value := draft.parse(partial(parse_identifier, scheme), text, label, row.line):
                    draft.identify(scheme, value, label, row.line)
        facility = draft.facility
        for area in AREAS:
            text = one_line(self.get_cell(row, area))
            if not (counts.is_unknown(text) or values.is_error_cell(text)):
                facility.details[area] = draft.truncate(
                    text, MAX_NAME, self._quote_heading(area), row.line
                )
        if not (facility.name or facility.id or facility.local_id or facility.identifiers):
            raise UnreadableError("no-facility", _("the row names no facility; name it."), row.line)
        self._read_position(row, draft)
        self._read_licensed_beds(row, draft)
        if filled := {t: text for t in self._roster if (text := self.get_cell(row, t))}:
            cells = {target: self._build_cell(row, target, text) for target, text in filled.items()}
            roster_cells.read_roster_cells(draft, cells)
        draft.report.exercise = self._read_flag(row, "exercise", draft)
        facility.closed = self._read_flag(row, "closed", draft)

    def _read_position(self, row: TableRow, draft: ReportBuilder) -> None:
        lat, lon = (counts.degrees(self.get_cell(row, name)) for name in ("lat", "lon"))
        if not (lat and lon) and (text := self.get_cell(row, "position")):
            label = self._quote_heading("position")
            lat, lon = draft.parse(counts.split_position, text, label, row.line) or (lat, lon)
        draft.locate(lat, lon, _("the position"), row.line)

    def _read_licensed_beds(self, row: TableRow, draft: ReportBuilder) -> None:
        details = draft.facility.details
        for target in self._licensed:
            cell, _ = simplify_count(
                draft, target, self._build_cell(row, target, self.get_cell(row, target))
            )
            if (beds := draft.parse(counts.count, cell.text, cell.label, cell.line)) is None:
                continue
            if key := target.partition(":")[2]:
                details.setdefault(columns.LICENSED_BEDS, {})[key] = beds
            else:
                details["beds"] = beds

    def _read_flag(self, row: TableRow, target: str, draft: ReportBuilder) -> bool:
        text = self.get_cell(row, target)
        text = YES_OR_NO.get(text.lower(), text)
        return bool(text and draft.parse(values.flag, text, self._quote_heading(target), row.line))

    def _quote_heading(self, target: str) -> str:
        return self._columns[target].label
