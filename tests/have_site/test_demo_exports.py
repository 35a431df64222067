from datetime import UTC, datetime

from facilities.models import Facility, Identifier
from have_site.demo import seeding, simulation
from have_site.demo.feeds import FEEDS
from have_site.demo.roster import MEMBERS
from reports.exports import export
from reports.formats import read
from reports.intake import receive
from reports.models import Source
from reports.status import status_now

START = datetime(2026, 3, 4, 17, 7, tzinfo=UTC)


def test_the_demos_totals_are_the_sums_of_its_types_of_bed():
    [member] = [member for member in MEMBERS if member.id == "bramblewick"]
    readings = simulation.report(member, START, START).readings
    icu = readings["beds.adult_icu"]["available"] + readings["beds.neonatal_icu"]["available"]
    assert readings["beds.icu"] == {"available": icu, "baseline": 36 + 14}
    assert readings["beds.inpatient"]["baseline"] == 36 + 14 + 250 + 18


def test_the_demos_exports_for_cdc_hold_counts_under_nhsn_ids(db):
    seeding._create_registry(START)
    for feed in FEEDS:
        receive(feed.document(START, START), Source.command_line(), START)
    snapshot = status_now(Facility.objects.all(), START)
    ids = set(Identifier.objects.filter(scheme="nhsn").values_list("value", flat=True))
    for format in ("nhsn", "jsonld", "fhir", "safr"):
        counted = [
            report
            for report in read(export(snapshot, format, START).data).reports
            if "available" in report.readings.get("beds.inpatient", {})
        ]
        assert len(counted) >= 15
        for report in counted:
            assert ids & {identifier.value for identifier in report.facility.identifiers}
