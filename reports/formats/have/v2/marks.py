"""Name what Haveboard adds to HAVE 2.0, for the writer and the reader alike."""

OUR_COMMUNITY, UNTIL = "urn:haveboard", "urn:haveboard:until"
"""The standard has no end time, so a service's goes in an extension with these names."""

OUR_SERVICES = "urn:haveboard:services"
"""This names the list of the service codes that the standard lacks."""
OUR_RESOURCES = "urn:haveboard:resources"
"""This is the list of a need or an offer whose sender named none."""

DERIVED = "[haveboard:derived]"
"""This marks a status that nobody reported. Haveboard does not read such a status."""
NO_KIND = "[haveboard:no-kind]"
"""This marks a facility whose kind is written as "other" only because it is not known."""

STANDARD_COLOURS = {"orange": "yellow", "black": "red"}
"""The standard has three colours. Ours are written as these, and marked in the description."""

WHOLE_EARTH = ("-90 -180", "90 180")
"""A position is required. These are the corners of the area given where it is not known."""


def mark_colour(colour: str) -> str:
    """Return the start of a description that gives a colour which the standard lacks."""
    return f"[haveboard:{colour}]"
