import csv
import io
import json
import textwrap
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone
from python_calamine import CalamineWorkbook

from facilities.models import Facility
from reports.exports import FORMATS, export
from reports.formats import read
from reports.formats.report import Description, FacilityReport
from reports.formats.sheets.cells import write_xlsx
from reports.intake import receive
from reports.models import Document, Source
from reports.status import status_now
from tests.reporting import at, board, send

READABLE = [format for format in FORMATS if format != "geojson"]
WITHOUT_A_STANDARD_MARK = {"have1", "have2", "nhsn", "jsonld", "geojson"}
READINGS = {
    "operation.facility": {"status": "evacuating"},
    "beds.adult_icu": {"available": 3},
    "beds.inpatient": {"available": 30, "baseline": 100},
    "beds.icu": {"available": 3, "baseline": 10},
}
MERCY = Description(id="mercy", name="Mercy")
PRETEND = FacilityReport(facility=MERCY, reported_at=at(9), readings=READINGS, exercise=True)
REAL = FacilityReport(facility=Description(name="Hope"), reported_at=at(9), readings=READINGS)


def write(format, *reports):
    return FORMATS[format].write(reports, at(10))


def marks(data):
    return [report.exercise for report in read(data).reports]


def exported(format):
    now = timezone.now()
    return export(status_now(Facility.objects.all(), now), format, now)


@pytest.fixture
def exercise_site(db, settings):
    settings.EXERCISE = True
    an_hour_ago = timezone.now() - timedelta(hours=1)
    send({"name": "Mercy", "reported_at": an_hour_ago, "readings": READINGS})


@pytest.mark.parametrize("format", FORMATS)
def test_only_an_exercise_site_marks_its_exports(format, exercise_site, settings):
    def text(written):
        return str(rows_of(written.data) if format == "xlsx" else written.data).lower()

    written = exported(format)
    assert "exercise" in text(written)
    warnings = [f for f in written.findings if "may take these reports for real" in f.message]
    assert warnings == (written.findings[:1] if format in WITHOUT_A_STANDARD_MARK else [])
    settings.EXERCISE = False
    assert "exercise" not in text(exported(format))


@pytest.mark.django_db
@pytest.mark.parametrize("format", READABLE)
def test_a_live_site_keeps_an_exercise_and_only_an_exercise_site_applies_it(format, settings):
    data = write(format, PRETEND).data
    receipt = receive(data, Source.command_line(), at(11))
    assert (receipt.has("exercise"), board(), Document.objects.count()) == (True, {}, 1)
    settings.EXERCISE = True
    receipt = receive(data, Source.command_line(), at(11))
    assert [finding for finding in receipt.findings if finding.level != "note"] == []
    readings = board()["mercy"]["readings"]
    assert (readings.get("beds.adult_icu") or readings["beds.icu"])["available"] == 3
    assert "remarks" not in readings


@pytest.mark.parametrize("format", READABLE)
def test_an_uploaded_exercise_is_kept_and_changes_nothing(format, client, make_user):
    client.force_login(make_user("admin"))
    file = SimpleUploadedFile("status", write(format, PRETEND).data)
    review = client.post("/upload/", {"file": file}).url
    assert "marked as a test or an exercise" in client.get(review).text
    client.post(review, {"step": "import"})
    assert (board(), Document.objects.count()) == ({}, 1)


@pytest.mark.parametrize(
    ("source", "target"),
    [("json", format) for format in READABLE] + [(format, "csv") for format in READABLE],
)
def test_a_converted_exercise_stays_one(source, target, tmp_path, capsysbinary):
    file = tmp_path / "exercise"
    file.write_bytes(write(source, PRETEND).data)
    call_command("convert", str(file), "--to", target)
    assert marks(capsysbinary.readouterr().out) == [True]


@pytest.mark.parametrize("format", READABLE)
def test_a_real_report_beside_an_exercise_stays_real(format):
    reports = read(write(format, PRETEND, REAL).data).reports
    assert [report.facility.name for report in reports if not report.exercise] == ["Hope"]


def rows_of(data):
    if data.startswith(b"PK"):
        return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


