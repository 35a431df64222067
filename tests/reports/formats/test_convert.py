import pytest
from django.core.management import call_command

from reports.formats import read
from tests.reporting import at
from tests.reports.formats.documents import envelope, have1, hospital, tag

OPEN = tag("EmergencyDepartmentStatus", tag("EMSTraffic", tag("EMSTrafficStatus", "Normal")))


@pytest.fixture
def convert(tmp_path, capsysbinary):
    def run(text, format):
        (file := tmp_path / "report.xml").write_text(text)
        call_command("convert", str(file), "--to", format)
        data, warnings = capsysbinary.readouterr()
        return read(data), warnings.decode()

    return run


def test_json_keeps_an_envelopes_time_apart_from_a_reports_own(convert):
    contents, _ = convert(envelope(have1(hospital(OPEN, time=""), hospital(OPEN))), "json")
    times = [(report.reported_at, report.time_basis) for report in contents.reports]
    assert (times, contents.findings) == ([(at(15), "envelope"), (at(14, 5), "exact")], [])


@pytest.mark.parametrize(
    "format", ["csv", "xlsx", "geojson", "have1", "have2", "have1-de", "have2-de"]
)
def test_a_format_with_one_kind_of_time_warns_of_an_envelopes(convert, format):
    contents, warnings = convert(envelope(have1(hospital(OPEN, time=""))), format)
    assert contents.reports[0].reported_at == at(15)
    assert "1 report has no time of its own" in warnings
    assert "no time of its own" not in convert(envelope(have1(hospital(OPEN))), format)[1]


def test_a_conversion_that_writes_nothing_fails(tmp_path, capsys):
    file = tmp_path / "list.csv"
    file.write_text("Hospital,City\nMercy,Richmond\n")
    with pytest.raises(SystemExit, match="1"):
        call_command("convert", str(file), "--to", "have1")
    assert "none can be written" in capsys.readouterr().err


@pytest.mark.parametrize("format", ["fhir", "safr"])
def test_fhir_gives_a_time_without_a_zone_in_the_sites_zone(convert, format):
    sheet = (
        "Hospital,Inpatient beds available,Inpatient beds total,Updated\nMercy,3,9,2026-03-01 09:00"
    )
    contents, warnings = convert(sheet, format)
    assert contents.reports[0].reported_at == at(9)
    assert "were read as UTC" in warnings
    assert "time zone" not in convert(f"{sheet} EST", format)[1]
