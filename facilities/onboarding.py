"""Invite the contacts of many facilities at once, each as a reporter for their own."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import models, transaction
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from accounts import links
from accounts.models import Role, User

from . import audit, invitations
from .access import reach_of
from .models import Contact, Facility, FacilityQuerySet, Grant, Sequence
from .people import add_grant

MOST_AT_ONCE = 500
_SENDING_TIME_LIMIT = timedelta(minutes=10)


class State(models.TextChoices):
    """A state says how far a contact's invitation has got."""

    NEW = "new", _("Not invited yet")
    NEEDS_ROLE = "needs-role", _("Has an account, and will gain the role")
    NEEDS_LINK = "needs-link", _("Needs a new link")
    FAILED = "failed", _("Not sent")
    SENDING = "sending", _("Being sent")
    SENT = "sent", _("Invited")
    EXPIRED = "expired", _("Invited, but the link has expired")
    READY = "ready", _("Can report")
    DEACTIVATED = "deactivated", _("Left out: the account is deactivated")
    BAD_ADDRESS = "bad-address", _("Left out: this is not an email address")


DUE = frozenset({State.NEW, State.NEEDS_ROLE, State.NEEDS_LINK, State.FAILED})
"""Contacts in these states are invited as a matter of course."""
WAITING = frozenset({State.SENT, State.EXPIRED})
"""Contacts in these states have had their mail, and get another only if the admin asks."""


@dataclass(frozen=True)
class Invitee:
    """An invitee is one email address, with the facilities that have it as a contact."""

    email: str
    facilities: list[Facility]
    state: State
    problem: str = ""


def list_invitees(facilities: FacilityQuerySet, now: datetime) -> list[Invitee]:
    """Return an invitee for each email address among the facilities' contacts."""
    contacts = Contact.objects.filter(facility__in=facilities).exclude(email="")
    by_email: dict[str, list[Facility]] = defaultdict(list)
    for contact in contacts.select_related("facility").order_by("facility__name", "pk"):
        own = by_email[contact.email.strip().lower()]
        if contact.facility not in own:
            own.append(contact.facility)
    users = User.objects.annotate(address=Lower("email")).filter(address__in=by_email)
    people = {person.address: person for person in users.select_related("invitation")}
    invitees = []
    for email, own in by_email.items():
        person = people.get(email)
        state = _find_state(person, own, now) if person else _check_address(email)
        problem = person.invitation.problem if person and state == State.FAILED else ""
        invitees.append(Invitee(email, own, state, problem))
    return invitees


@transaction.atomic
def invite_contacts(
    actor: audit.Actor, facilities: FacilityQuerySet, states: frozenset[State], now: datetime
) -> list[User]:
    """Make reporters of the contacts in these states, up to `MOST_AT_ONCE`, and return them.

    Those with no password are marked as being mailed, so that a second click finds nothing to
    do. The caller must pass them to `invitations.deliver_links`.
    """
    Sequence.lock()
    chosen = [invitee for invitee in list_invitees(facilities, now) if invitee.state in states]
    # Failures go last, or a full batch of them would keep the others waiting for ever.
    chosen.sort(key=lambda invitee: invitee.state == State.FAILED)
    people = []
    for invitee in chosen[:MOST_AT_ONCE]:
        person = invitations.find_or_create_account(actor, invitee.email)
        for facility in _find_uncovered(person, invitee.facilities):
            add_grant(actor, person, Grant(role=Role.REPORTER, facility=facility))
        if person.is_invited:
            invitations.record_attempt(person, now)
        people.append(person)
    return people


def _check_address(email: str) -> State:
    try:
        validate_email(email)
    except ValidationError:
        return State.BAD_ADDRESS
    return State.NEW


def _find_state(person: User, facilities: list[Facility], now: datetime) -> State:
    if not person.is_active:
        return State.DEACTIVATED
    lacks_role = bool(_find_uncovered(person, facilities))
    if not person.is_invited:
        return State.NEEDS_ROLE if lacks_role else State.READY
    last = getattr(person, "invitation", None)
    # A change of roles ends the link that was sent, so a new role calls for a new mail.
    if lacks_role or not last or last.account_state != links.hash_account_state(person, "password"):
        return State.NEEDS_LINK
    age = now - last.attempted_at
    if last.is_sent:
        return State.SENT if age < links.LIFETIME else State.EXPIRED
    return State.FAILED if last.problem or age > _SENDING_TIME_LIMIT else State.SENDING


def _find_uncovered(person: User, facilities: list[Facility]) -> list[Facility]:
    """Return those of the facilities for which the person may not yet report."""
    reach = reach_of(person, Role.REPORTER)
    return [facility for facility in facilities if not reach.covers(facility)]
