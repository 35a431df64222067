"""Build the matrix of facilities by services, with each sub-service rolled into its parent."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from board.offered import is_no_ed
from board.ordering import display_position
from reports import wording
from reports.status.rules import ALIASES, SYNONYMS

from .summaries import FacilitySummary, ReadingSummary

MAX_COLUMNS = 40
_SERVICE_BY_SYNONYM = {
    other: key
    for key, others in SYNONYMS.items()
    if key.startswith("service.") and key not in ALIASES
    for other in others
}


@dataclass
class MatrixCell:
    whole: ReadingSummary
    """This summarizes the service as a whole, which is what the cell shows."""
    parts: list[ReadingSummary] = field(default_factory=list)
    planned: list[ReadingSummary] = field(default_factory=list)

    @cached_property
    def worst(self) -> ReadingSummary | None:
        """Return the part in most trouble, fresh ones first; among equals, the service itself."""
        return max(
            self.parts,
            key=lambda reading: (
                not reading.stale,
                reading.severity,
                reading.tone == "green",
                not reading.never_offered,
            ),
            default=None,
        )

    @cached_property
    def is_available(self) -> bool:
        """Return whether a patient could have the service, or a part of it."""
        return self.whole.readings.offers(self.whole.key)

    @property
    def is_partial(self) -> bool:
        return self.is_available and self.whole.readings.service(self.whole.key).state == "partial"

    @property
    def is_counted(self) -> bool:
        """Return whether the service's current status is known."""
        return self.is_available or (
            bool(self.parts and self.whole.severity) and not self.whole.stale
        )

    @property
    def part_shown(self) -> str:
        """Return the label of the part that decides the service's status, if one does."""
        verdict = self.whole.verdict
        if verdict.why or not verdict.key.startswith(f"{self.whole.key}."):
            return ""
        return wording.label_of(verdict.key, self.whole.readings.get(verdict.key))

    @property
    def is_partly_stale(self) -> bool:
        return len({reading.stale for reading in self.parts}) > 1

    @property
    def details(self) -> list[str]:
        return [
            f"{wording.reading_subject(reading.key, reading.value)}: {reading.text} "
            f"({wording.time_text(reading.at, year=False)})"
            for reading in (*self.parts, *self.planned)
        ]


@dataclass
class MatrixColumn:
    key: str
    label: str
    available: int = 0
    """This many facilities have all of the service, as far as they report."""
    partial: int = 0
    """This many other facilities have a part of the service."""
    fresh: int = 0
    """This many of the facilities that offer the service have a fresh reading of it."""


@dataclass
class MatrixRow:
    summary: FacilitySummary
    cells: dict[str, MatrixCell]

    @property
    def urgency(self) -> tuple[int, int, bool]:
        worst = [reading for cell in self.cells.values() if (reading := cell.worst)]
        troubles = [reading.severity for reading in worst if reading.severity and not reading.stale]
        return max(troubles, default=0), len(troubles), any(not reading.stale for reading in worst)


@dataclass
class ServiceMatrix:
    services: list[MatrixColumn]
    """These are all the services that any facility reports."""
    columns: list[MatrixColumn]
    rows: list[MatrixRow]
    """Facilities with problems come first, and wholly stale ones come last."""


def build_matrix(summaries: list[FacilitySummary], only: str = "") -> ServiceMatrix:
    """Return the matrix for the service whose key is `only`, or for the most reported ones."""
    rows = [MatrixRow(summary, cells) for summary in summaries if (cells := _build_cells(summary))]
    services = _build_columns(rows)
    if only:
        rows = [
            MatrixRow(row.summary, {only: row.cells[only]}) for row in rows if only in row.cells
        ]
        shown = {only}
    else:
        shown = {column.key for column in sorted(services, key=lambda c: -c.fresh)[:MAX_COLUMNS]}
    return ServiceMatrix(
        sorted(services, key=lambda column: column.label.casefold()),
        [column for column in services if column.key in shown],
        sorted(rows, key=lambda row: row.urgency, reverse=True),
    )


def _build_cells(summary: FacilitySummary) -> dict[str, MatrixCell]:
    cells: dict[str, MatrixCell] = {}
    for reading in summary.list_readings("service.", "future."):
        family, code, *_rest = reading.key.split(".")
        key = f"service.{code}"
        cell = cells.setdefault(key, MatrixCell(summary.summarize(key)))
        (cell.parts if family == "service" else cell.planned).append(reading)
    for own_key, key in _SERVICE_BY_SYNONYM.items():
        if (other := summary.get(own_key)) and not is_no_ed(other.value):
            cells.setdefault(key, MatrixCell(summary.summarize(key))).parts.append(other)
    return cells


def _build_columns(rows: list[MatrixRow]) -> list[MatrixColumn]:
    by_key = defaultdict(list)
    for row in rows:
        for key, cell in row.cells.items():
            by_key[key].append(cell)
    return [
        MatrixColumn(
            key,
            _choose_label(key, by_key[key]),
            sum(cell.is_available and not cell.is_partial for cell in by_key[key]),
            sum(cell.is_partial for cell in by_key[key]),
            sum(cell.is_counted for cell in by_key[key]),
        )
        for key in sorted(by_key, key=display_position)
    ]


def _choose_label(key: str, cells: list[MatrixCell]) -> str:
    """Return a column's label. An ad hoc service takes its senders' name, if they agree."""
    names = {
        reading.value.get("name") for cell in cells for reading in cell.parts if reading.key == key
    }
    names.discard(None)
    return wording.label_of(key, {"name": names.pop()} if len(names) == 1 else None)
