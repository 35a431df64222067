"""Carry the count of empty beds that no patient could have, apart from the count of free ones."""

from typing import Any

from reports.formats.report import Value

BARRED = "barred"


def set_count_aside(value: Value) -> Value:
    """Return a reading with its free count under the name `barred`."""
    return {BARRED if name == "available" else name: item for name, item in value.items()}


def restore_count(fields: dict[str, Any]) -> None:
    """Make a barred count the free one again, unless someone has since given a free count."""
    if BARRED in fields:
        fields.setdefault("available", fields.pop(BARRED))
