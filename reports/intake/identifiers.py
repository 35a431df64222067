"""Compare ids that a spreadsheet or a sender has spelled in different ways."""

import re
from collections.abc import Iterable

from reports.formats.report import Identifier
from reports.formats.sheets.published import restore_leading_zeros

_MAX_DIGITS = 12
"""An id is assumed to be padded with zeros to at most this many digits."""

_ROW_NUMBER = re.compile(r"(?:[^\W\d]*[-_ #.]?)\d{1,4}\.?")
_SCHEMES = {
    "cms": "ccn",
    "cmsccn": "ccn",
    "cmscertificationnumber": "ccn",
    "medicareprovidernumber": "ccn",
    "nationalprovideridentifier": "npi",
    "usnpi": "npi",
    "nhsnorgid": "nhsn",
    "orgid": "nhsn",
    "httpswwwcdcgovnhsnorgid": "nhsn",
}


def bare_id(value: str) -> str:
    """Return the id without what a spreadsheet adds or drops: `000739` and `739.0` give `739`."""
    digits = value if value.isdigit() else restore_leading_zeros(value, 0)
    return (digits.lstrip("0") or "0") if digits.isdigit() else value


def normalise_identifier(identifier: Identifier) -> Identifier:
    """Return the form that all spellings of this identifier share."""
    scheme = "".join(filter(str.isalnum, identifier.scheme))
    return Identifier(_SCHEMES.get(scheme, scheme), bare_id(identifier.value))


def list_spellings(values: Iterable[str]) -> set[str]:
    """Return each way in which these ids may be stored: as given, and with any leading zeros."""
    found = set(values)
    for number in set(filter(str.isdigit, map(bare_id, found))):
        found.update(number.zfill(width) for width in range(len(number), _MAX_DIGITS + 1))
    return found


def may_be_row_number(value: str) -> bool:
    """Return whether an id, such as `7` or `facility-7`, may change when its list is sorted."""
    return bool(_ROW_NUMBER.fullmatch(bare_id(value)))
