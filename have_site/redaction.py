"""Keep passwords and tokens out of the log, in messages and tracebacks alike."""

import logging
import re
from contextlib import suppress
from urllib.parse import unquote, urlsplit

from . import environment as env

# The first group of each pattern is kept, and the rest of the match is redacted.
_SECRET_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        r"(://)[^\s/]*(?=@)",  # A user name and password in an address.
        r"(\?)(?<=[^\s?]\?)[\w%][^\s\"<>]*",  # A query string.
        r"(/r/|%2Fr%2F)[\w-]+\.[\w-]+",  # A report link.
        r"(/layers/|%2Flayers%2F)[\w-]+\.[\w-]{20,}",  # A map layer, but not a source file.
        r"(/accounts/(?:first-run|invitation|email|password/reset/key)/)[^\s/'\"]+",
        r"(\bhb_)[\w-]{20,}",  # An API token.
        r"(\b(?:Bearer|Basic) )[^\s'\"]+",
        r"(\bpassword=)(?:'[^']*'|\S+)",  # A PostgreSQL connection string.
    )
]
_URL_VARIABLES = (
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "HAVEBOARD_EMAIL_URL",
    "HAVEBOARD_OUTBOUND_PROXY",
)
_KEY_VARIABLES = ("HAVEBOARD_SECRET_KEY", "HAVEBOARD_OIDC_CLIENT_SECRET")
_MIN_SECRET_LENGTH = 6
"""Redacting a shorter password wherever it occurs would garble the log, and so reveal it."""


class RedactingFormatter(logging.Formatter):
    """Redact the configured secrets, and any text that looks like a secret, from log records."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in _list_configured_secrets():
            text = text.replace(secret, "…")
        for pattern in _SECRET_PATTERNS:
            text = pattern.sub(r"\1…", text)
        return text


def _list_configured_secrets() -> list[str]:
    secrets = [env.text(name) for name in _KEY_VARIABLES]
    for name in _URL_VARIABLES:
        with suppress(ValueError):
            password = urlsplit(env.text(name)).password or ""
            secrets += [password, unquote(password)]
    return [secret for secret in secrets if len(secret) >= _MIN_SECRET_LENGTH]
