"""List every format that reports can be exported in."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from . import geojson, native
from .fhir import safr_writing
from .fhir import writing as fhir
from .have.writing import HAVE1, HAVE2
from .nhsn import writing as nhsn
from .report import FacilityReport, WrittenDocument
from .sheets import writing as sheets
from .translation import gettext_noop as _


class Writer(NamedTuple):
    label: str
    content_type: str
    suffix: str
    write: Callable[[Sequence[FacilityReport], datetime], WrittenDocument]
    """This takes the reports, and the time at which the document is made."""


def _write_native(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    return WrittenDocument(native.write(reports))


WRITERS = {
    "csv": Writer(_("CSV"), "text/csv; charset=utf-8", "csv", sheets.write_csv),
    "xlsx": Writer(
        _("Excel"),
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "xlsx",
        sheets.write_xlsx,
    ),
    "fhir": Writer(_("FHIR"), "application/fhir+json", "fhir.json", fhir.write),
    "safr": Writer(_("US SAFR"), "application/fhir+json", "safr.json", safr_writing.write),
    "geojson": Writer(_("GeoJSON"), "application/geo+json", "geojson", geojson.write),
    "json": Writer(_("Haveboard JSON"), "application/json", "json", _write_native),
    "jsonld": Writer(_("Schema.org JSON-LD"), "application/ld+json", "jsonld", nhsn.write_jsonld),
    "nhsn": Writer(_("CDC NHSN CSV"), "text/csv; charset=utf-8", "nhsn.csv", nhsn.write_table),
    "have1": Writer(_("HAVE 1.0"), "application/xml", "xml", HAVE1.write),
    "have2": Writer(_("HAVE 2.0"), "application/xml", "xml", HAVE2.write),
    "have1-de": Writer(_("HAVE 1.0 in EDXL-DE"), "application/xml", "xml", HAVE1.write_in_envelope),
    "have2-de": Writer(_("HAVE 2.0 in EDXL-DE"), "application/xml", "xml", HAVE2.write_in_envelope),
}
