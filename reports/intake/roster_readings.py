"""Keep what a roster says a facility has from being stored as the facility's present status."""

from datetime import UTC

from django.utils.translation import gettext as _

from reports.formats.report import Contents, FacilityReport
from reports.formats.times import in_zone
from reports.formats.vocabulary import name_for
from reports.models import Source

from .receipt import Receipt
from .roster import find_admin_reach, is_descriptive


def drop_roster_readings(contents: Contents, source: Source, receipt: Receipt) -> None:
    """Remove the readings and dates from an admin's roster, and name what was removed.

    A roster often has notes, totals of beds, or Y and N for a service. Stored as readings, they
    would make a hospital look as if it had reported, and a service that it lacks look down.
    """
    if not (contents.layout and _is_roster(contents.reports) and find_admin_reach(source)):
        return
    keys = dict.fromkeys(key for report in contents.reports for key in report.readings)
    for report in contents.reports:
        report.readings, report.reported_at = {}, None
    if keys:
        message = _(
            "The file was read as a list of facilities, so these were not stored as status: "
            '%(readings)s. To report them, add a column "Updated" with the date and time.'
        ) % {"readings": ", ".join(map(name_for, keys))}
        receipt.add_finding("warning", "roster-readings", message)


def _is_roster(reports: list[FacilityReport]) -> bool:
    """Return whether the rows say whom to call at each facility, and give no status.

    A date with no time of day may be when a list of addresses was last revised.
    """
    if not any(report.facility.contacts for report in reports):
        return False
    has_addresses = any(report.facility.address for report in reports)
    return all(
        (not report.reported_at or (has_addresses and in_zone(report, UTC).time_basis == "date"))
        and is_descriptive(report)
        for report in reports
    )
