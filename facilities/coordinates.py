"""Read a position as people type or paste one."""

import re
from urllib.parse import unquote

from django.utils.translation import gettext as _

from .distance import Point

_NUMBER = r"\d{1,3}(?:\.\d+)?"
_ANGLE = (
    rf"([-+]?)({_NUMBER})\s*(?:[°º]\s*(?:({_NUMBER})\s*['′’]\s*(?:({_NUMBER})\s*[\"″”]\s*)?)?)?"
)
_TYPED = re.compile(rf"\(?{_ANGLE}([NS]?)[,;\s]+{_ANGLE}([EW]?)\)?", re.IGNORECASE)
# In a link to a map, the pin takes precedence over the centre of the view.
_IN_LINK = (
    re.compile(rf"!3d(-?{_NUMBER})!4d(-?{_NUMBER})"),
    re.compile(rf"(?:geo:|[@=])(-?{_NUMBER}),[\s+]*(-?{_NUMBER})"),
)


def is_point(text: str) -> bool:
    """Return whether the text has the form of a position, even one that is out of range."""
    text = _normalise(text)
    return bool(_TYPED.fullmatch(text) or any(pattern.search(text) for pattern in _IN_LINK))


def parse_point(text: str) -> Point:
    """Parse decimal degrees, degrees with minutes and seconds, or a link to a map.

    Raise `ValueError`, with a message for the user, if the text is not a position.
    """
    text = _normalise(text)
    if typed := _TYPED.fullmatch(text):
        point = Point(_parse_degrees(*typed.groups("")[:5]), _parse_degrees(*typed.groups("")[5:]))
    elif linked := _IN_LINK[0].search(text) or _IN_LINK[1].search(text):
        point = Point(float(linked[1]), float(linked[2]))
    else:
        raise ValueError(_("Give latitude and longitude, such as 37.54, -77.43, or use the map."))
    if abs(point.lat) > 90 or abs(point.lon) > 180:
        raise ValueError(_("Latitude comes first and is at most 90; longitude is at most 180."))
    return point


def _normalise(text: str) -> str:
    return unquote(text).strip().replace("−", "-")


def _parse_degrees(sign: str, degrees: str, minutes: str, seconds: str, hemisphere: str) -> float:
    magnitude = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -magnitude if sign == "-" or hemisphere.upper() in ("S", "W") else magnitude
