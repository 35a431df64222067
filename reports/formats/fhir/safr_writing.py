"""Write reports as a US SAFR bed capacity Bundle."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial

from msgspec.structs import replace

from reports.formats.findings import Findings
from reports.formats.marks import unread
from reports.formats.report import FacilityReport, Value, WrittenDocument
from reports.formats.times import choose_single_time
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import name_for

from . import safr_codes as codes
from .bundles import BundleBuilder, Note, build_meta, build_period, format_instant
from .codes import DATA_ABSENT
from .elements import Element

_NAMES = {name.lower(): name for name in codes.LOINC}
_CARRIED = {
    **dict.fromkeys(codes.BED_TYPES, frozenset(codes.EXTENSIONS)),
    codes.ED_KEY: frozenset(codes.ED_CENSUS),
    codes.FURTHER_KEY: frozenset(_NAMES),
}
"""This maps each reading that SAFR carries to the fields that it carries."""


def write(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    """Return a Bundle with an Organization, a Location and a MeasureReport for each report."""
    findings, bundle = Findings(), BundleBuilder()
    written = []
    for report in reports:
        note = partial(findings.add, "note", "not-carried", facility=report.facility.label)
        warn = partial(findings.add, "warning", "not-carried", facility=report.facility.label)
        at, readings = _choose_readings(report, note)
        if not readings:
            warn(_("it has no count that SAFR carries, so is left out."))
            continue
        if not (period := build_period(at, warn if at is None else note)):
            continue
        outcome = unread.describe_note_outcome(_("an extension"))
        unread.warn_of_words(report, unread.collect_words(readings), findings, outcome)
        if all(identifier.scheme != "nhsn" for identifier in report.facility.identifiers):
            note(_("it has no NHSN id, which CDC requires; none was made up."))
        bundle.add_measure_report(
            {
                "resourceType": "MeasureReport",
                "meta": build_meta(report),
                "status": "complete",
                "type": "individual",
                "measure": codes.MEASURE,
                "reporter": bundle.add_organization(report),
                "subject": bundle.add_location(report, note),
                "date": format_instant(now),
                "period": period,
                "group": _build_groups(readings, warn),
            }
        )
        written.append(report)
    if not written:
        message = _(
            "Nothing was written: SAFR needs a facility with a dated count that it carries."
        )
        findings.add("error", "empty", message)
        return WrittenDocument(b"", findings.to_list())
    return WrittenDocument(bundle.encode(written, now), findings.to_list())


def _choose_readings(
    report: FacilityReport, note: Note
) -> tuple[datetime | None, dict[str, Value]]:
    """Return the readings that SAFR carries and their one time, and note all that is left out."""
    carried: dict[str, Value | None] = {}
    for key, value in report.readings.items():
        if value is None:
            note(_("SAFR does not carry the withdrawal of a reading."))
            continue
        value = unread.strip_good_news(key, value)
        kept = {name: item for name, item in value.items() if name in _CARRIED.get(key, ())}
        if kept.get("accepting"):
            del kept["accepting"]  # Any bed that is counted as unoccupied is.
        if not kept:
            note(_("SAFR does not carry %(reading)s.") % {"reading": name_for(key)})
            continue
        carried[key] = kept
        if lost := [name for name in value if name not in _CARRIED[key]]:
            note(_("SAFR does not carry %(reading)s.") % {"reading": name_for(key, lost)})
    at, readings, stale = choose_single_time(replace(report, readings=carried))
    for key, stem in codes.WARDS.items():
        if key in report.readings and key not in readings and codes.FURTHER_KEY in readings:
            # A reader would take the ward's free count for the type of bed, which is now unknown.
            further = dict(readings.pop(codes.FURTHER_KEY))
            further.pop((stem + codes.UNOCCUPIED).lower(), None)
            if further:
                readings[codes.FURTHER_KEY] = further
    for key in stale:
        note(
            _("%(reading)s is stale, and is left out so that it does not look fresh.")
            % {"reading": name_for(key)}
        )
    return at, readings


def _build_groups(readings: Mapping[str, Value], warn: Note) -> list[Element]:
    beds = {key: readings[key] for key in codes.BED_TYPES if key in readings}
    further = {_NAMES[name]: count for name, count in readings.get(codes.FURTHER_KEY, {}).items()}
    for key, value in beds.items():
        further.pop(codes.BED_TYPES[key] + codes.OCCUPIED, None)
        if value.get("accepting") is False:
            warn(
                _("%(reading)s cannot take a patient, so none is given as unoccupied.")
                % {"reading": name_for(key)}
            )
    if any(value.get("accepting") is False or UNRECOGNIZED in value for value in beds.values()):
        # These overlap the types of bed, and would give the same beds as free under another name.
        for name in [name for name in further if name.endswith(codes.UNOCCUPIED)]:
            del further[name]
            warn(_("its further counts of free beds are left out, as some may not be of use."))
    census = readings.get(codes.ED_KEY, {})
    counts = further | {codes.ED_CENSUS[field]: count for field, count in census.items()}
    return [
        *(group for key, value in beds.items() for group in _build_bed_groups(key, value)),
        *(_build_group(name, count) for name, count in counts.items()),
    ]


def _build_bed_groups(key: str, value: Value) -> Iterator[Element]:
    """Yield the groups of occupied and unoccupied beds. SAFR counts no blocked bed as either."""
    stem, free, total = codes.BED_TYPES[key], value.get("available"), value.get("baseline")
    occupied = total - free if free is not None and total is not None and free <= total else None
    unoccupied = 0 if value.get("accepting") is False else free and max(free, 0)
    if occupied is not None:
        yield _build_group(stem + codes.OCCUPIED, occupied)
    reason = "error" if UNRECOGNIZED in value else "unknown"
    group = _build_group(stem + codes.UNOCCUPIED, unoccupied, reason)
    read_back = {"available": unoccupied} | ({} if occupied is None else {"baseline": total})
    if value != read_back:
        group["extension"] = [
            {"url": url, member: value[field]}
            for field, (url, member) in codes.EXTENSIONS.items()
            if field in value
        ]
    yield group


def _build_group(name: str, count: int | None, absent_reason: str = "") -> Element:
    population: Element = {"code": {"coding": [codes.POPULATION]}, "count": count}
    if count is None:
        population["_count"] = {"extension": [{"url": DATA_ABSENT, "valueCode": absent_reason}]}
    loinc = codes.LOINC[name]
    return {
        "id": f"{name}-bed-capacity-group",
        "code": {"coding": loinc and [{"system": codes.LOINC_SYSTEM, "code": loinc}], "text": name},
        "population": [population],
    }
