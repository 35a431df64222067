"""Read a MeasureReport, a Location, or a Bundle of them."""

from collections.abc import Iterator
from functools import partial

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

from . import codes, safr
from .elements import Element, get_child, get_children, get_string, list_codes
from .locations import BundleEntry, LocationIndex, describe_location
from .measures import read_measures
from .organizations import Reporters

# A server's list of Locations also has each corridor, room, bed, ward and vehicle.
_NOT_FACILITIES = frozenset({"wi", "wa", "lvl", "co", "ro", "bd", "ve", "ca", "rd", "area", "jdn"})


def recognises(document: object) -> bool:
    return isinstance(document, dict) and "resourceType" in document


def read(document: Element, batch: DocumentBuilder) -> str:
    """Add the document's reports to the batch, and return the format's name."""
    entries = list(_iter_entries(BundleEntry(document), batch))
    reports = [entry for entry in entries if entry.type == "MeasureReport"]
    places = [entry for entry in entries if entry.type == "Location"]
    safr_reports = {report for report in reports if safr.recognises(report.resource)}
    known = ("MeasureReport", "Location", *(("Organization", "Device") if safr_reports else ()))
    others = [entry.type for entry in entries if entry.type not in known]
    if others and not (reports or places):
        message = _(
            "it holds a FHIR %(others)s, which gives no capacity; "
            "send a MeasureReport, a Location, or a Bundle of them."
        ) % {"others": quote(others[0])}
        raise UnreadableError("unknown-resource", message)
    for kind in others:
        message = _("the FHIR %(kind)s was left out; only MeasureReport and Location are read.") % {
            "kind": quote(kind)
        }
        batch.findings.add("note", "unknown-resource", message)
    locations = LocationIndex(places)
    reporters = Reporters(entries, safr_reports)
    described: set[BundleEntry | None] = set()

    def read_report(report: BundleEntry, draft: ReportBuilder) -> None:
        location = locations.describe_subject(report, draft)
        if report in safr_reports:
            reporters.describe_facility(report, draft)
        read_measures(report.resource, draft)
        _read_meta(report.resource, draft)
        described.add(location)

    for report in reports:
        batch.read(partial(read_report, report), ReportBuilder())
    for place in places:
        if place not in described:
            batch.read(partial(_read_location, place), ReportBuilder())
    return "safr" if safr_reports else "fhir"


def _iter_entries(entry: BundleEntry, batch: DocumentBuilder) -> Iterator[BundleEntry]:
    if entry.type != "Bundle":
        yield entry
        return
    if any(link.get("relation") == "next" for link in get_children(entry.resource, "link")):
        message = _("this is one page of a search, and the next was not read; raise its _count.")
        batch.findings.add("warning", "more-pages", message)
    for item in get_children(entry.resource, "entry"):
        if resource := get_child(item, "resource"):
            yield from _iter_entries(BundleEntry(resource, get_string(item, "fullUrl")), batch)
        else:
            message = _("the Bundle has an entry with no resource, which was left out.")
            batch.findings.add("warning", "no-resource", message)


def _read_location(entry: BundleEntry, draft: ReportBuilder) -> None:
    describe_location(entry, draft)
    _read_meta(entry.resource, draft)
    is_part = not _NOT_FACILITIES.isdisjoint(list_codes(get_child(entry.resource, "physicalType")))
    if is_part or entry.resource.get("mode") == "kind":
        message = _("this Location is not a site or a building; send only those of facilities.")
        raise UnreadableError("not-a-facility", message)
    if entry.resource.get("status") == "inactive":
        message = _("this Location is no longer in use; send only those of open facilities.")
        raise UnreadableError("not-a-facility", message)


def _read_meta(resource: Element, draft: ReportBuilder) -> None:
    if modifiers := get_children(resource, "modifierExtension"):
        message = _(
            "the extension %(url)s changes its meaning in a way that Haveboard does not know; "
            "send it without."
        ) % {"url": quote(modifiers[0].get("url"))}
        raise UnreadableError("unknown-modifier", message)
    meta = get_child(resource, "meta")
    draft.report.exercise = codes.EXERCISE in get_children(meta, "tag")
    labels = [label.get("code") for label in get_children(meta, "security")]
    if codes.TEST_DATA["code"] in labels and not draft.report.exercise:
        draft.note("test-data")
