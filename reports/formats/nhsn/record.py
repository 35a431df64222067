"""Read one facility's counts for one day, whichever form they came in."""

from collections.abc import Mapping

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import UnreadableError
from reports.formats.sheets.dates import Dates
from reports.formats.times import format_date_or_time
from reports.formats.translation import gettext as _

from .counts import add_counts
from .rules import COUNTS, DATE, REQUIRED

FACILITY_ID = "orgid"
FACILITY_NAME = "facility"
"""This is our own column, for a facility that has no NHSN id."""
SCHEME = "nhsn"
MONTH_FIRST = Dates((), day_first=False)


def read_record(draft: ReportBuilder, fields: Mapping[str, object], dates: Dates) -> None:
    """Fill the draft from values as sent, by lower-case CDC name."""
    line = draft.report.line
    draft.describe("name", fields.get(FACILITY_NAME), FACILITY_NAME, line)
    if not values.is_unknown(fields.get(FACILITY_ID)):
        draft.identify(SCHEME, fields[FACILITY_ID], _("the facility's NHSN id"), line)
    # A date alone is the start of its day: any later, and the counts might look too fresh.
    at = dates.time(str(fields.get(DATE) or ""), _("the collection date"), line)
    if at is None:
        message = _("it has no collection date; give one such as 03/31/2020.")
        raise UnreadableError("bad-time", message, line)
    draft.report.reported_at = at
    if values.is_unknown(fields.get(REQUIRED)):
        message = _("%(name)s is missing; CDC requires it.") % {"name": COUNTS[REQUIRED].spelling}
        draft.warn("missing", message, line)
    add_counts(draft, {**fields, DATE: format_date_or_time(at)}, line)
    if not draft.readings:
        raise UnreadableError("no-counts", _("it has no count that can be read; give some."), line)
