"""Find what a crew should know about the hospital that it is going to."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from facilities.models import Facility
from reports.status import status_now
from reports.status.commitments import NO_COMMITMENT, Commitment
from reports.status.eligibility import assess_patient
from reports.status.patients import Patient


class Warnings(NamedTuple):
    obstacles: list[str]
    """These are reasons not to take the patient there."""
    cautions: list[str]


def find_warnings(
    facility: Facility, needs: Sequence[str], now: datetime, commitment: Commitment = NO_COMMITMENT
) -> Warnings:
    """Return what Nearest would say now of the facility, for a patient with these full keys."""
    if facility.retired_at:
        return Warnings([_("It is no longer on the board")], [])
    beds = tuple(key for key in needs if key.startswith("beds."))
    patient = Patient(tuple(key for key in needs if key not in beds), beds)
    statuses = status_now(Facility.objects.filter(pk=facility.pk), now).facilities
    if not statuses or not (general := assess_patient(statuses[0], Patient(), now, commitment)):
        return Warnings([_("No fresh report")], [])
    eligibility = assess_patient(statuses[0], patient, now, commitment)
    obstacles = [reason.text for reason in (eligibility or general).obstacles]
    if not eligibility:
        obstacles.append(_("It has not reported what the patient needs"))
    # Whether the patient is a child is never stored, so only Nearest can warn of the wrong age.
    cautions = (eligibility or general).cautions
    return Warnings(obstacles, [one.text for one in cautions if one.code != "childrens_hospital"])
