"""Keep what a roster says a facility has from being stored as the facility's present status."""

from datetime import UTC

from django.utils.translation import gettext as _

from reports.formats.report import Contents, FacilityReport, Value
from reports.formats.times import in_zone
from reports.formats.vocabulary import name_for
from reports.models import Source

from .receipt import Receipt
from .roster import find_admin_reach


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
    """Return whether the rows say where facilities are or whom to call, and give no status.

    A date with no time of day may be when a list of addresses was last revised.
    """
    facilities = [report.facility for report in reports]
    has_addresses = any(facility.address for facility in facilities)
    if not (has_addresses or any(each.contacts or each.region_name for each in facilities)):
        return False
    return all(
        not report.times
        and (
            not report.reported_at or (has_addresses and in_zone(report, UTC).time_basis == "date")
        )
        and all(_is_descriptive(key, value) for key, value in report.readings.items())
        for report in reports
    )


def _is_descriptive(key: str, value: Value | None) -> bool:
    """Return whether a reading may only say what a facility has."""
    fields = set(value or ())
    if key.startswith("service.") or key == "operation.decon":
        return fields <= {"ok"}
    return key == "remarks" or fields == {"baseline"}
