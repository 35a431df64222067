"""Choose the page on which a user lands after signing in."""

from django.urls import reverse

from accounts.models import Role, User
from board.hospital.visitors import find_own_facility
from facilities.access import highest_role


def find_landing_url(user: User) -> str:
    """Return the hospital's page for its reporter, Nearest for a crew, and otherwise the board."""
    if facility := find_own_facility(user):
        return reverse("hospital", args=[facility.slug])
    return reverse("nearest" if highest_role(user) == Role.CREW else "board")
