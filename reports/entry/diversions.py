"""Start, extend and end a diversion of the ED or of one specialty, each in one call.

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
from reports.formats.limits import MAX_TEXT
from reports.formats.report import Value
from reports.formats.spelling import clean
from reports.formats.times import format_time
from reports.formats.vocabulary import term_for
from reports.models import Entry, Source
from reports.status.rules import is_service
from reports.status.traffic import TRAFFIC, expiry_time
from reports.wording import reading_subject, reading_text, time_text

from .answers import Answer
from .end_times import describe_limit, extend_end, is_diversion, takes_end_time
from .sending import NotSentError, send, state_of

__all__ = [
    "DiversionReceipt",
    "NotSentError",
    "end_diversion",
    "extend_diversion",
    "start_diversion",
]

MAX_MINUTES = 7 * 24 * 60


class DiversionReceipt(NamedTuple):
    """A receipt holds the stored entry, and what to tell the person who made it."""

    entry: Entry
    message: str
    """This says what was reported, and whether the region's limit cut an extension short."""


class _Edit(NamedTuple):
    fields: Value
    note: str = ""


def start_diversion(
    facility: Facility,
    source: Source,
    key: str,
    minutes: int,
    reason: str,
    now: datetime,
    *,
    idempotency_key: UUID,
) -> DiversionReceipt:
    """Divert the ED or a specialty for some minutes from now, unless it has a later end."""

    def build_edit(value: Value, at: datetime) -> _Edit:
        end, text = at + _check_length(minutes), clean(reason)
        if not text:
            raise NotSentError(_("A diversion needs a reason."))
        if len(text) > MAX_TEXT:
            raise NotSentError(_("That reason is too long. Give it in a few words."))
        present_end = expiry_time(value)
        if is_diversion(key, value) and present_end and present_end > end:
            message = _("It is already diverted until %(time)s, so nothing was changed.")
            raise NotSentError(message % {"time": time_text(present_end, year=False)})
        if key == TRAFFIC:
            return _Edit({"status": "closed", "reason": text, "until": format_time(end)})
        return _Edit({"ok": False, "description": text, "until": format_time(end)})

    return _send_edit(facility, source, key, now, idempotency_key, build_edit)


def extend_diversion(
    facility: Facility,
    source: Source,
    key: str,
    minutes: int,
    now: datetime,
    *,
    idempotency_key: UUID,
    seen_until: datetime | None,
) -> DiversionReceipt:
    """Add minutes to the end of a diversion or an advisory, or to now if its end has passed.

    `seen_until` is the end that the person saw. If it has been put back since, nothing is added, so
    that two people who extend one diversion add once. The new end stops at the region's limit.
    """

    def build_edit(value: Value, at: datetime) -> _Edit:
        length, end = _check_length(minutes), expiry_time(value)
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
    """Report the ED as open or a specialty as available, and keep the reading's other facts."""

    def build_edit(value: Value, at: datetime) -> _Edit:
        if not takes_end_time(key, value):
            raise NotSentError(_("That diversion has already ended."))
        status: Value = {"status": "normal"} if key == TRAFFIC else {"ok": True}
        return _Edit(status | {"colour": None, "description": None})

    return _send_edit(facility, source, key, now, idempotency_key, build_edit)


def _check_length(minutes: int) -> timedelta:
    if not 0 < minutes <= MAX_MINUTES:
        raise NotSentError(_("Choose a length between one minute and seven days."))
    return timedelta(minutes=minutes)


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
