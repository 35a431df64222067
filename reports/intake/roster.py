"""Apply what only an admin's list may: regions, contacts, and corrections of facts.

A list is a document with no statuses. A file of statuses may have the same columns, but its
regions are an agency's and its contact is whoever was on shift, so they wait to be asked for.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Role
from facilities.access import Reach, reach_of
from facilities.models import Contact, Region
from reports.formats import report as formats
from reports.formats.findings import quote
from reports.formats.report import FacilityReport, Finding, Level
from reports.models import RegistryChange, Source, bulk

from .corrections import Correction, describe_correction, find_differences, same_phone, same_words
from .doubts import Unmatched
from .listed_regions import REGION_FIELDS, ListedRegions, RegionError
from .receipt import Receipt
from .registry import RegisteredFacility, Registry, RegistryEdit

_MAX_NOTES = 200
_CONTACT_FIELDS = formats.Contact.__struct_fields__


class Roster:
    """Collects a document's regions, contacts and corrections in memory, until `save`."""

    def __init__(self, registry: Registry, reports: list[FacilityReport], *, update: bool) -> None:
        self._registry, self._reports, self._source = registry, reports, registry.source
        self._update = update
        self._may_set_facts = update or is_list(reports)
        self.corrections: dict[RegisteredFacility, list[Correction]] = {}
        """These were made if an update was asked for, and otherwise only found."""
        self.can_update = False
        """This is true if asking for an update makes a difference."""
        self._first_reports: dict[RegisteredFacility, FacilityReport] = {}
        self._placed: dict[RegisteredFacility, Region] = {}
        self._listed_contacts: defaultdict[RegisteredFacility, list[formats.Contact]] = defaultdict(
            list
        )
        self._new_contacts: list[tuple[RegisteredFacility, dict[str, str]]] = []
        self._changed_contacts: list[tuple[Contact, dict[str, str]]] = []
        self._findings: dict[str, Finding] = {}

    def apply(self, outcomes: Sequence[RegisteredFacility | Unmatched], receipt: Receipt) -> None:
        """Take each matched report's facts, and say on the receipt what differs."""
        for report, registered in zip(self._reports, outcomes, strict=True):
            if isinstance(registered, RegisteredFacility):
                self._first_reports.setdefault(registered, report)
                if report.facility.contacts:
                    self._listed_contacts[registered] += report.facility.contacts
        for registered, report in self._first_reports.items():
            if self._may_set_facts and self._source.kind != Source.Kind.FEED:
                self._correct_facts(registered, report)
            if name := report.facility.region_name:
                self._place_in_region(registered, name)
            if registered in self._listed_contacts:
                self._apply_contacts(registered)
        self._add_findings_to(receipt)

    def save(self, sequence: int) -> list[RegistryEdit]:
        """Write the regions, the registry's changes and the contacts, and return a record."""
        kind, edits = RegistryChange.Kind, []
        if self._placed:
            self._regions.save()
            for region in self._regions.created:
                row = {name: getattr(region, name) for name in ("id", *REGION_FIELDS)}
                edits.append(RegistryEdit(None, kind.REGION, after=row))
        for registered, region in self._placed.items():
            registered.facility.region_id = region.pk
        edits += self._registry.save(sequence)
        rows = [
            (registered.facility.pk, *fields.values()) for registered, fields in self._new_contacts
        ]
        bulk.insert(Contact, ("facility_id", *_CONTACT_FIELDS), rows)
        for registered, fields in self._new_contacts:
            edits.append(RegistryEdit(registered.facility.pk, kind.CONTACT, after=fields))
        bulk.update([contact for contact, _before in self._changed_contacts], _CONTACT_FIELDS)
        for contact, before in self._changed_contacts:
            edits.append(RegistryEdit(contact.facility_id, kind.CONTACT, before, _to_row(contact)))
        return edits

    @cached_property
    def _reach(self) -> Reach:
        return find_admin_reach(self._source)

    @cached_property
    def _regions(self) -> ListedRegions:
        return ListedRegions(self._reach, *self._source.home_for_new())

    @cached_property
    def _stored_contacts(self) -> dict[int, list[Contact]]:
        found = defaultdict(list)
        for batch in bulk.batches(filter(None, (one.facility.pk for one in self._listed_contacts))):
            for contact in Contact.objects.filter(facility__in=batch):
                found[contact.facility_id].append(contact)
        return found

    def _propose(self, registered: RegisteredFacility, correction: Correction) -> bool:
        """Record a correction, and return whether it is to be made."""
        if not self._reach.covers(registered.facility):
            message = _("Only an admin of a facility can change its facts, so they were kept.")
            self._add_finding("warning", "facts-not-allowed", message)
            return False
        self.can_update = True
        self.corrections.setdefault(registered, []).append(correction)
        registered.changed |= self._update
        return self._update

    def _correct_facts(self, registered: RegisteredFacility, report: FacilityReport) -> None:
        if registered.facility.pk is None:
            return
        for correction, fields in find_differences(registered.facility, report.facility):
            if self._propose(registered, correction):
                self._registry.overwrite(registered, fields)

    def _check_may_set(self, what: str, *, is_allowed: bool) -> bool:
        """Return whether the document's regions or contacts count, and if not, say why."""
        if not is_allowed:
            message = _("The file's %(what)s were left out, since only an admin may set them.") % {
                "what": what
            }
            self._add_finding("note", "facts-not-allowed", message)
        elif not self._may_set_facts:
            self.can_update = True
            message = _("The file's %(what)s were left out, since it reports statuses.") % {
                "what": what
            }
            self._add_finding("note", "facts-differ", message)
        return is_allowed and self._may_set_facts

    def _place_in_region(self, registered: RegisteredFacility, name: str) -> None:
        facility = registered.facility
        is_allowed = self._reach.covers_region(facility.region_id)
        try:
            region = self._regions.find(name) if is_allowed else None
        except RegionError as error:
            if self._check_may_set(_("regions"), is_allowed=True):
                message = _("The region %(name)s was left out: %(error)s.") % {
                    "name": quote(name),
                    "error": error,
                }
                self._add_finding("warning", "bad-region", message)
            return
        if region and region.pk and region.pk == facility.region_id:
            return
        if not self._check_may_set(_("regions"), is_allowed=is_allowed):
            return
        if facility.pk and facility.region_id:
            old = self._regions.by_pk[facility.region_id]
            if region and region.pk and region.pk in self._list_ancestors(old):
                return  # A list of the larger regions says nothing against a smaller one.
            new_name = region.name if region else name
            if not self._propose(registered, Correction(_("Region"), old.name, new_name)):
                return
        self._placed[registered] = region or self._regions.create(name)
        registered.changed = True

    def _list_ancestors(self, region: Region) -> set[int]:
        found: set[int] = set()
        while region.parent_id and region.parent_id not in found:
            found.add(region.parent_id)
            region = self._regions.by_pk[region.parent_id]
        return found

    def _apply_contacts(self, registered: RegisteredFacility) -> None:
        is_allowed = self._reach.covers(registered.facility)
        if not self._check_may_set(_("contacts"), is_allowed=is_allowed):
            return
        stored = self._stored_contacts.get(registered.facility.pk, [])
        for listed, contact in _pair_contacts(self._listed_contacts[registered], stored):
            if contact:
                self._correct_contact(registered, contact, listed)
            else:
                name = listed.name or listed.role or listed.email or listed.phone
                self._new_contacts.append((registered, _to_row(listed) | {"name": name}))
                registered.changed = True

    def _correct_contact(
        self, registered: RegisteredFacility, contact: Contact, listed: formats.Contact
    ) -> None:
        before = _to_row(contact)
        for name, new in _to_row(listed).items():
            old = before[name]
            if not new or old.casefold() == new.casefold():
                continue
            if old and name == "phone" and same_phone(old, new):
                continue
            correction = describe_correction(contact, name, new)
            label = _("%(label)s of the contact %(name)s") % {
                "label": correction.label,
                "name": before["name"],
            }
            if not old or self._propose(registered, correction._replace(label=label)):
                setattr(contact, name, new)
                registered.changed = True
        if _to_row(contact) != before:
            self._changed_contacts.append((contact, before))

    def _add_finding(self, level: Level, code: str, message: str) -> None:
        self._findings.setdefault(message, Finding(level=level, code=code, message=message))

    def _add_findings_to(self, receipt: Receipt) -> None:
        if self._placed and (created := self._regions.created):
            names = ", ".join(region.name for region in created[:20])
            if len(created) > 20:
                names += _(" and %(count)s more") % {"count": f"{len(created) - 20:,}"}
            self._add_finding(
                "note", "new-regions", _("New regions: %(names)s.") % {"names": names}
            )
        count = len(self.corrections)
        facilities = ngettext("%(count)s facility", "%(count)s facilities", count)
        facilities %= {"count": f"{count:,}"}
        if count and not self._update:
            message = _(
                "The list has different details for %(facilities)s. The old values stay."
            ) % {"facilities": facilities}
            self._add_finding("warning", "facts-differ", message)
        if count > _MAX_NOTES:
            message = _(
                "Of %(facilities)s with corrections, only the first %(limit)s are listed."
            ) % {"facilities": facilities, "limit": _MAX_NOTES}
            self._add_finding("note", "many-corrections", message)
        receipt.findings += self._findings.values()
        verb, code = (
            (_("changes"), "fact-changed") if self._update else (_("would change"), "fact-kept")
        )
        for registered, corrections in list(self.corrections.items())[:_MAX_NOTES]:
            changes = "; ".join(
                _('%(label)s %(verb)s from "%(old)s" to "%(new)s"')
                % {"label": label, "verb": verb, "old": old, "new": new}
                for label, old, new in corrections
            )
            receipt.note(self._first_reports[registered], "note", code, f"{changes}.")


