"""Parse times as people type them in a sheet. Each column decides if day or month is first."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from reports.formats.dating.zones import ZONE, find_zone
from reports.formats.findings import UnreadableError, quote
from reports.formats.times import parse_time
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from .counts import is_unknown
from .layout import DateOrder

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_FRENCH_MONTHS = (
    *("janv(?:ier)?", "f[ée]vr(?:ier)?", "mars", "avr(?:il)?", "mai", "juin", "juil(?:let)?"),
    *("ao[ûu]t", "septembre", "octobre", "novembre", "d(?:éc|[ée]cembre)"),
)
_FRENCH_MONTH = re.compile(
    rf"(?<=\d)(?:er)? (?:{'|'.join(f'({name})' for name in _FRENCH_MONTHS)})\b", re.IGNORECASE
)
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:])"
_NUMERIC = re.compile(rf"(?P<first>\d\d?)(?P<mark>[/.-])(?P<second>\d\d?)(?P=mark){_YEAR}")
_DATES = (
    re.compile(r"(?P<year>\d{4})[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?)"),
    re.compile(rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(?P<month>[a-z]{{3,9}})[ ,./-]*{_YEAR}"),
    re.compile(rf"(?P<month>[a-z]{{3,9}})[ .-]+(?P<day>\d\d?)(?:st|nd|rd|th)?[ ,-]+{_YEAR}"),
)
_DAY_ENDS = r"(?=$|[ ,@])"
_NUMERIC_NO_YEAR = re.compile(rf"(?P<first>\d\d?)(?P<mark>[/-])(?P<second>\d\d?){_DAY_ENDS}")
_DATES_NO_YEAR = (
    re.compile(rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(?P<month>[a-z]{{3,9}})\.?{_DAY_ENDS}"),
    re.compile(rf"(?P<month>[a-z]{{3,9}})[ .-]*(?P<day>\d\d?)(?:st|nd|rd|th)?{_DAY_ENDS}"),
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+")
_CLOCK = re.compile(
    r"(?:t|[ ,@]+(?:at |- )?)(?P<hour>\d\d?)"
    r"(?:[:.h]?(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?(?:m\.?|(?![a-z]))|hrs?|h)? ?"
    rf"(?:(?P<offset>[+-][\d:]{{2,5}})|\(?(?P<zone>{ZONE})\)?)?"
)
_CLOCK_FIRST = re.compile(
    r"(?P<clock>(?:\d\d?[:h]\d\d(?::\d\d)?|\d{4}(?=[ ,]+(?:hrs? |on )*\d\d?/)|\d\d?(?= ?[ap]\.?m))"
    rf"(?: ?[ap]\.?m\.?| ?hrs?)?(?: \(?(?:{ZONE})\)?)?)[ ,]+(?:on |- )?(?P<day>.+)"
)
_SERIAL = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?")  # Excel's days since 1899, for 1982 to 2091.
# Seconds or, as ArcGIS has it, milliseconds since 1970. 2026122407 is a date and an hour instead.
_EPOCH = re.compile(r"(?!20\d\d[01]\d[0-3]\d)(?P<seconds>[12]\d{9})(?:\d{3})?(?:\.\d+)?")
_ADVICE = gettext_noop("use a date and time such as 2026-03-01 14:05")
_DAYS_AHEAD = 1  # East of the site, it may be tomorrow already.
_DAYS_AHEAD_OF_AN_END = 183


@dataclass
class DateRules:
    """Holds what completes the dates of one table, and records where it was needed."""

    today: date
    order: DateOrder | None = None
    """The layout chose this order, or another date in the file shows it."""
    site_order: DateOrder | None = None
    """This order decides where nothing else does."""
    assumed: str = ""
    """This is the first date that the site's order decided."""
    undecided: str = ""
    """This is the first date that nothing decided."""


def find_orders(cells: Iterable[str]) -> set[DateOrder]:
    """Return the orders of day and month that these cells show, as 3/14/2026 does."""
    orders: set[DateOrder] = set()
    for text in map(_normalise_cell, set(cells)):
        if match := _NUMERIC.match(text) or _NUMERIC_NO_YEAR.match(text):
            first, second = int(match["first"]), int(match["second"])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add("dmy" if first > 12 else "mdy")
    return orders


