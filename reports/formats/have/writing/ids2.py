"""Give each facility an `xs:ID` that is the same in every document."""

import hashlib
import re
from collections.abc import Sequence

from reports.formats.report import Description

_NOT_IN_A_NAME = re.compile(r"^[^A-Za-z_]|[^A-Za-z0-9_.-]|_(?=x)")
_MAX_ID_LENGTH = 200
SOFTWARE = "Haveboard"
"""A document whose reports have no single sender names the software as its sender."""


def choose_sender_name(facilities: Sequence[Description]) -> str:
    """Return the sender that all the facilities share, or else the software's name."""
    senders = {"" if facility.id else facility.sender for facility in facilities}
    return (senders.pop() if len(senders) == 1 else "") or SOFTWARE


def make_stable_id(facility: Description, sender: str) -> str:
    """Return an XML ID from the facility's own id, or else from a hash of its description."""
    if own := facility.id or facility.local_id:
        return make_xml_id(own, facility, sender)
    facts = (facility.name, facility.lat, facility.lon, facility.address, facility.city)
    return _hash_to_id(
        repr((sorted(facility.identifiers), facility.name, facility.identifiers or facts))
    )


def make_xml_id(own: str, facility: Description, sender: str) -> str:
    """Escape an id as an `xs:ID`. A local id from another sender is prefixed with that sender."""
    if not facility.id and facility.sender not in ("", sender):
        own = f"{facility.sender}.{own}"
    name = _NOT_IN_A_NAME.sub(lambda match: f"_x{ord(match[0]):X}_", own)
    return name if len(name) <= _MAX_ID_LENGTH else _hash_to_id(name)


def _hash_to_id(text: str) -> str:
    return "_" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
