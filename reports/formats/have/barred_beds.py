"""Give barred beds the count that HAVE means: those to which a patient can be sent at once."""

from reports.formats.report import Value


def withhold_free_beds(value: Value) -> Value:
    """Return the fields that say that none of these beds is free, and how many are empty."""
    empty = value.get("available")
    if empty is not None and empty <= 0:
        return {}
    note = "Not accepting patients." + (f" Empty beds: {empty}." if empty else "")
    return {"available": 0, "comment": f"{note} {value.get('comment', '')}".strip()}
