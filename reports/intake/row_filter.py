"""Keep only some of a document's rows, such as one county of a national list."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from facilities.states import find_us_state
from reports.formats.findings import quote
from reports.formats.report import Description, FacilityReport

from .receipt import Receipt
from .similarity import normalise_area_name

FIELDS = {
    "state": gettext_lazy("State"),
    "region": gettext_lazy("Region"),
    "county": gettext_lazy("County"),
    "district": gettext_lazy("District"),
    "city": gettext_lazy("City"),
}
"""Rows can be chosen by these facts. Each narrows the choices of those after it."""

RowFilter = Mapping[str, Sequence[str]]
"""A row is kept if, for each field, it has one of the values."""


def select_rows(
    reports: list[FacilityReport], only: RowFilter | None, receipt: Receipt
) -> list[FacilityReport]:
    """Return the chosen reports, and drop from the receipt the findings about the others."""
    if not only or not reports:
        return reports
    kept = reports
    for field, values in only.items():
        kept = _narrow(kept, field, values)
    left_out = {report.line for report in reports} - {report.line for report in kept} - {None}
    receipt.findings = [
        finding
        for finding in receipt.findings
        if finding.level == "error" or finding.line not in left_out
    ]
    choice = _(" and ").join(
        _("the %(field)s %(names)s") % {"field": field, "names": _(" or ").join(map(quote, values))}
        for field, values in only.items()
    )
    if kept:
        message = _("Only the rows with %(choice)s are taken: %(count)s of %(other_count)s.") % {
            "choice": choice,
            "count": f"{len(kept):,}",
            "other_count": f"{len(reports):,}",
        }
        receipt.add_finding("note", "some-rows", message)
    else:
        message = _("No row has %(choice)s; check the spelling against the file.") % {
            "choice": choice
        }
        receipt.add_finding("error", "no-such-rows", message)
        receipt.rejected += 1
    return kept


def list_choices(reports: list[FacilityReport], only: RowFilter | None) -> dict[str, list[str]]:
    """Return the values of each field that would narrow the rows, or that is in use."""
    choices = {}
    for field in FIELDS:
        chosen = (only or {}).get(field, ())
        texts = dict.fromkeys(_get_text(report.facility, field) for report in reports)
        values = {_build_key(field, text): text for text in (*texts, *chosen) if text}
        if chosen or len(values) > 1:
            choices[field] = sorted(values.values(), key=str.casefold)
        if chosen:
            reports = _narrow(reports, field, chosen)
    return choices


def _narrow(
    reports: list[FacilityReport], field: str, values: Sequence[str]
) -> list[FacilityReport]:
    wanted = {_build_key(field, value) for value in values}
    return [r for r in reports if _build_key(field, _get_text(r.facility, field)) in wanted]


def _get_text(facility: Description, field: str) -> str:
    own = {"state": facility.state, "city": facility.city, "region": facility.region_name}
    return own[field] if field in own else str(facility.details.get(field, ""))


def _build_key(field: str, text: str) -> str:
    return (field == "state" and find_us_state(text)) or normalise_area_name(text) or text
