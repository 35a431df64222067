"""The cases that both the server's and the browser's interpretation of readings must meet.

A reading in `cases.json` is fresh unless its `hours_old` passes 24. Each case gives some of: `ed`,
the ED status that totals count; `barred`, whether the whole facility is; `free` beds; the services
that it `offers`, and their `states`; the adult `trauma_level`; and the `room` for casualties;
whether the ED's diversion is `suspended`; its specialty `diversions`; and its `crowding`.
A reading ends after its `hours_left`, and a commander's suspension after `suspension_hours_left`.
"""

import json
from datetime import timedelta
from pathlib import Path

from reports.formats.times import format_time

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


def dated_readings(case, now):
    """Return a case's readings as native JSON, each with its `at`."""
    readings = {}
    for key, value in case["readings"].items():
        fields = dict(value)
        time = now - timedelta(hours=fields.pop("hours_old", 0))
        if "hours_left" in fields:
            fields["until"] = format_time(now + timedelta(hours=fields.pop("hours_left")))
        readings[key] = fields | {"at": format_time(time)}
    return readings


def suspension_end(case, now):
    """Return when the case's suspension of diversions ends, or `None` if it has none."""
    hours = case.get("suspension_hours_left")
    return None if hours is None else now + timedelta(hours=hours)
