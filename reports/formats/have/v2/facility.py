"""Read each `facility` of a `HAVE` as one report."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from msgspec import Struct

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError
from reports.formats.have.envelope import Envelope, apply_envelope
from reports.formats.have.fields import NumberFiller, TextFiller, fill_fields
from reports.formats.have.organisation import keep_in_details, read_organisation
from reports.formats.have.position import read_position
from reports.formats.have.readings import add_remark, finish_reading, read_time
from reports.formats.markup import (
    Element,
    attribute,
    child_named,
    element_name,
    element_text,
    line_number,
)
from reports.formats.report import Value
from reports.formats.spelling import squash
from reports.formats.translation import gettext as _
from reports.formats.values import kept_as_sent

from . import working_draft
from .emergency import read_emergency_department, read_trauma_center
from .marks import NO_KIND, WHOLE_EARTH
from .operations import read_operations, read_resources
from .services import read_future_services, read_services
from .types import (
    COMMENT_NAMES,
    PERIOD,
    make_reading_table,
    make_table,
    read_extension,
    read_status,
)

_PartReader = Callable[[Element, ReportBuilder], None]

ACTIVITY = make_reading_table(
    {
        "reportingPeriod": PERIOD,
        "admissions": NumberFiller("admissions"),
        "discharges": NumberFiller("discharges"),
        "deaths": NumberFiller("deaths"),
    }
)
_PERIOD_FIELDS = ("period_start", "period_end")
_ADDRESS = ("address", "city", "state", "postcode", "country", "phone")


class _DocumentContext(Struct):
    """Holds what the document states for all its facilities."""

    envelope: Envelope
    sender: str
    period: Element | None
    language: str


def read(
    root: Element,
    envelope: Envelope,
    batch: DocumentBuilder,
    load: Callable[[Element], Element] = lambda facility: facility,
) -> None:
    """Add a report to the batch for each facility in a HAVE 2.0 document.

    `load` returns a facility with its content, where the root is only an outline.
    """
    notes = ReportBuilder()
    children = _ROOT.match(root, notes)
    period = child_named(root, "reportingPeriod")
    if period is not None:
        working_draft.rename_elements(period)
    batch.take_findings(notes)
    context = _DocumentContext(
        envelope,
        sender=_read_sender(child_named(root, "organizationInformation")) or envelope.sender,
        period=period,
        language=attribute(root, "defaultLanguage"),
    )
    for name, child in children:
        if name == "facility":
            whole = load(child)
            reader = (
                _read_working_draft_facility
                if working_draft.is_working_draft(whole)
                else _read_facility
            )
            batch.read(partial(reader, whole, context), ReportBuilder(line_number(whole)))
        elif name in COMMENT_NAMES:
            batch.add_remark(element_text(child))


def _read_sender(element: Element | None) -> str:
    organisation = ReportBuilder()
    if element is not None:
        with suppress(UnreadableError):  # Its id is only a stand-in for its name.
            read_organisation(element, organisation)
    found = organisation.facility
    return found.name or found.local_id or next((id.value for id in found.identifiers), "")


def _read_working_draft_facility(
    element: Element, context: _DocumentContext, builder: ReportBuilder
) -> None:
    working_draft.convert_facility(element, builder)
    _read_facility(element, context, builder)
    working_draft.add_trauma(builder)
    # One note replaces all those on how the draft departs from the published standard.
    builder.pending[:] = [finding for finding in builder.pending if finding[0] != "note"]
    builder.note("working-draft", line=line_number(element))


def _read_facility(element: Element, context: _DocumentContext, builder: ReportBuilder) -> None:
    line = line_number(element)
    builder.describe("local_id", attribute(element, "ID") or context.envelope.subject, "ID", line)
    builder.describe("parent", attribute(element, "parentID"), "parentID", line)
    builder.describe("sender", context.sender, _("the sender"), line)
    builder.report.exercise = context.envelope.exercise
    _remove_unknown_kind(element)
    children = FACILITY.match(element, builder)
    if len(element) and not children:
        message = _("none of its elements is known; use the names of the published HAVE 2.0.")
        raise UnreadableError("bad-facility", message, line)
    # The name comes first, since what the organisation means depends on it.
    for part, child in sorted(children, key=lambda found: found[0] is not _read_name):
        part(child, builder)
    if not builder.facility.local_id:
        builder.note("missing", element_name(element), "ID", line=line)
    if context.language:
        builder.facility.details["language"] = context.language

    periods = [child_named(element, "reportingPeriod"), context.period]
    bounds = (
        child_named(period, bound)
        for bound in ("toDateTime", "fromDateTime")
        for period in periods
        if period is not None
    )
    updates = (child for part, child in children if part is _defer_last_update)
    builder.report.reported_at = read_time(builder, *updates, *bounds)
    apply_envelope(element, context.envelope, builder)
    activity = builder.readings.get("activity")
    period = next((period for period in periods if period is not None), None)
    if activity and period is not None and activity.keys().isdisjoint(_PERIOD_FIELDS):
        PERIOD(period, activity, builder)


def _remove_unknown_kind(facility: Element) -> None:
    """Remove the kind that a Haveboard wrote only because one is required, and its mark."""
    status, kind = child_named(facility, "status"), child_named(facility, "kind")
    if status is None or kind is None:
        return
    mark = child_named(status, "comments")
    if mark is not None and element_text(mark).startswith(NO_KIND):
        status.remove(mark)
        facility.remove(kind)


def _read_name(element: Element, builder: ReportBuilder) -> None:
    value: Value = {}
    TextFiller("name")(element, value, builder)
    builder.describe("name", value.pop("name", None), element_name(element), line_number(element))
    builder.facility.details.update(value)


def _read_kind(element: Element, builder: ReportBuilder) -> None:
    builder.describe("kind", element_text(element), element_name(element), line_number(element))


def _defer_last_update(element: Element, builder: ReportBuilder) -> None:
    """Do nothing, since `_read_facility` reads this last, together with its fallback times."""


def _defer_period(element: Element, builder: ReportBuilder) -> None:
    """Do nothing, since `_read_facility` reads the period together with the last update."""


def _read_owner(element: Element, builder: ReportBuilder) -> None:
    """Read the organisation, which may be the facility itself or the owner of several."""
    owner = ReportBuilder()
    owner.pending = builder.pending
    read_organisation(element, owner)
    found, facility = owner.facility, builder.facility
    for fact in ("name", "kind", *_ADDRESS):
        setattr(facility, fact, getattr(facility, fact) or getattr(found, fact))
    facility.details.update(found.details)
    add_remark((owner.readings.get("remarks") or {}).get("text"), builder, element)
    ids = [{"scheme": id.scheme, "value": id.value} for id in found.identifiers]
    if found.name and squash(found.name) != squash(facility.name):
        # An owner's id is shared by all its facilities, and would merge them.
        facility.details["organisation"] = found.name
    else:
        facility.identifiers, ids = found.identifiers, []
    if found.local_id:
        ids.append({"value": found.local_id})
    if ids:
        facility.details["organisation_ids"] = ids


def _read_location(element: Element, builder: ReportBuilder) -> None:
    if child_named(element, "wgs84Location", "geoLocationExtended") is None:
        builder.note("missing", element_name(element), "wgs84Location", line=line_number(element))
        read_position(element, builder)
        return
    for part, child in _LOCATION.match(element, builder):
        part(child, builder)


def _read_overall_status(element: Element, builder: ReportBuilder) -> None:
    value: Value = {}
    read_status(element, value, builder)
    finish_reading("facility.status", value, builder, element)


def _read_activity(element: Element, builder: ReportBuilder) -> None:
    value = fill_fields(element, ACTIVITY, {}, builder)
    if value.keys().isdisjoint(("admissions", "discharges", "deaths")):
        value = {name: field for name, field in value.items() if name not in _PERIOD_FIELDS}
    earlier = builder.readings.get("activity") or {}
    if earlier.get("period_end", "") > value.get("period_end", "~"):
        message = _("activity is given for several periods, and the latest stands; give it once.")
        builder.warn("repeated", message, line_number(element))
    else:
        finish_reading("activity", value, builder, element)


def _read_remarks(element: Element, builder: ReportBuilder) -> None:
    value: Value = {}
    TextFiller("text")(element, value, builder)
    add_remark(value.get("text"), builder, element)
    if "translations" in value and (remarks := builder.readings.get("remarks")):
        kept = builder.parse(
            kept_as_sent, value["translations"], "translations", line_number(element)
        )
        remarks.update({"translations": kept} if kept else {})


def _read_facility_extension(element: Element, builder: ReportBuilder) -> None:
    read_extension(element, builder.facility.details, builder)


def _read_known_position(element: Element, builder: ReportBuilder) -> None:
    corners = element.iter("{*}lowerCorner", "{*}upperCorner")
    if tuple(map(element_text, corners)) != WHOLE_EARTH:
        read_position(element, builder)


_LOCATION = make_table(
    {"wgs84Location": _read_known_position, "geoLocationExtended": keep_in_details}
)
_PARTS: dict[str, _PartReader] = {
    "name": _read_name,
    "kind": _read_kind,
    "reportingPeriod": _defer_period,
    "lastUpdate": _defer_last_update,
    "organizationInformation": _read_owner,
    "geoLocation": _read_location,
    "status": _read_overall_status,
    "services": read_services,
    "futureServices": read_future_services,
    "activityInPeriod": _read_activity,
    "operations": read_operations,
    "resourceInformation": partial(read_resources, "resource.general"),
    "staffing": partial(read_resources, "resource.staffing"),
    "emergencyDepartment": read_emergency_department,
    "traumaCenter": read_trauma_center,
    **dict.fromkeys(COMMENT_NAMES, _read_remarks),
    "extension": _read_facility_extension,
}
FACILITY = make_table(_PARTS, "name")
_ROOT = make_table(
    {
        name: name
        for name in ("organizationInformation", "reportingPeriod", "facility", *COMMENT_NAMES)
    },
    "facility",
)
