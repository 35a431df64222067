"""Send an ambulance notice, and decide who may see and update one."""

from datetime import datetime, timedelta
from uuid import NAMESPACE_OID, UUID, uuid5

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.models import Facility, Sequence
from incidents.dispatch.assignments import cancel
from incidents.dispatch.notifications import notify_incoming
from incidents.distribution.needs import needs_of
from incidents.models import Assignment, Triage
from incidents.models.assignment import MAX_UNIT_LENGTH, NOTICE_LAPSES_AFTER, AssignmentQuerySet
from reports.formats.vocabulary import TERMS

MAX_ETA_MINUTES = 12 * 60
REPEAT_WITHIN = timedelta(minutes=10)
"""The same notice is a repeat for this long. Later, it gives a new time of arrival."""


class NoticeNotSentError(ValueError):
    """No notice was sent. The message is a sentence for the user, about the argument `field`."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@transaction.atomic
def send_notice(
    facility: Facility,
    by: User,
    now: datetime,
    *,
    unit: str,
    triage: str,
    eta_minutes: int,
    service: str = "",
    idempotency_key: UUID | str | None = None,
) -> Assignment:
    """Tell the facility that an ambulance is coming, or raise `NoticeNotSentError`.

    A repeat returns the earlier notice. Any other notice replaces the open ones that this sender
    gave for the unit. Those of other senders stay, since two agencies may each have a "Medic 1".
    """
    notice = Assignment(
        facility=facility,
        unit=" ".join(unit.split()),
        triage=triage,
        count=1,
        service=service,
        bed_key=_find_bed_key(facility, service),
        confirmation=uuid5(NAMESPACE_OID, str(idempotency_key)) if idempotency_key else None,
        confirmed_by=by,
        confirmed_at=now,
    )
    _check_details(notice, eta_minutes)
    notice.expected_at = now + timedelta(minutes=eta_minutes)

    Sequence.lock()
    own = Assignment.objects.ambulances().filter(confirmed_by=by)
    if notice.confirmation and (sent := own.filter(confirmation=notice.confirmation).first()):
        if _get_details(sent) != _get_details(notice):
            text = _("A different notice was already sent with this key. Start a new notice.")
            raise NoticeNotSentError("idempotency_key", text)
        return sent
    if not Facility.objects.open().filter(pk=facility.pk).exists():
        text = _("%(facility)s is retired. Choose another facility.") % {"facility": facility}
        raise NoticeNotSentError("facility", text)
    still_open = own.awaited(now) | own.waiting(now)
    for earlier in [row for row in still_open if row.unit.casefold() == notice.unit.casefold()]:
        is_recent = now - earlier.confirmed_at < REPEAT_WITHIN
        # A new key is stored with a notice of its own, or a late resend of it would be news.
        if is_recent and not notice.confirmation and _get_details(earlier) == _get_details(notice):
            return earlier
        _replace(earlier, notice, now)
    notice.save()
    notify_incoming([notice], now)
    notice.refresh_from_db(fields=["told"])
    return notice


def find_visible_notices(user: User | AnonymousUser) -> AssignmentQuerySet:
    """Return the notices to the facilities that the user may see."""
    return Assignment.objects.ambulances().filter(facility__in=reach_of(user).facilities())


def find_updatable_notices(user: User) -> AssignmentQuerySet:
    """Return the notices that the user sent as a crew, or receives as a reporter."""
    sent = Q(confirmed_by=user, facility__in=reach_of(user, Role.CREW).facilities())
    received = Q(facility__in=reach_of(user, Role.REPORTER).facilities())
    return Assignment.objects.ambulances().filter(sent | received)


def find_declined_notices(user: User, now: datetime) -> list[Assignment]:
    """Return the user's declined notices whose patients may still be on the road."""
    declined = Assignment.objects.ambulances().not_cancelled().exclude(declined_at=None)
    own = declined.filter(confirmed_by=user, expected_at__gt=now - NOTICE_LAPSES_AFTER)
    return [notice for notice in own.select_related("facility") if notice.state(now) == "declined"]


def _find_bed_key(facility: Facility, service: str) -> str:
    """Return the beds that the need takes. Only known codes pass, so no complaint is stored."""
    try:
        needs = needs_of(service)
    except ValidationError:
        needs = None
    if needs is None or not all(_is_known(facility, key) for key in needs if key):
        text = _("Give the need as a known code, such as stroke or burn_unit, or leave it out.")
        raise NoticeNotSentError("service", text)
    return needs.beds


def _is_known(facility: Facility, key: str) -> bool:
    """Return whether the key is a known need, or one that the facility has reported."""
    return key in TERMS or facility.changes.filter(key=key).exists()


def _check_details(notice: Assignment, eta_minutes: int) -> None:
    if not 0 < len(notice.unit) <= MAX_UNIT_LENGTH or not notice.unit.isprintable():
        text = _("Give the unit's call sign, in at most %(limit)d characters.")
        raise NoticeNotSentError("unit", text % {"limit": MAX_UNIT_LENGTH})
    if notice.triage not in Triage.values:
        raise NoticeNotSentError("triage", _("Choose red, yellow or green."))
    if not 0 <= eta_minutes <= MAX_ETA_MINUTES:
        text = _("Give the time to arrival as 0 to %(limit)d minutes.")
        raise NoticeNotSentError("eta_minutes", text % {"limit": MAX_ETA_MINUTES})


def _get_details(notice: Assignment) -> tuple[object, ...]:
    """Return what the sender said, by which a repeat is known."""
    eta = notice.expected_at - notice.confirmed_at
    return notice.facility_id, notice.unit.casefold(), notice.triage, notice.service, eta


def _replace(earlier: Assignment, notice: Assignment, now: datetime) -> None:
    """Cancel the unit's earlier notice. A facility that gets the new one needs no other message."""
    if earlier.facility_id != notice.facility_id:
        cancel(earlier, notice.confirmed_by, now)
    Assignment.objects.filter(pk=earlier.pk).update(cancelled_at=now, is_reassigned=True)
