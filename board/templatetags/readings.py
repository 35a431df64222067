"""These template filters format counts, distances, times and phone numbers."""

import re
from datetime import datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html

from facilities.distance import format_distance
from reports import wording

# An extension or a remark is left out: its digits would make it another number.
_DIALLED = re.compile(r"\+?(?:[\s.-]{0,3}(?:\(\+?\d+\)|\d))+")
_WEEKDAY_IS_CLEAR_WITHIN = timedelta(days=3)

register = template.Library()

register.filter("exact", wording.time_text)
register.filter("distance", format_distance)


@register.filter
def count(number: object) -> str:
    """Format a count, or return a dash if it is unknown."""
    return wording.number_text(number) if isinstance(number, int) else "–"


@register.filter
def age(time: datetime) -> str:
    """Return a `<time>` element with the exact time, which ages.js shows as a current age."""
    text = wording.time_text(time)
    return format_html('<time data-age datetime="{}">{}</time>', time.isoformat(), text)


@register.filter
def end_time(time: datetime) -> str:
    """Format an end as "Mon 14:00", or in full if that could be taken for another week's."""
    if abs(time - timezone.now()) < _WEEKDAY_IS_CLEAR_WITHIN:
        return date_format(timezone.localtime(time), "D H:i")
    return wording.time_text(time)


@register.filter
def dialled(phone: str) -> str:
    """Return the digits for a `tel:` link, or an empty string if the text has no number."""
    number = _DIALLED.search(phone)
    return re.sub(r"[^\d+]", "", number[0]) if number else ""


@register.filter
def phone_link(phone: str) -> str:
    """Return a phone number as a `tel:` link, or as plain text if it cannot be dialled."""
    number = dialled(phone)
    return format_html('<a href="tel:{}">{}</a>', number, phone) if number else phone
