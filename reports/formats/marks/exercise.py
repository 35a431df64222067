"""Write and read the mark of an exercise report, which is not real.

EDXL-DE, FHIR and Haveboard's own JSON have a place for it, which their readers know.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from reports.formats import values
from reports.formats.findings import Findings
from reports.formats.report import FacilityReport
from reports.formats.sheets.table import Table, normalise
from reports.formats.translation import gettext as _

from .carriers import take_column, take_descriptions, take_from_remarks

SENTENCE = "EXERCISE: this report is not real. [haveboard:exercise]"
"""This is the mark in a comment. It is never translated, since it must be read back."""
HEADING = "Exercise"
CELL = "yes"
MEMBER = "exercise"
"""This is the mark in a JSON object, where its value is `true`."""

# A pretty-printer may break the line at any space.
_SENTENCE = re.compile(r"\s+".join(map(re.escape, SENTENCE.split())))
# One bare "Exercise" in a title may be the label of a box that says no.
_BANNER = re.compile(
    r"\W*+(?:this is (?:an exercise|a drill)\W*+|(?:(?:exercise|drill)\W*+){2,}+)++", re.IGNORECASE
)


def warn_of_mark(
    reports: Sequence[FacilityReport], findings: Findings, standard: str, place: str
) -> None:
    """Warn that only Haveboard knows the mark, if any of the reports needs one."""
    if any(report.exercise for report in reports):
        message = _(
            "%(standard)s has no place for the mark of an exercise, so it is given in %(place)s. "
            "Another system may take these reports for real."
        ) % {"standard": standard, "place": place}
        findings.add("warning", "exercise-mark", message)


def mark(reports: Iterable[FacilityReport]) -> None:
    """Flag the reports as part of an exercise."""
    for report in reports:
        report.exercise = True


def is_in_text(text: str) -> bool:
    """Return whether the text contains the exercise mark."""
    return bool(_SENTENCE.search(text))


def read_remarks(report: FacilityReport) -> None:
    """Move the mark from a report's remarks to the report."""
    if take_from_remarks(report, _SENTENCE):
        report.exercise = True


def take_from_table(table: Table) -> None:
    """Take the mark's column out of a table, and flag the rows that it or a banner marks."""
    has_banner = any(_BANNER.fullmatch(cell) for row in table.title for cell in row.cells)
    columns = [index for index, key in enumerate(table.keys) if key == normalise(HEADING)]
    for position, row in enumerate(table.rows):
        cells = filter(None, (row.cells[index] for index in columns))
        if has_banner or any(map(_is_exercise_value, cells)):
            table.rows[position] = row._replace(is_exercise=True)
    take_column(table, HEADING)


def take_from_json(document: object) -> bool:
    """Take the mark, in any letter case, out of a JSON object, and return whether it had one."""
    if not isinstance(document, dict):
        return False
    marks = [document.pop(name) for name in list(document) if name.strip().lower() == MEMBER]
    return any(map(_is_exercise_value, marks))


def take_from_jsonld(document: object) -> bool:
    """Take the mark out of schema.org records, and return whether any had one."""
    return bool(take_descriptions(document, _SENTENCE))


def _is_exercise_value(raw: object) -> bool:
    """Return whether a value marks an exercise, as any but a blank or a plain no does."""
    with suppress(ValueError):
        return bool(values.flag(raw))
    return str(raw).strip().lower() not in ("n", "actual", "real", "live")