@pytest.mark.parametrize("format", ["csv", "xlsx", "nhsn"])
def test_the_mark_survives_a_spreadsheet(format):
    rows = [row[::-1] for row in rows_of(write(format, PRETEND).data)]
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([["Tuesday"], *rows])
    assert marks(text.getvalue().upper().encode("utf-16")) == [True]
    assert marks(write_xlsx(rows, at(10))) == [True]


@pytest.mark.parametrize(
    ("cell", "is_exercise"),
    [("TRUE", True), ("x", True), ("Drill", True), ("no", False), ("N", False), ("", False)],
)
def test_any_word_but_a_plain_no_marks_a_row(cell, is_exercise):
    data = f"Hospital,Exercise,ICU available\nMercy,{cell},3\n,yes,\n".encode()
    assert marks(data) == [is_exercise]


def test_a_saved_column_choice_cannot_hide_the_mark():
    [report] = read(write("csv", PRETEND).data, {"Exercise": "ignore"}).reports
    assert report.exercise


@pytest.mark.parametrize("format", ["have1", "have2", "have1-de", "have2-de"])
def test_the_mark_survives_pretty_printing_and_the_loss_of_the_envelope(format):
    root = ElementTree.fromstring(write(format, PRETEND).data)
    payload = root.find(".//{*}embeddedXMLContent/*") if format.endswith("-de") else root
    for element in payload.iter():
        element.text = textwrap.fill(element.text or "", 12, break_long_words=False)
        element.text = element.text.replace("-\n", "-")
    ElementTree.indent(payload)
    assert marks(ElementTree.tostring(payload)) == [True]


@pytest.mark.parametrize("format", ["have1", "have2"])
@pytest.mark.parametrize("text", ["Use the north door.", "Long. " * 300])
def test_the_mark_shares_the_remarks_with_the_facilitys_own(format, text):
    readings = {"remarks": {"text": text}, "beds.burn": {"available": 1}}
    pretend = FacilityReport(facility=MERCY, reported_at=at(9), readings=readings, exercise=True)
    [report] = read(write(format, pretend).data).reports
    assert report.exercise
    assert report.readings["remarks"]["text"][:19] == text[:19]


@pytest.mark.parametrize("format", ["json", "jsonld", "fhir"])
def test_the_mark_survives_reformatted_json(format):
    document = json.loads(write(format, PRETEND).data)
    assert marks(json.dumps(document, indent=4, sort_keys=True).encode()) == [True]


def test_the_mark_survives_in_a_web_page():
    script = b'<script type="application/ld+json">%s</script>' % write("jsonld", PRETEND).data
    assert marks(b"<html><head>%s</head></html>" % script) == [True]


def test_a_mark_at_the_top_of_a_json_file_covers_all_of_it():
    assert marks(b'{"exercise": true, "facilities": [{"name": "Mercy"}]}') == [True]


@pytest.mark.parametrize(
    ("mark", "is_exercise"),
    [({"Exercise": True}, True), ({"EXERCISE": "yes"}, True), ({"exercise": "no"}, False)],
)
def test_a_json_mark_is_read_as_people_spell_it(mark, is_exercise):
    mercy = {"name": "Mercy"}
    for document in ({"facilities": [mercy | mark]}, {"facilities": [mercy]} | mark):
        assert marks(json.dumps(document).encode()) == [is_exercise]


def test_every_download_and_api_answer_of_an_exercise_site_is_marked(
    exercise_site, client, make_user, settings
):
    client.force_login(make_user("commander"))
    status = client.get("/api/v1/status")
    assert marks(status.content) == [True]
    history = client.get("/api/v1/facilities/mercy/history?key=beds.icu").json()
    assert [reading["exercise"] for reading in history["results"]] == [True]
    download = client.post("/export/", {"format": "have1", "ids": "mercy"})
    assert marks(download.content) == [True]
    assert 'filename="exercise-status-' in download["Content-Disposition"]
    assert "for real" in download["Haveboard-Not-Carried"]
    assert marks(client.get("/history/report.csv").content) == [True]

    settings.EXERCISE = False
    assert (
        client.get("/api/v1/status", headers={"If-None-Match": status["ETag"]}).status_code == 200
    )
    assert b"Exercise" not in client.get("/history/report.csv").content
