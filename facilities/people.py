"""Change a person's account, and record the change in the audit log."""

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction

from accounts.models import Token, User

from . import audit
from .access import Reach
from .models import Grant, NewAccount


def may_manage_account(reach: Reach, person: User) -> bool:
    """Return whether an admin with this reach may manage the person's account.

    All of the person's roles must lie inside the reach.
    """
    if reach.site:
        return True
    outside = person.grants.exclude(pk__in=reach.grants())
    return person.grants.exists() and not outside.exists() and not person.is_superuser


@transaction.atomic
def add_account(actor: audit.Actor, person: User, grant: Grant) -> None:
    """Save a new person with their first role."""
    person.save()
    NewAccount.objects.create(user=person)
    audit.record(actor, "added", person, after={"email": person.email})
    add_grant(actor, person, grant)


def add_grant(actor: audit.Actor, person: User, grant: Grant) -> None:
    """Give the person the role of an unsaved grant."""
    grant.user = person
    grant.save()
    audit.record(actor, "added", grant, after=audit.snapshot(grant))


@transaction.atomic
def issue_token(actor: audit.Actor, person: User, name: str) -> str:
    """Create an API token for the person, and return its secret."""
    audit.record(actor, "made an API token for", person, after={"name": name})
    return Token.issue(person, name)


@transaction.atomic
def revoke_token(actor: audit.Actor, token: Token) -> None:
    audit.record(actor, "revoked an API token of", token.user, before={"name": token.name})
    token.delete()


@transaction.atomic
def change_email(person: User, email: str) -> None:
    before, person.email = person.email, email
    person.save(update_fields=["email"])
    forget_old_emails(person)
    audit.record(person, "changed", person, before={"email": before}, after={"email": email})


def forget_old_emails(person: User) -> None:
    """Delete allauth's copies of former addresses, which could still get a password reset."""
    EmailAddress.objects.filter(user=person).exclude(email=person.email).delete()


@transaction.atomic
def reset_single_sign_on(actor: audit.Actor, person: User) -> None:
    """Unlink a person from the provider, so that their next sign-in is matched by address."""
    person.identities.all().delete()
    audit.record(actor, "reset single sign-on for", person)


@transaction.atomic
def reset_two_step(actor: audit.Actor, person: User) -> None:
    """Turn off two-step sign-in (MFA) for a person, who may have lost their device."""
    Authenticator.objects.filter(user=person).delete()
    audit.record(actor, "reset two-step sign-in for", person)
