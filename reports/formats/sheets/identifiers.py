"""Parse the identifiers that a sheet gives in a column of their own, such as a CCN."""

import re
from typing import NamedTuple

from reports.formats.translation import gettext as _

from . import counts
from .published import restore_leading_zeros


class Scheme(NamedTuple):
    pattern: re.Pattern[str]
    digits: int
    """Leading zeros are restored up to this length."""
    example: str


SCHEMES = {
    "ccn": Scheme(re.compile(r"[0-9A-Z]\d[0-9A-Z]{4,11}"), 6, "010001"),
    "npi": Scheme(re.compile(r"\d{10}"), 0, "1234567893"),
    "nhsn": Scheme(re.compile(r"\d+"), 0, "10000"),
}


def parse_identifier(scheme: str, cell: str) -> str | None:
    """Return the identifier as the federal files spell it, or `None` if the cell has none.

    A filler such as "pending" or "0" raises `ValueError`: it would join unrelated facilities.
    """
    if counts.is_unknown(cell):
        return None
    pattern, digits, example = SCHEMES[scheme]
    value = restore_leading_zeros(cell.replace("-", "").upper(), digits)
    if not pattern.fullmatch(value) or not value.strip("0"):
        raise ValueError(
            _("use an identifier such as %(example)s, or leave the cell empty")
            % {"example": example}
        )
    return value
