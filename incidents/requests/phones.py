"""List the numbers on which to call a facility that has not answered."""

import re
from typing import NamedTuple

from facilities.models import Facility


class Phone(NamedTuple):
    number: str
    names: list[str]
    """These are the contacts who have this number."""


def list_phones(facility: Facility) -> list[Phone]:
    """Return the facility's number and its contacts', each once however it is punctuated."""
    entries = [(facility.phone, "")]
    entries += [(contact.phone, contact.name) for contact in facility.contacts.all()]
    phones: dict[str, Phone] = {}
    for number, name in entries:
        if number:
            phone = phones.setdefault(re.sub(r"\W", "", number), Phone(number, []))
            if name:
                phone.names.append(name)
    return list(phones.values())
