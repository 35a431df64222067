"""Build the row that the search results show for each facility."""

from collections.abc import Sequence
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from board.directions import link_directions
from incidents.models import Assignment
from reports import wording
from reports.status.ed_notes import EdNote, describe_specialty_diversions, list_ed_notes
from reports.status.patients import Patient
from reports.status.rules import ED_SERVICE, TRAUMA_SERVICE
from reports.status.verdicts import shown_count

from .search import NearbyFacility, NearestQuery

_USUAL_BEDS = ("beds.adult_icu", "beds.medical_surgical", "beds.icu", "beds.inpatient")
_USUAL_BEDS_FOR_CHILD = ("beds.pediatric_icu", "beds.pediatrics")
_OFFLOAD = "ed.offload.land"


class BedCount(NamedTuple):
    label: str
    available: int
    """The count is 0 for beds that are barred, and negative over capacity."""
    baseline: int | None
    stale: bool


class StatusLabel(NamedTuple):
    text: str
    tone: str


class Offload(NamedTuple):
    minutes: int | None = None
    is_delayed: bool | None = None


class NearestRow(NamedTuple):
    candidate: NearbyFacility
    counts: list[BedCount]
    words: list[StatusLabel]
    notes: list[EdNote]
    as_of: str | None
    directions: str | None
    notify_url: str
    """This is empty unless the user may send the facility an ambulance notice."""


def build_row(
    candidate: NearbyFacility,
    patient: Patient,
    declined: Sequence[Assignment],
    *,
    may_notify: bool = False,
) -> NearestRow:
    facility, asked = candidate.eligibility.facility, candidate.eligibility.bed_keys
    counts = []
    for key in asked or (_USUAL_BEDS_FOR_CHILD if patient.is_child else _USUAL_BEDS):
        value = facility.get(key)
        if (available := shown_count(facility, key)) is not None:
            label = wording.reading_subject(key)
            counts.append(BedCount(label, available, value.get("baseline"), facility.is_stale(key)))
    return NearestRow(
        candidate,
        counts if asked else counts[: 1 if patient.services else 2],
        [*_label_services(candidate), *_label_ed(candidate), *_label_offload(candidate)],
        [*_describe_declines(candidate, declined), *_list_notes(candidate)],
        get_report_time(candidate),
        link_directions(candidate.status),
        _link_notice(candidate, patient) if may_notify else "",
    )


def get_offload(candidate: NearbyFacility) -> Offload:
    """Return what a fresh report says of the time that an ambulance takes to hand over."""
    facility = candidate.eligibility.facility
    value = {} if facility.is_stale(_OFFLOAD) else facility.get(_OFFLOAD)
    is_delayed = value["status"] == "delayed" if "status" in value else None
    return Offload(value.get("minutes"), is_delayed)


def describe_all_barred(closest: NearbyFacility | None, query: NearestQuery) -> str:
    """Return the warning that no suitable facility can take the patient, or "" if one can."""
    if closest is None:
        return ""
    if not closest.trip:
        return _("Every suitable hospital is barred or unconfirmed. Call before you go.")
    text = (
        _("Every suitable hospital within %(limit)s min is barred or unconfirmed.")
        if query.minutes
        else _("Every suitable hospital is barred or unconfirmed.")
    )
    text += " " + _("The closest barred one is %(name)s, %(minutes)d min away: %(reasons)s.")
    return text % {
        "limit": query.minutes,
        "name": closest.status.name,
        "minutes": closest.trip.minutes,
        "reasons": "; ".join(reason.text for reason in closest.eligibility.obstacles),
    }


def get_report_time(candidate: NearbyFacility) -> str | None:
    """Return the time of the oldest reading that the result used, else of the last report."""
    return candidate.eligibility.as_of or candidate.status.reported_at


def describe_unplaced(count: int) -> str:
    note = ngettext(
        "%(count)d facility has no position and is left out.",
        "%(count)d facilities have no position and are left out.",
        count,
    )
    return note % {"count": count} if count else ""


def _describe_declines(candidate: NearbyFacility, declined: Sequence[Assignment]) -> list[EdNote]:
    """Return a note for each of these notices that the facility declined.

    It stays recommended, since the next patient may be one that it can take.
    """
    return [
        EdNote("red", _("Declined %(unit)s") % {"unit": notice.unit}, notice.decline_reason)
        for notice in declined
        if notice.facility.slug == candidate.status.id
    ]


def _list_notes(candidate: NearbyFacility) -> list[EdNote]:
    """Return the notes beside the ED, but for a specialty diversion that is given as a reason."""
    facility = candidate.eligibility.facility
    deciding = {facility.service(key).key for key in candidate.eligibility.services}
    diversions = zip(
        facility.specialty_diversions(), describe_specialty_diversions(facility), strict=True
    )
    given = [note for diversion, note in diversions if diversion.key in deciding]
    return [note for note in list_ed_notes(facility) if note not in given]


def _link_notice(candidate: NearbyFacility, patient: Patient) -> str:
    """Return the address of a notice, filled in with the patient's needs and the drive."""
    needs = [*candidate.eligibility.services, *patient.beds]
    if patient.trauma_level and TRAUMA_SERVICE not in patient.services:
        needs.append(patient.trauma_key)
    query = [("need", key) for key in dict.fromkeys(needs)]
    if patient.age == "child":
        query.append(("age", "child"))
    if candidate.trip:
        query.append(("minutes", str(candidate.trip.minutes)))
    return reverse("ambulance-notify", args=[candidate.status.id], query=query)


def _label_services(candidate: NearbyFacility) -> list[StatusLabel]:
    """Return labels for the services and the trauma level, unless a reason covers them."""
    eligibility, labels = candidate.eligibility, []
    facility, level = eligibility.facility, eligibility.trauma_level
    for key in eligibility.services:
        service = facility.service(key)
        if key != ED_SERVICE and facility.offers(key) and service.state == "available":
            text = wording.label_of(service.key, facility.get(service.key))
            labels.append(StatusLabel(text, "green"))
        level = level or facility.trauma_level("trauma.adult" if key == TRAUMA_SERVICE else key)
    if level and not eligibility.has_caution("designated"):
        labels.append(StatusLabel(_("Level %(level)d") % {"level": level}, ""))
    return labels


def _label_ed(candidate: NearbyFacility) -> list[StatusLabel]:
    ed = candidate.eligibility.facility.ed()
    if ed.barrier or candidate.eligibility.has_caution("no_ed"):
        return []
    if ed.status is None:
        return [StatusLabel(_("ED not reported"), "unknown")]
    if ed.status == "not_applicable":
        return [StatusLabel(_("No ED"), "plain")]
    if ed.status == "normal" and ed.stale:
        return [StatusLabel(_("ED report is stale"), "stale")]
    return [StatusLabel(_("ED open"), "green")] if ed.status == "normal" else []


def _label_offload(candidate: NearbyFacility) -> list[StatusLabel]:
    minutes, is_delayed = get_offload(candidate)
    if minutes is None:
        return [StatusLabel(_("Offload delay"), "yellow")] if is_delayed else []
    text = _("Offload delay %(count)d min") if is_delayed else _("Offload %(count)d min")
    return [StatusLabel(text % {"count": minutes}, "yellow" if is_delayed else "")]
