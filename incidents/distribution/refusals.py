"""Find the triage colours that facilities have declined, so that no plan proposes them again."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from django.utils.translation import gettext as _

from incidents.models import Incident, Triage
from reports.status.rules import TRIAGE_CAPACITY

from .recounts import Recounts


def find_refusals(incident: Incident, now: datetime) -> dict[str, set[str]]:
    """Return, by slug, the colours that a facility declined and has not given a number for since.

    A refusal also ends when the commander sends it that colour again by hand.
    """
    assignments = list(incident.assignments.select_related("facility"))
    declined = [(row, row.declined_at) for row in assignments if row.declined_at]
    if not declined:
        return {}
    last_sent = {(row.facility_id, row.triage): row.confirmed_at for row in assignments}
    recounts = Recounts({row.facility_id for row, _at in declined}, now)
    refusals = defaultdict(set)
    for row, at in declined:
        is_sent_again = last_sent[row.facility_id, row.triage] > at
        if not (
            is_sent_again or recounts.find_last(row.facility_id, TRIAGE_CAPACITY, row.triage, at)
        ):
            refusals[row.facility.slug].add(row.triage)
    return dict(refusals)


def explain_refusal(refused: Collection[str]) -> str:
    """Return text such as "Declined earlier: Red (immediate)"."""
    labels = ", ".join(str(colour.label) for colour in Triage if colour in refused)
    return _("Declined earlier: %(colours)s") % {"colours": labels}
