"""Check that the users of open streams are still signed in, and what they may now see."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from django.contrib.sessions.models import Session

from accounts.models import Token, User
from facilities.access import Reach, reach_of
from facilities.models import Grant, Region


@dataclass(frozen=True)
class StreamCredentials:
    """These identify the token, or else the session, with which a stream was opened."""

    user_id: int
    password_hash: str
    token_id: int | None
    session_key: str | None


class StreamAccessChecker:
    """This rechecks the permissions of any number of streams in five queries."""

    def __init__(self) -> None:
        self._reaches: dict[object, Reach] = {}

    def check(
        self, tickets: Collection[StreamCredentials], now: datetime
    ) -> dict[StreamCredentials, Reach]:
        """Return the reach of each set of credentials that is still valid."""
        users = User.objects.filter(is_active=True).in_bulk({each.user_id for each in tickets})
        tokens = Token.objects.filter(pk__in={each.token_id for each in tickets})
        sessions = Session.objects.filter(pk__in={each.session_key for each in tickets})
        token_ids = set(tokens.values_list("pk", flat=True))
        session_keys = set(sessions.filter(expire_date__gt=now).values_list("pk", flat=True))
        reaches = self._load_reaches(users)

        def is_valid(credentials: StreamCredentials) -> bool:
            if credentials.user_id not in users:
                return False
            # A new password ends the user's sessions, though their rows remain.
            same_password = users[credentials.user_id].password == credentials.password_hash
            return credentials.token_id in token_ids or (
                same_password and credentials.session_key in session_keys
            )

        return {each: reaches[each.user_id] for each in tickets if is_valid(each)}

    def _load_reaches(self, users: dict[int, User]) -> dict[int, Reach]:
        """Return each user's reach, which is cached until their grants or the regions change."""
        tree = frozenset(Region.objects.values_list("pk", "parent"))
        grants = defaultdict(set)
        rows = Grant.objects.filter(user__in=list(users))
        for user_id, *grant in rows.values_list("user", "role", "region", "facility"):
            grants[user_id].add(tuple(grant))
        cached, self._reaches, reaches = self._reaches, {}, {}
        for pk, user in users.items():
            cache_key = (pk, user.is_superuser, frozenset(grants[pk]), tree)
            reach = cached[cache_key] if cache_key in cached else reach_of(user)
            reaches[pk] = self._reaches[cache_key] = reach
        return reaches


# These released names are kept for programs that import them.
Doorkeeper = StreamAccessChecker
Ticket = StreamCredentials
