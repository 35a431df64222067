"""Find what a crew should know about the hospital that it is going to."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from facilities.models import Facility
from reports.status import status_now
from reports.status.commitments import NO_COMMITMENT, Commitment
from reports.status.eligibility import assess_patient
from reports.status.explanations import explain_barrier
from reports.status.patients import Patient

_LOWEST_LEVEL = 5


class Warnings(NamedTuple):
    obstacles: list[str]
    """These are reasons not to take the patient there."""
    cautions: list[str]


def find_warnings(
    facility: Facility,
    needs: Sequence[str],
    now: datetime,
    commitment: Commitment = NO_COMMITMENT,
    *,
    is_child: bool = False,
) -> Warnings:
    """Return what Nearest would say now of the facility, for a patient with these full keys.

    Whether the patient is a child is never stored. So a pediatric diversion is a caution for any
    patient who is not known to be one.
    """
    if facility.retired_at:
        return Warnings([_("It is no longer on the board")], [])
    statuses = status_now(Facility.objects.filter(pk=facility.pk), now).facilities
    if not statuses or not (general := assess_patient(statuses[0], Patient(), now, commitment)):
        return Warnings([_("No fresh report")], [])
    patient = _describe_patient(facility, needs, is_child)
    eligibility = assess_patient(statuses[0], patient, now, commitment)
    obstacles = [reason.text for reason in (eligibility or general).obstacles]
    if not eligibility:
        obstacles.append(_("It has not reported what the patient needs"))
    found = (eligibility or general).cautions
    cautions = [one.text for one in found if one.code != "childrens_hospital"]
    readings = general.facility
    for_child = (explain_barrier(readings, barrier) for barrier in readings.child_barriers())
    return Warnings(obstacles, [*cautions, *(text for text in for_child if text not in obstacles)])


def _describe_patient(facility: Facility, needs: Sequence[str], is_child: bool) -> Patient:
    """Return the patient. As in Nearest, a facility's designation meets a need for trauma care."""
    levels = {
        "trauma.adult": facility.trauma_level,
        "trauma.pediatric": facility.pediatric_trauma_level,
    }
    is_child = is_child or "trauma.pediatric" in needs
    trauma_key = "trauma.pediatric" if is_child else "trauma.adult"
    by_level = trauma_key in needs and levels[trauma_key]
    beds = tuple(key for key in needs if key.startswith("beds."))
    services = tuple(
        key for key in needs if key not in beds and not (by_level and key == trauma_key)
    )
    return Patient(services, beds, "child" if is_child else "", _LOWEST_LEVEL if by_level else None)