def find_admin_reach(source: Source) -> Reach:
    """Return where the sender is an admin. Whoever has the command line is one everywhere."""
    if source.user:
        return reach_of(source.user, Role.ADMIN)
    return Reach(site=source.kind == Source.Kind.COMMAND)


def is_list(reports: Sequence[FacilityReport]) -> bool:
    """Return whether a document describes facilities, and does not report their status.

    With no time, notes or Y and N for a service do not make a list of regions a file of statuses.
    """
    if not any(report.readings for report in reports):
        return True
    has_regions = any(report.facility.region_name for report in reports)
    return has_regions and all(is_descriptive(each) and not each.reported_at for each in reports)


def is_descriptive(report: FacilityReport) -> bool:
    """Return whether a report's readings may only say what its facility has."""

    def describes(key: str, fields: set[str]) -> bool:
        if key.startswith("service.") or key == "operation.decon":
            return fields <= {"ok"}
        return key == "remarks" or fields == {"baseline"}

    readings = report.readings.items()
    return not report.times and all(describes(key, set(value or ())) for key, value in readings)


def _to_row(contact: Contact | formats.Contact) -> dict[str, Any]:
    return {name: getattr(contact, name) for name in _CONTACT_FIELDS}


def _pair_contacts(
    listed: list[formats.Contact], stored: list[Contact]
) -> Iterator[tuple[formats.Contact, Contact | None]]:
    """Yield each listed contact with the stored one that has its address, or else its name."""
    by_email = {contact.email.casefold(): contact for contact in stored if contact.email}
    distinct: dict[object, formats.Contact] = {}
    for one in listed:
        distinct.setdefault(one.email.casefold() or msgspec.structs.astuple(one), one)
    spare = [contact for contact in stored if contact.email.casefold() not in distinct]
    for one in distinct.values():
        contact = by_email.get(one.email.casefold())
        if contact is None:
            name = one.name or one.role or one.phone
            contact = next((c for c in spare if name and same_words(c.name, name)), None)
            spare = [other for other in spare if other is not contact]
        yield one, contact
