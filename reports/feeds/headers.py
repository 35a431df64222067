"""Read the headers of another server's response, which may hold anything."""

from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

import httpx
from django.utils import timezone


def get_safe_header(response: httpx.Response, name: str) -> str:
    """Return a header's value if it is short, printable ASCII, or else an empty string."""
    value: str = response.headers.get(name, "")
    return value if value.isascii() and value.isprintable() and len(value) <= 1000 else ""


def get_reliable_last_modified(response: httpx.Response) -> str:
    """Return the Last-Modified header, if it is earlier than the server's current second.

    A file that was written in this very second may change again under the same date.
    """
    value = get_safe_header(response, "Last-Modified")
    modified = _parse_http_date(value)
    return value if modified and modified < _get_server_time(response) else ""


def parse_retry_after(response: httpx.Response) -> timedelta:
    """Return how long the server asks us to wait, which is zero if it does not say."""
    value = get_safe_header(response, "Retry-After")
    if value.isdigit():
        return timedelta(seconds=min(int(value), 10**9))
    until = _parse_http_date(value)
    return until - _get_server_time(response) if until else timedelta()


def _get_server_time(response: httpx.Response) -> datetime:
    return _parse_http_date(response.headers.get("Date", "")) or timezone.now().replace(
        microsecond=0
    )


def _parse_http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)