class Dates:
    """Reads the times of one column.

    `day_first` is for a format that states its order. It holds unless the column shows otherwise.
    Without `rules`, a date needs its year. `are_ends` marks times that may lie ahead.
    """

    def __init__(
        self,
        cells: Iterable[str],
        day_first: bool | None = None,
        *,
        rules: DateRules | None = None,
        are_ends: bool = False,
    ) -> None:
        orders = find_orders(cells)
        self._rules = rules
        self._days_ahead = _DAYS_AHEAD_OF_AN_END if are_ends else _DAYS_AHEAD
        self._is_mixed = len(orders) > 1
        if len(orders) == 1:
            day_first = "dmy" in orders
        elif rules and rules.order:
            day_first = rules.order == "dmy"
        elif self._is_mixed:
            day_first = None
        self.day_first = day_first

    def parse(self, cell: str) -> datetime | None:
        """Return a cell's time, or `None` if it is unknown.

        An unreadable or ambiguous time raises `ValueError`, with advice.
        """
        if is_unknown(cell):
            return None
        with suppress(ValueError):
            return parse_time(cell)
        text = _normalise_cell(cell)
        if _SERIAL.fullmatch(text):
            seconds = round(float(text.replace(",", ".")) * 86_400)
            return datetime.fromisoformat("1899-12-30") + timedelta(seconds=seconds)
        if epoch := _EPOCH.fullmatch(text):
            return datetime.fromtimestamp(int(epoch["seconds"]), UTC)
        # Both can match: in "Dec 24 10 am", 10 turns out to be no year.
        patterns = (
            _NUMERIC,
            *_DATES,
            *((_NUMERIC_NO_YEAR, *_DATES_NO_YEAR) if self._rules else ()),
        )
        for match in filter(None, (pattern.match(text) for pattern in patterns)):
            month, day = self._find_month_and_day(match)
            with suppress(ValueError, OverflowError):
                year = self._find_year(match, month, day)
                return _add_time_of_day(date(year, month, day), text[match.end() :])
        raise ValueError(_(_ADVICE))

    def time(self, cell: str, label: str, line: int | None) -> datetime | None:
        """Return the time at which a row was true.

        An unreadable time rejects the report, which would look fresh without one.
        """
        try:
            return self.parse(cell)
        except ValueError as advice:
            message = _("%(label)s is %(cell)s; %(advice)s.") % {
                "label": label,
                "cell": quote(cell),
                "advice": advice,
            }
            raise UnreadableError("bad-time", message, line) from None

    def _find_year(self, match: re.Match[str], month: int, day: int) -> int:
        """Return the year as written, or else the latest that is not too far ahead."""
        if not self._rules or "year" in match.re.groupindex:
            return int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)
        last = self._rules.today + timedelta(days=self._days_ahead)
        return last.year - ((month, day) > (last.month, last.day))

    def _find_month_and_day(self, match: re.Match[str]) -> tuple[int, int]:
        if "month" in match.re.groupindex:
            return _parse_month(match["month"]), int(match["day"])
        first, second = int(match["first"]), int(match["second"])
        if first == second or max(first, second) > 12 or not (first and second):
            return min(first, second), max(first, second)
        day_first = self.day_first
        if day_first is None:
            # With points, the day comes first wherever that spelling is used.
            day_first = match["mark"] == "." or self._assume_day_first(match[0], first, second)
        return (second, first) if day_first else (first, second)

    def _assume_day_first(self, text: str, first: int, second: int) -> bool:
        """Return whether the site puts the day first, or raise `ValueError` if that is no help."""
        if rules := self._rules:
            if rules.site_order and not self._is_mixed:
                rules.assumed = rules.assumed or text
                return rules.site_order == "dmy"
            rules.undecided = rules.undecided or text
        raise ValueError(
            _("that could be %(months)s %(second)s or %(other_months)s %(first)s, so %(advice)s")
            % {
                "months": _MONTHS[first - 1].title(),
                "second": second,
                "other_months": _MONTHS[second - 1].title(),
                "first": first,
                "advice": _(_ADVICE),
            }
        )


def translate_french(text: str) -> str:
    """Return the text with the words of its French dates in English."""
    text = re.sub(r"(?<=\d) à (?=\d)", " at ", text)
    return _FRENCH_MONTH.sub(lambda found: f" {_MONTHS[(found.lastindex or 0) - 1]}", text)


def _normalise_cell(cell: str) -> str:
    """Return a time in lower case and in English, with its date first and no weekday."""
    text = translate_french(" ".join(cell[:80].lower().split()))
    if match := _CLOCK_FIRST.fullmatch(text):
        text = f"{match['day']} {match['clock']}"
    return _WEEKDAY.sub("", text)


def _parse_month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(text)), 0)


def _add_time_of_day(day: date, text: str) -> datetime:
    """Return the time on that day which the text after the date gives."""
    if not text:
        return parse_time(str(day))
    if not (match := _CLOCK.fullmatch(text)):
        raise ValueError(text)
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    minute, second = match["minute"] or "00", match["second"] or "00"
    time = parse_time(f"{day}T{hour:02}:{minute}:{second}{match['offset'] or ''}")
    zone = find_zone(match["zone"]) if match["zone"] else None
    return time.replace(tzinfo=zone).astimezone(UTC) if zone else time
