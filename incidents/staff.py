"""Find and notify the staff of a facility."""

from datetime import datetime
from typing import NamedTuple

from accounts.models import User
from alerts.outbox import post
from facilities.models import Facility
from facilities.reachability import find_current_contacts, find_reporter_grants


class StaffMember(NamedTuple):
    """A staff member is reached in a user's in-app inbox, or else at an email address."""

    user: User | None = None
    email: str = ""


def list_staff(facility: Facility) -> list[StaffMember]:
    """Return the inboxes of the facility's own reporters, and their and its contacts' addresses."""
    reporters = {grant.user for grant in find_reporter_grants([facility])}
    emails = {person.email.lower() for person in find_current_contacts([facility])}
    emails = (emails | {user.email.lower() for user in reporters}) - {""}
    return [*map(StaffMember, reporters), *(StaffMember(email=email) for email in sorted(emails))]


def notify_staff(facility: Facility, subject: str, body: str, path: str, now: datetime) -> None:
    """Send the same message to each member of the facility's staff."""
    for user, email in list_staff(facility):
        post(now, subject, body, path=path, user=user, email=email, staff_of=facility)
