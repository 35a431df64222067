"""Invite a person: an account with a role and no password, and a link with which to choose one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import links, mail
from accounts.models import Role, User

from . import audit
from .access import reach_of
from .links import is_loopback
from .models import Grant, Invitation, NewAccount
from .people import add_grant, may_manage_account


@dataclass(frozen=True)
class UnsentLink:
    """An unsent link is a password link that could not be mailed, and why."""

    person: User
    problem: str
    link: str
    """This is empty if the admin may not see it, as the person has roles outside their reach."""


def find_or_create_account(actor: audit.Actor, email: str) -> User:
    """Return the account with this email address, creating one with no password if needed."""
    person = User.objects.filter(email__iexact=email).first()
    if person is None:
        person = User.objects.create_user(_find_free_username(email), email)
        NewAccount.objects.create(user=person)
        audit.record(actor, "invited", person, after={"email": person.email})
    return person


@transaction.atomic
def invite(actor: audit.Actor, email: str, grant: Grant) -> User:
    """Grant the role to the account with this email address, creating the account if needed."""
    person = find_or_create_account(actor, email)
    if not person.grants.filter(role=grant.role, region=grant.region, facility=grant.facility):
        add_grant(actor, person, grant)
    return person


def invitation_url(request: HttpRequest, person: User) -> str:
    """Return the signed link with which the person chooses a password."""
    return mail.absolute_url(
        request, reverse("account_invitation", args=[links.make_password_key(person)])
    )


def deliver_links(request: HttpRequest, people: Iterable[User]) -> list[UnsentLink]:
    """Mail each person their password link over one connection, and return those not sent."""
    reach, unsent = reach_of(request.user, Role.ADMIN), []
    with mail.Mailer() as mailer:
        for person in people:
            link = invitation_url(request, person)
            problem = _send_link(mailer, request.user, person, link)
            record_attempt(person, timezone.now(), is_sent=not problem, problem=problem)
            if not problem:
                audit.record(request.user, "sent a password link to", person)
            elif may_manage_account(reach, person):
                audit.record(request.user, "was shown a password link for", person)
                unsent.append(UnsentLink(person, problem, link))
            else:
                unsent.append(UnsentLink(person, problem, ""))
    return unsent


def record_attempt(
    person: User, now: datetime, *, is_sent: bool = False, problem: str = ""
) -> None:
    """Store how an attempt to mail the person's link ended or, by default, that it has begun."""
    state = links.hash_account_state(person, "password")
    values = {"account_state": state, "attempted_at": now, "is_sent": is_sent, "problem": problem}
    Invitation.objects.update_or_create(user=person, defaults=values)


def _send_link(mailer: mail.Mailer, admin: audit.Actor, person: User, link: str) -> str:
    """Mail the link to the person. Return why it was not sent, or else ""."""
    if not person.email:
        return _("This person has no email address.")
    context = {"person": person, "admin": admin, "link": link, "is_loopback": is_loopback(link)}
    try:
        mailer.send(person.email, "accounts/invitation.txt", context)
    except mail.MailError as error:
        return str(error)
    return ""


def _find_free_username(email: str) -> str:
    stem = re.sub(r"[^\w.+-]", "", email.rpartition("@")[0].lower())[:100] or "user"
    names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
    similar = User.objects.filter(username__istartswith=stem).values_list("username", flat=True)
    taken = {name.lower() for name in similar}
    return next(name for name in names if name not in taken)
