"""Parse a date and time given in a URL or a command."""

import re
from datetime import UTC, datetime, timedelta

from accounts.site_settings import get_site_settings
from reports.formats.times import parse_time

CLOCK_TOLERANCE = timedelta(minutes=10)
"""A time up to this far ahead is put down to the sender's clock."""
CLOCKS_GO_BACK = timedelta(hours=1)
_LATEST_YEAR = 9000  # Beyond it, adding a stale limit could overflow.


def means_second(second: datetime, received_at: datetime) -> bool:
    """Return whether a time that comes twice means its second coming, which has just passed."""
    return second - CLOCK_TOLERANCE <= received_at < second + CLOCKS_GO_BACK


def parse_moment(text: str, received_at: datetime | None = None) -> datetime:
    """Parse an ISO 8601 time and return it in UTC, or raise `ValueError`.

    A time without an offset is read in the site's time zone. If it comes twice there, it is the
    first, unless `received_at` shows that the second is meant.
    """
    # An unescaped + in an address arrives as a space.
    time = parse_time(re.sub(r"(?<=\d:\d\d) (?=\d\d:?\d\d$)", "+", text))
    if time.year > _LATEST_YEAR:
        raise ValueError(f"The year {time.year} is too far ahead.")
    if time.tzinfo is None:
        time = time.replace(tzinfo=get_site_settings().zone)
        second = time.replace(fold=1).astimezone(UTC)
        if received_at and second > time.astimezone(UTC) and means_second(second, received_at):
            return second
    return time.astimezone(UTC)
