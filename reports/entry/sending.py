"""Hand an answer to intake, once, and record which readings were edited and which confirmed."""

from datetime import datetime

import msgspec
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Role
from facilities.access import reach_of
from facilities.models import Facility, RegionTree, Sequence
from reports.formats.times import format_time
from reports.intake import receive
from reports.models import Entry, Source, Status
from reports.status.merge import FacilityState, Readings
from reports.status.past import states_at

from .answers import Answer, apply_answer


class NotSentError(Exception):
    """Nothing was stored. The arguments are error messages for the reporter."""


class DoubtError(NotSentError):
    """The reporter must confirm some implausible numbers before they are stored."""


def state_of(facility: Facility) -> FacilityState:
    """Return the facility's current readings, which are empty if it has never reported."""
    row = Status.objects.filter(facility=facility).values_list("row", flat=True).first()
    return FacilityState.decode(row)


def is_on_behalf(source: Source, facility: Facility) -> bool:
    """Return whether a commander from outside the facility is reporting for it."""
    return bool(
        source.user
        and reach_of(source.user, Role.COMMANDER).covers(facility)
        and facility.pk not in reach_of(source.user, Role.REPORTER).facility_ids
    )


@transaction.atomic
def send(answer: Answer, facility: Facility, source: Source, now: datetime) -> Entry:
    """Store an answer as a report and return its entry, or raise `NotSentError`.

    A duplicate of an answer that was already sent returns the first entry, and stores nothing.
    """
    Sequence.lock()
    if duplicate := Entry.objects.filter(source=source, key=answer.key).first():
        return duplicate
    state = then = state_of(facility)
    if answer.at < now:
        past = states_at(Facility.objects.filter(pk=facility.pk), answer.at)
        then = past.get(facility.pk, FacilityState())
    entry = entry_for(answer, facility, source, then, state)
    if readings := entry.confirmed | entry.edited:
        _submit_to_intake(entry, readings, now)
    if "outdated" in entry.passed_over.values():
        _unmark_visible_edits(entry, state_of(facility))
    entry.save()
    return entry


def entry_for(
    answer: Answer, facility: Facility, source: Source, then: FacilityState, state: FacilityState
) -> Entry:
    """Return an unsaved entry. Raise `NotSentError` if the answer is empty, wrong or in doubt."""
    tree, region_id = RegionTree(), facility.region_id
    outcome = apply_answer(
        answer, then, state, tree.stale_after(region_id), tree.longest_diversion(region_id)
    )
    if outcome.errors:
        raise NotSentError(*outcome.errors)
    if not answer.accepted_doubts.issuperset(outcome.doubts):
        raise DoubtError(*outcome.doubts)
    if not (outcome.confirmed or outcome.edited or outcome.passed_over):
        raise NotSentError(_("There is nothing to send yet. Enter at least one value."))
    return Entry(
        key=answer.key,
        facility=facility,
        source=source,
        at=answer.at,
        on_behalf=is_on_behalf(source, facility),
        edited=outcome.edited,
        typed=outcome.typed,
        confirmed=outcome.confirmed,
        passed_over=outcome.passed_over,
    )


def _unmark_visible_edits(entry: Entry, state: FacilityState) -> None:
    """Do not call an edit outdated if the board shows it, as it may over a feed's restamps."""
    for key, value in entry.edited.items():
        if state.values.get(key) == value:
            entry.passed_over.pop(key, None)


def _submit_to_intake(entry: Entry, readings: Readings, now: datetime) -> None:
    facility = entry.facility
    report = {"id": facility.slug, "reported_at": format_time(entry.at), "readings": readings}
    name = _("Report form")
    if entry.on_behalf:
        words = {"who": entry.source, "facility": facility}
        name = _("Entered by %(who)s on behalf of %(facility)s") % words
    document = msgspec.json.encode({"facilities": [report]})
    receipt = receive(document, entry.source, now, name=name, facility=facility, from_form=True)
    if receipt.held or receipt.rejected:
        raise NotSentError(*(finding.message for finding in receipt.findings))
