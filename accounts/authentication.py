"""Sign API requests in by their bearer token."""

from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from .models import Token, User
from .prepared_queries import PreparedQuery

# Recording every use would make each read wait for the database's one writer.
_LAST_USED_INTERVAL = timedelta(minutes=5)
_TOKENS = PreparedQuery(lambda: Token.objects.filter(user__is_active=True))
_USERS = PreparedQuery(User.objects.all)


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        """Return the token's active user and the token, and record when it was last used."""
        tokens = _TOKENS.objects(digest=Token.digest_of(key))
        if not (users := _USERS.objects(id=[token.user_id for token in tokens])):
            raise AuthenticationFailed(_("This token is unknown or revoked. Ask for a new one."))
        [token], [token.user] = tokens, users
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > _LAST_USED_INTERVAL:
            with suppress(OperationalError):  # With the disk full, the board can still be read.
                Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token
