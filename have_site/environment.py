"""Read, validate and parse settings from environment variables.

A value that is not valid raises `ImproperlyConfigured`, with a message that names the variable.
"""

import ipaddress
import os
import re
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

from .files import replace_atomically

BROKERS = ("redis://", "rediss://", "redis+socket://", "amqp://", "amqps://", "pyamqp://")
# Anyone can have an account under these tenants of Microsoft's. The id is that of "consumers".
SHARED_TENANTS = {"common", "organizations", "consumers", "9188040d-6c67-4c5b-b112-36a304b66dad"}
MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def required(name: str) -> str:
    if not text(name):
        raise ImproperlyConfigured(f"{name} is not set.")
    return text(name)


def count(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f'{name} is "{value}"; use a whole number.')
    return int(value)


def mail_server(name: str) -> SplitResult | None:
    if not text(name):
        return None
    with suppress(ValueError):
        parts = urlsplit(text(name))
        if parts.scheme in MAIL_PORTS and parts.hostname and parts.port != 0:
            return parts
    # Leave out the value, which holds a password.
    raise ImproperlyConfigured(f"{name} is not like smtp+tls://user:password@host:587.")


def proxy(name: str) -> str:
    """Return the URL of an HTTP proxy, or "" if the variable is not set."""
    if not text(name):
        return ""
    with suppress(ValueError):
        parts = urlsplit(text(name))
        if parts.scheme == "http" and parts.hostname and parts.port != 0 and parts.path in "/":
            return text(name)
    # Leave out the value, which may hold a password.
    raise ImproperlyConfigured(f"{name} is not like http://user:password@host:3128.")


def database(name: str) -> dict[str, Any]:
    """Parse a database URL, or return an empty dict if the variable is not set.

    It is validated here because Django loads the database driver before it runs system checks.
    """
    if not text(name):
        return {}
    with suppress(ValueError):
        parsed = dj_database_url.parse(text(name))
        if parsed["ENGINE"].endswith((".postgresql", ".sqlite3")):
            return dict(parsed)
    # Leave out the value, which holds a password.
    message = f"{name} is not like postgres://user:password@host/name; unset it for SQLite."
    raise ImproperlyConfigured(message)


def flag(name: str) -> bool:
    value = text(name, "0").lower()
    if value not in {"1", "true", "yes", "0", "false", "no"}:
        raise ImproperlyConfigured(f'{name} is "{value}"; use 1 or 0.')
    return value in {"1", "true", "yes"}


def choice(name: str, *choices: str) -> str:
    """Return one of the choices, or "" if the variable is not set."""
    value = text(name).lower()
    if value and value not in choices:
        raise ImproperlyConfigured(f'{name} is "{value}"; use {" or ".join(choices)}.')
    return value


def time_zone(name: str) -> str:
    value = text(name, "UTC")
    try:
        return ZoneInfo(value).key
    except (KeyError, ValueError, OSError):
        message = f'{name} is "{value}"; use a zone such as America/New_York.'
        raise ImproperlyConfigured(message) from None


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(n, strict=False) for n in text(name).replace(",", " ").split()]
    except ValueError as error:
        raise ImproperlyConfigured(f"{name}: {error}; use CIDRs such as 10.0.0.0/8.") from None


def url(name: str) -> str:
    value = text(name).rstrip("/")
    parts = urlsplit(value)
    if value and (parts.scheme not in {"http", "https"} or not parts.hostname):
        raise ImproperlyConfigured(f'{name} is "{value}"; use one such as https://example.org.')
    return value


def trusted_issuer(name: str, issuer: str) -> str:
    """Return the issuer whose unverified addresses are trusted, which must be the one in use."""
    value = url(name)
    if SHARED_TENANTS.intersection(urlsplit(value).path.lower().split("/")):
        raise ImproperlyConfigured(
            f'{name} is "{value}", where anyone can claim any address; use your own tenant, as in '
            "https://login.microsoftonline.com/TENANT-ID/v2.0."
        )
    if value and value != issuer:
        raise ImproperlyConfigured(f'{name} is "{value}"; use the same as HAVEBOARD_OIDC_ISSUER.')
    return value


def origin(address: str) -> str:
    """Return a URL's origin as a Content-Security-Policy source.

    A placeholder such as `{s}` in the first label of a tile server's host becomes a wildcard.
    """
    parts = urlsplit(address)
    host = re.sub(r"^[^.]*\{\w+\}[^.]*", "*", parts.netloc.rpartition("@")[2])
    return f"{parts.scheme}://{host}" if parts.scheme else host


def data_dir() -> Path:
    home = Path(text("XDG_DATA_HOME", "~/.local/share"))
    return Path(text("HAVEBOARD_DATA_DIR") or home / "haveboard").expanduser().absolute()


@cache
def secret_key(folder: Path) -> str:
    """Return the secret key that is stored in the data folder, creating it on first use."""
    path = folder / "secret_key"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Of two processes that start together, the first makes the key and both use it.
        with FileLock(folder / "secret_key.lock"):
            if not path.exists():
                with replace_atomically(path) as file:
                    file.write(secrets.token_urlsafe(50).encode())
    return path.read_text(encoding="utf-8").strip()
