"""Find the facilities where a message, such as a status request, would reach someone."""

from collections.abc import Collection

from django.db.models import QuerySet
from django.db.models.functions import Lower

from accounts.mail import is_mail_configured
from accounts.models import Role, User

from .models import Bounce, Contact, Facility, Grant


def find_reachable_ids(facilities: Collection[Facility]) -> set[int | None]:
    """Return the ids of the facilities where a message would reach someone."""
    facilities = [facility for facility in facilities if not facility.retired_at]
    can_mail = is_mail_configured()
    bounced = set(Bounce.objects.values_list("email", flat=True)) if can_mail else set()

    def takes_mail(email: str) -> bool:
        return can_mail and bool(email) and email.lower() not in bounced

    ids = {
        grant.facility_id
        for grant in find_reporter_grants(facilities)
        if not grant.user.is_invited or takes_mail(grant.user.email)
    }
    if can_mail:
        contacts = find_current_contacts(facilities).values_list("facility", "email")
        ids.update(facility_id for facility_id, email in contacts if takes_mail(email))
    return ids


def find_current_contacts(facilities: Collection[Facility]) -> QuerySet[Contact]:
    """Return the facilities' contacts, less those whose address is a deactivated account's."""
    closed = User.objects.filter(is_active=False).exclude(email="").values_list(Lower("email"))
    contacts = Contact.objects.filter(facility__in=facilities)
    return contacts.alias(address=Lower("email")).exclude(address__in=closed)


def find_reporter_grants(facilities: Collection[Facility]) -> QuerySet[Grant]:
    """Return the grants by which active users report for just one of these facilities."""
    grants = Grant.objects.filter(facility__in=facilities, role__in=Role.REPORTER.and_above())
    return grants.filter(user__is_active=True).select_related("user")
