"""Decide whether the Organization that sends a SAFR report is the facility itself."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from reports.formats.builders import ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.spelling import squash
from reports.formats.translation import gettext as _

from .elements import get_child, get_string
from .locations import BundleEntry, describe_location

_FILLERS = frozenset({"the", "facility", "main", "campus", "location", "building", "site", "inc"})


class Reporters:
    """Looks up a Bundle's Organizations, and knows which facilities each of them reports on.

    SAFR puts the NHSN id on the sender, which may be a hospital, a health system or a state.
    """

    def __init__(self, entries: Iterable[BundleEntry], reports: Iterable[BundleEntry]) -> None:
        self._organizations: dict[str, BundleEntry] = {}
        self._subjects: defaultdict[str, set[str]] = defaultdict(set)
        for entry in entries:
            if entry.type == "Organization":
                relative = f"Organization/{entry.resource.get('id')}"
                self._organizations |= dict.fromkeys(filter(None, (entry.url, relative)), entry)
        for report in reports:
            with suppress(UnreadableError):  # It is refused when it is read.
                self._subjects[_get_target(report, "reporter")].add(_get_target(report, "subject"))

    def describe_facility(self, report: BundleEntry, draft: ReportBuilder) -> None:
        """Add the reporter's name and identifiers to the draft, if it is the report's subject."""
        facility = draft.facility
        reporter, subject = _get_target(report, "reporter"), _get_target(report, "subject")
        if itself := self._organizations.get(subject):
            describe_location(_as_location(itself), draft)
            return
        organization = self._organizations.get(reporter)
        if not organization or len(self._subjects[reporter]) > 1:
            return
        name = get_string(organization.resource, "name")
        if not facility.name or _normalise_name(facility.name) == _normalise_name(name):
            describe_location(_as_location(organization), draft)
        elif not (facility.identifiers or facility.id):
            message = _(
                "its sender, %(name)s, has another name, so the sender's NHSN id was not taken for "
                "the facility's; give the Location an identifier of its own."
            ) % {"name": quote(name)}
            draft.warn("other-reporter", message)


def _normalise_name(name: str) -> str:
    """Return a name without the words that only tell a hospital's site from the hospital."""
    return "".join(word for word in map(squash, name.split()) if word not in _FILLERS)


def _get_target(report: BundleEntry, name: str) -> str:
    """Return text that tells one reference from another, even if it has only a name or an id."""
    reference = get_child(report.resource, name)
    return get_string(reference, "reference") or (str(reference) if reference else "")


def _as_location(organization: BundleEntry) -> BundleEntry:
    """Return the members that an Organization shares with a Location."""
    members = ("name", "identifier", "address", "telecom")
    return BundleEntry({name: organization.resource.get(name) for name in members})
