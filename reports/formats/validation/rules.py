"""Check the rules that the specifications state in prose, and that their schemas do not."""

from collections.abc import Iterator

from reports.formats.findings import quote
from reports.formats.have.v2 import LONGEST_TEXT, WGS84
from reports.formats.have.v2.codes import SERVICE_CODES
from reports.formats.markup import (
    Element,
    attribute,
    child_named,
    children_named,
    element_name,
    element_text,
    line_number,
)
from reports.formats.report import Finding
from reports.formats.translation import gettext as _

from .faults import find_closest_name, make_finding, suggest

_FREE_TEXT = ("name", "defaultText", "alternateText", "statusDescription", "reason")


def _find_all(root: Element, *names: str) -> Iterator[Element]:
    return root.iter(*(f"{{*}}{name}" for name in names))


def check_have1(root: Element) -> Iterator[Finding]:
    """Yield the findings for the prose rules of HAVE 1.0.

    What the official schema accepts is at most a warning, unless it identifies no hospital.
    """
    for information in _find_all(root, "OrganizationInformation"):
        names = children_named(information, "OrganisationName")
        if names and not any(
            element_text(name) or attribute(name, "OrganisationID") for name in names
        ):
            message = _("The hospital has neither a name nor an OrganisationID; give one of them.")
            yield make_finding(names[0], "name-or-id", message)
        for name in names:
            if attribute(name, "OrganisationID") and not attribute(name, "OrganisationIDType"):
                message = _("OrganisationID needs an OrganisationIDType, to say who issued it.")
                yield make_finding(name, "id-type", message, "warning")
    for code in _find_all(root, "TriageCode"):
        if _is_missing(code, "TriageCountQuantity", beside="TriageCodeValue"):
            message = _("TriageCodeValue needs a TriageCountQuantity beside it.")
            yield make_finding(code, "triage-count", message, "warning")
    for beds in _find_all(root, "BedCapacity"):
        if _is_missing(beds, "BedType", beside="SubCategoryBedType"):
            message = _("SubCategoryBedType needs the BedType that it is part of before it.")
            yield make_finding(beds, "bed-type", message, "warning")


def check_have2(root: Element) -> Iterator[Finding]:
    """Yield the findings for the prose rules of HAVE 2.0."""
    yield from _check_ids_and_parents(children_named(root, "facility"))
    for service in _find_all(root, "service"):
        yield from _check_service_code(service)
    for location in _find_all(root, "wgs84Location"):
        if (system := location.get("srsName", WGS84)) != WGS84:
            message = _("The srsName of wgs84Location is %(system)s; it must be %(wgs84)s.") % {
                "system": quote(system),
                "wgs84": WGS84,
            }
            yield make_finding(location, "srs-name", message)
        for position in _find_all(location, "pos"):
            if not _is_position(element_text(position)):
                message = _(
                    "pos is %(position)s; expected a latitude and then a longitude, such as 37.54 "
                    "-77.43."
                ) % {"position": quote(element_text(position))}
                yield make_finding(position, "position", message)
    for capacity in _find_all(root, "triageCapacity"):
        for triage in capacity:
            if _is_missing(triage, "count", beside="code"):
                yield make_finding(
                    triage, "triage-count", _("A triage code needs a count beside it.")
                )
            for count in children_named(triage, "count"):
                if not element_text(count).lstrip("+-").isdecimal():
                    message = _("count is %(count)s; expected a whole number.") % {
                        "count": quote(element_text(count))
                    }
                    yield make_finding(count, "bad-value", message)
    for future in _find_all(root, "futureServices"):
        if next(_find_all(future, "reportingPeriod"), None) is None:
            message = _("futureServices needs a reportingPeriod, to say when it applies.")
            yield make_finding(future, "missing-element", message)
    for text in _find_all(root, *_FREE_TEXT):
        if (length := len(text.text or "")) > LONGEST_TEXT:
            message = _("%(text)s has %(length)s characters; the most is %(longest_text)s.") % {
                "text": element_name(text),
                "length": f"{length:,}",
                "longest_text": f"{LONGEST_TEXT:,}",
            }
            yield make_finding(text, "too-long", message)


def _check_service_code(service: Element) -> Iterator[Finding]:
    """Yield a finding for a code that is neither the standard's nor from a list that is named."""
    element = child_named(service, "code")
    if element is None or (code := element_text(element)) in SERVICE_CODES:
        return
    for other in children_named(service, "externalCode"):
        value, code_list = child_named(other, "Value"), child_named(other, "ValueListURI")
        if element_text(code_list) and element_text(value) == code:
            return
    guess = find_closest_name(code, sorted(SERVICE_CODES))
    if guess and guess.lower() == code.lower():
        message = _("code is %(code)s; the standard spells it %(guess)s.") % {
            "code": quote(code),
            "guess": guess,
        }
        yield make_finding(element, "letter-case", message, "warning")
        return
    message = _(
        "The service code %(code)s is not in the standard's list; "
        "use one that is, or repeat it in an externalCode that names its list."
    ) % {"code": quote(code)}
    yield make_finding(element, "service-code", message + suggest(guess))


def _check_ids_and_parents(facilities: list[Element]) -> Iterator[Finding]:
    by_id: dict[str, Element] = {}
    for facility in facilities:
        own = facility.get("ID", "").strip()
        if own and (first := by_id.setdefault(own, facility)) is not facility:
            message = _(
                "The ID %(own)s is already that of the facility on line %(first)s; "
                "give each facility its own."
            ) % {"own": quote(own), "first": line_number(first)}
            yield make_finding(facility, "repeated-id", message)
    for facility in facilities:
        parent = facility.get("parentID", "").strip()
        if parent and parent not in by_id:
            guess = find_closest_name(parent, by_id.keys() - {facility.get("ID")})
            message = _("parentID is %(parent)s, but no facility here has that ID.")
            message %= {"parent": quote(parent)}
            yield make_finding(facility, "unknown-parent", message + suggest(guess))
        elif by_id.get(parent) is facility:
            message = _("parentID is the facility's own ID; name its parent, or leave it out.")
            yield make_finding(facility, "own-parent", message, "warning")


def _is_missing(parent: Element, name: str, *, beside: str) -> bool:
    return child_named(parent, beside) is not None and child_named(parent, name) is None


def _is_position(text: str) -> bool:
    try:
        latitude, longitude, *_ = map(float, text.split())
    except ValueError:
        return False
    return abs(latitude) <= 90 and abs(longitude) <= 180
