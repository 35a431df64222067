"""Read a sheet from its lines, and sum up what was read."""

from collections import defaultdict

from reports.formats import read
from reports.formats.sheets.layout import Layout


def sheet(*lines, **layout):
    return read("\n".join(lines).encode(), layout=Layout(**layout) if layout else None)


def beds(free, total=None):
    return {"available": free} | ({} if total is None else {"baseline": total})


def board(contents):
    """Each facility's readings, from all its reports."""
    readings = defaultdict(dict)
    for report in contents.reports:
        readings[report.facility.name] |= report.readings
    return readings


def found(contents):
    return [(finding.code, finding.line) for finding in contents.findings]
