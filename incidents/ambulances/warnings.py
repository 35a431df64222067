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
    beds = tuple(key for key in needs if key.startswith("beds."))
    services = tuple(key for key in needs if key not in beds)
    patient = Patient(services, beds, "child" if is_child else "")
    statuses = status_now(Facility.objects.filter(pk=facility.pk), now).facilities
    if not statuses or not (general := assess_patient(statuses[0], Patient(), now, commitment)):
        return Warnings([_("No fresh report")], [])
    eligibility = assess_patient(statuses[0], patient, now, commitment)
    obstacles = [reason.text for reason in (eligibility or general).obstacles]
    if not eligibility:
        obstacles.append(_("It has not reported what the patient needs"))
    found = (eligibility or general).cautions
    cautions = [one.text for one in found if one.code != "childrens_hospital"]
    readings = general.facility
    for_child = (explain_barrier(readings, barrier) for barrier in readings.child_barriers())
    return Warnings(obstacles, [*cautions, *(text for text in for_child if text not in obstacles)])
