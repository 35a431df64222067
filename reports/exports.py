"""Export the board's status as a document in any format."""

from datetime import datetime
from functools import cache
from textwrap import shorten

import msgspec
from django.conf import settings
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.site_settings import get_site_settings

from .barred_beds import close_barred_beds, set_barred_beds_aside
from .formats.emptiness import describe_emptiness, mark_empty
from .formats.have.confidentiality import apply_site_marking
from .formats.marks import exercise
from .formats.report import Description, FacilityReport, Finding, WrittenDocument
from .formats.times import in_zone
from .formats.writers import WRITERS as FORMATS
from .status import FacilityStatus, Snapshot
from .status.readings import FacilityReadings
from .status.rules import is_bad_news, is_service

__all__ = ["FORMATS", "download", "exercise_mark", "export", "write_reports"]

_HEADER_LENGTH = 2000  # Proxies refuse an answer whose headers pass 4 KB.
_READ_BACK_WHOLE = frozenset({"csv", "xlsx", "geojson"})
_FHIR_FORMATS = frozenset({"fhir", "safr"})
_FACTS = {*Description.__struct_fields__} & {*FacilityStatus.__struct_fields__}


def export(snapshot: Snapshot, format: str, now: datetime) -> WrittenDocument:
    """Return the snapshot as a document. On an exercise site, every report in it is marked."""
    if format == "json":
        return _warn_if_empty(WrittenDocument(_encode_json(snapshot)), len(snapshot.facilities))
    reports = [_build_report(status) for status in snapshot.facilities]
    if format.startswith("have"):
        for report, status in zip(reports, snapshot.facilities, strict=True):
            if report.stale:
                report.stale = _choose_keys_to_omit(FacilityReadings.of(status, now))
    return write_reports(reports, format, now)


def write_reports(reports: list[FacilityReport], format: str, now: datetime) -> WrittenDocument:
    """Return the reports as a document. Only native JSON gives barred beds as they were sent."""
    findings: list[Finding] = []
    if format in _READ_BACK_WHOLE:
        reports = [set_barred_beds_aside(report, now) for report in reports]
    elif format != "json":
        reports = [close_barred_beds(report, now) for report in reports]
    if format == "nhsn":  # It has dates without times, which depend on the zone.
        now = now.astimezone(get_site_settings().zone)
    if format in _FHIR_FORMATS:
        reports, findings = _place_in_site_zone(reports)
    if format.endswith("-de"):
        reports = apply_site_marking(reports, get_site_settings().confidentiality)
    written = FORMATS[format].write(reports, now)
    written.findings += findings
    if format != "json":
        written = _warn_of_envelope_times(written, reports)
    return _warn_if_empty(written, len(reports))


def exercise_mark() -> dict[str, bool]:
    """Return the member that marks a JSON object from an exercise site; none on a live site."""
    return {exercise.MEMBER: True} if settings.EXERCISE else {}


def download(written: WrittenDocument, format: str) -> HttpResponse:
    """Return a document as an HTTP response, with headers for what it does not carry."""
    status = 200 if written.data else 204  # HAVE has no valid document without a facility.
    response = HttpResponse(written.data, FORMATS[format].content_type, status=status)
    if written.findings:
        text = " ".join(finding.message for finding in written.findings)
        response["Haveboard-Not-Carried"] = _format_header(text)
    if emptiness := describe_emptiness(written):
        response["Haveboard-Empty"] = _format_header(emptiness)
    return response


def _format_header(text: str) -> str:
    return shorten(text.encode("ascii", "backslashreplace").decode(), _HEADER_LENGTH)


def _place_in_site_zone(
    reports: list[FacilityReport],
) -> tuple[list[FacilityReport], list[Finding]]:
    """Return the reports with a zone on every time, and a warning if the site's was assumed."""
    zone = get_site_settings().zone
    placed = [in_zone(report, zone) for report in reports]
    if all(new is old for new, old in zip(placed, reports, strict=True)):
        return reports, []
    message = _(
        "FHIR needs a time zone, so times that have none were read as %(zone)s. "
        "If that is wrong, set HAVEBOARD_TIME_ZONE or add the zone to the file."
    ) % {"zone": zone}
    return placed, [Finding(level="warning", code="assumed-zone", message=message)]


def _warn_of_envelope_times(
    written: WrittenDocument, reports: list[FacilityReport]
) -> WrittenDocument:
    """Return the document, with a warning if it gives an envelope's time as a report's own.

    The time stays, since a receiver would take a report without one for new.
    """
    count = sum(report.time_basis == "envelope" for report in reports)
    if not count:
        return written
    message = ngettext(
        "%(count)s report has no time of its own, so it is dated when its file was made or sent. "
        "Its readings may be older. Haveboard JSON keeps the difference.",
        "%(count)s reports have no time of their own, so they are dated when their file was made "
        "or sent. Their readings may be older. Haveboard JSON keeps the difference.",
        count,
    ) % {"count": count}
    warning = Finding(level="warning", code="envelope-time", message=message)
    return WrittenDocument(written.data, [warning, *written.findings])


def _warn_if_empty(written: WrittenDocument, facility_count: int) -> WrittenDocument:
    """Return the document, with a warning if it has no facility and its writer gave none."""
    if facility_count or describe_emptiness(written):
        return written
    return mark_empty(written, _("The export is empty: there is no facility to write."))


def _encode_json(snapshot: Snapshot) -> bytes:
    if not (mark := exercise_mark()):
        return snapshot.to_json()
    facilities = [mark | msgspec.structs.asdict(status) for status in snapshot.facilities]
    return msgspec.json.encode({"facilities": facilities})


def _choose_keys_to_omit(facility: FacilityReadings) -> frozenset[str]:
    """Return the readings to leave out of HAVE, which has one time for a facility.

    They are the stale ones, but for those that bar the facility or its ED: without them the fresh
    ones would pass for good news. A service that only an omitted reading bars is omitted too,
    since to keep that reading would make the whole facility as old as it is.
    """
    facility, omitted = facility.ignoring_suspension(), facility.stale_keys
    if not omitted.issuperset(facility.values):
        ed_barriers = [] if facility.ed().status == "not_applicable" else facility.ed_barriers()
        omitted -= {barrier.key for barrier in (*facility.barriers(), *ed_barriers)}
    return omitted | {
        key
        for key in filter(is_service, facility.values.keys() - omitted)
        if (barrier := facility.service(key).barrier) and barrier.key in omitted
        if not is_bad_news(key, facility.get(key))
    }


def _build_report(status: FacilityStatus) -> FacilityReport:
    facts = {name: getattr(status, name) for name in _FACTS}
    facts |= {"parent": status.parent or "", "details": msgspec.json.decode(status.details)}
    if status.position_is_approximate:  # Only native JSON can say so; the address still goes.
        facts |= {"lat": None, "lon": None}
    readings, parse = status.read_readings(), cache(datetime.fromisoformat)
    times = {key: parse(value.pop("at")) for key, value in readings.items()}
    times |= {key: parse(at) for key, at in status.withdrawn.items()}
    return FacilityReport(
        facility=Description(**facts),
        reported_at=parse(status.reported_at) if status.reported_at else None,
        readings={**readings, **dict.fromkeys(status.withdrawn)},
        times=times,
        stale=frozenset(status.stale_keys),
        exercise=settings.EXERCISE,
    )
