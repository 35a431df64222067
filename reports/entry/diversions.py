"""Extend or end a diversion of the ED or of one specialty, each in one call.

Each function reports that one reading, as an entry of the report form would, and confirms no other.
A repeat of an `idempotency_key` stores nothing. A refusal raises `NotSentError` with a sentence.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from facilities.models import Facility, RegionTree, Sequence
from reports.formats.report import Value
from reports.formats.times import format_time
from reports.formats.vocabulary import term_for
from reports.models import Entry, Source
from reports.status.rules import is_service
from reports.status.traffic import TRAFFIC, expiry_time
from reports.wording import reading_subject, reading_text, time_text

from .answers import Answer
from .end_times import describe_limit, extend_end, is_diversion, takes_end_time
from .sending import NotSentError, send, state_of
from .specialties import build_ending_edits


class DiversionReceipt(NamedTuple):
    """A receipt holds the stored entry, and what to tell the person who made it."""

    entry: Entry
    message: str
    """This says what was reported, and whether the region's limit cut an extension short."""


class _Edit(NamedTuple):
    fields: Value
    note: str = ""


def extend_diversion(
    facility: Facility,
    source: Source,
    key: str,
    length: timedelta,
    now: datetime,
    *,
    idempotency_key: UUID,
    seen_until: datetime | None,
) -> DiversionReceipt:
    """Add time to the end of a diversion or an advisory, or to now if its end has passed.

    `seen_until` is the end that the person saw. If it has been put back since, nothing is added, so
    that two people who extend one diversion add once. The new end stops at the region's limit.
    """

    def build_edit(value: Value, at: datetime) -> _Edit:
        end = expiry_time(value)
        if not takes_end_time(key, value):
            raise NotSentError(_("That diversion has ended, so there is nothing to extend."))
        if end is None:
            raise NotSentError(_("That diversion has no end time. Set one on the report form."))
        words = {"time": time_text(end, year=False)}
        if seen_until and end > max(seen_until, at):
            raise NotSentError(_("It has already been extended, until %(time)s.") % words)
        tree = RegionTree()
        longest = tree.longest_diversion(facility.region_id) if is_diversion(key, value) else None
        later = extend_end(end, length, at, longest)
        is_capped = later < extend_end(end, length, at, None)
        note = describe_limit(longest) if longest and is_capped else ""
        if later == end:
            message = _("It already lasts until %(time)s, so nothing was added.") % words
            raise NotSentError(f"{message} {note}".strip())
        return _Edit({"until": format_time(later)}, note)

    return _send_edit(facility, source, key, now, idempotency_key, build_edit)


def end_diversion(
    facility: Facility, source: Source, key: str, now: datetime, *, idempotency_key: UUID
) -> DiversionReceipt:
    """Report the ED as open, or end a specialty's diversion. Keep the reading's other facts."""

    def build_edit(value: Value, at: datetime) -> _Edit:
        if not takes_end_time(key, value):
            raise NotSentError(_("That diversion has already ended."))
        if key == TRAFFIC:
            return _Edit({"status": "normal", "colour": None, "description": None})
        fields = build_ending_edits(facility, key, value)
        note = _("If you can take these patients, say so under “Services” on the report form.")
        return _Edit(fields, "" if fields["ok"] else note)

    return _send_edit(facility, source, key, now, idempotency_key, build_edit)


@transaction.atomic
def _send_edit(
    facility: Facility,
    source: Source,
    key: str,
    now: datetime,
    idempotency_key: UUID,
    build_edit: Callable[[Value, datetime], _Edit],
) -> DiversionReceipt:
    """Build an edit from the board's reading and store it, both under the write lock."""
    if key != TRAFFIC and not (is_service(key) and term_for(key)):
        raise NotSentError(_("Only the ED or a service can be diverted."))
    Sequence.lock()
    now, note = now.replace(microsecond=0), ""
    with timezone.override(facility.zone):
        entry = Entry.objects.filter(source=source, key=idempotency_key).first()
        if entry is None:
            fields, note = build_edit(state_of(facility).values.get(key) or {}, now)
            entry = send(Answer(idempotency_key, now, {key: fields}, {}), facility, source, now)
        elif key not in entry.edited or entry.facility_id != facility.pk:
            raise NotSentError(_("This page is out of date, so nothing was sent. Try again."))
        value = entry.edited[key]
        message = f"{reading_subject(key, value)}: {reading_text(key, value)}. {note}"
    return DiversionReceipt(entry, message.strip())
