"""Read a facility's position from GML: a point, or the middle of any other shape."""

import re

from reports.formats.builders import ReportBuilder
from reports.formats.markup import Element, attribute, element_name, element_text, line_number
from reports.formats.translation import gettext as _

_COORDINATES = frozenset({"pos", "coordinates", "poslist", "lowercorner", "uppercorner", "point"})
_WGS84 = re.compile(r"4326|4979|4269|4258|wgs.?84", re.IGNORECASE)  # And NAD83 and ETRS89, near it.
_LONGITUDE_FIRST = re.compile(r"CRS:?84", re.IGNORECASE)


def read_position(location: Element, builder: ReportBuilder) -> None:
    """Set the facility's latitude and longitude, refusing coordinate systems far from WGS 84."""
    label, line = element_name(location), line_number(location)
    system, size, numbers = "", 2, []
    for element in location.iter():
        if element.keys():
            system = attribute(element, "srsName") or system
            size = 3 if attribute(element, "srsDimension") == "3" else size
        if not len(element) and (
            element is location or element_name(element).lower() in _COORDINATES
        ):
            numbers += element_text(element).replace(",", " ").split()
            line = line_number(element)
    if system and not _WGS84.search(system) and not _LONGITUDE_FIRST.search(system):
        builder.refuse(
            _("srsName in %(label)s") % {"label": label},
            system,
            _("give the position in EPSG:4326"),
            line,
        )
        return
    if not numbers and not element_text(location):
        builder.note("empty", label, line=line)
        return
    try:
        first, second = _find_centre(numbers, 3 if len(numbers) == 3 else size)
    except ValueError:
        advice = _("give latitude, then longitude, in decimal degrees")
        builder.refuse(label, element_text(location), advice, line)
        return
    lat, lon = (second, first) if _LONGITUDE_FIRST.search(system) else (first, second)
    builder.locate(lat, lon, label, line)


def _find_centre(numbers: list[str], size: int) -> tuple[float, float]:
    # "37,54 -77,43" has decimal commas, and is not two points.
    if len(numbers) % size or (len(numbers) > 2 and "." not in "".join(numbers)):
        raise ValueError
    firsts, seconds = ([float(number) for number in numbers[axis::size]] for axis in (0, 1))
    return (min(firsts) + max(firsts)) / 2, (min(seconds) + max(seconds)) / 2
