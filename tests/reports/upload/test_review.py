from datetime import UTC, datetime, timedelta
from io import BytesIO, StringIO

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from reports.intake import receive
from reports.models import Document, Report, SavedLayout, Source, Upload
from tests.browsing import serious_violations
from tests.reporting import document, free_icu, icu

SHEET = b"Hospital,ED status,Unit 4 spare,Updated\nMercy,Open,17,2020-03-01 10:00\n"
ICU = "beds.adult_icu:available"
MAPPED = {"column:Unit%204%20spare": ICU}


def choose_and_import(client, address, choices):
    client.post(address, choices)
    return client.post(address, choices | {"step": "import"}, follow=True)


def test_a_preview_stores_nothing_and_cancelling_drops_the_file(client, offer):
    address = offer(document(icu(4)))
    assert "Matches Mercy" in client.get(address).text
    client.post(address, {"step": "cancel"})
    assert not Document.objects.exists()
    assert not Upload.objects.exists()


def test_an_admin_is_warned_of_a_twin_and_of_old_rows_and_told_what_was_added(
    client, offer, make_user
):
    Facility.objects.create(name="Riverbend General Hospital", slug="riverbend")
    old = timezone.now() - timedelta(days=2)
    Facility.objects.update(created_at=old)
    client.force_login(make_user("admin"))
    address = offer(document(icu(4, old), icu(2, name="Riverbend General"), icu(1, name="Hope")))
    page = client.get(address).text
    assert page.count("Would be held") == page.count("Already stale") == 1
    assert "Its name is close to that of Riverbend General Hospital" in page
    receipt = client.post(address, {"step": "import"}, follow=True).text
    added, updated = receipt.split("1 facility added:")[1].split("Reported for:")
    assert "Hope" in added
    assert "Mercy" in updated


def test_a_second_click_shows_the_first_receipt(client, offer):
    address = offer(document(icu(4)))
    for _ in range(2):
        assert "1 report was saved" in client.post(address, {"step": "import"}, follow=True).text


def test_a_file_that_is_being_imported_is_not_imported_again(client, offer):
    address = offer(document(icu(4)))
    Upload.objects.update(started_at=timezone.now())
    assert "Importing beds" in client.post(address, {"step": "import"}).text
    assert not Document.objects.exists()
    Upload.objects.update(started_at=timezone.now() - timedelta(minutes=11))
    client.post(address, {"step": "import"})
    assert free_icu() == 4


def test_a_waiting_file_is_its_uploaders_alone_and_expires(client, offer, make_user):
    address = offer(document(icu(4)))
    Upload.objects.update(expires_at=timezone.now())
    assert client.post(address, {"step": "import"}).status_code == 404
    address = offer(document(icu(4)))
    assert Upload.objects.count() == 1
    client.force_login(make_user("admin"))
    assert client.post(address, {"step": "import"}).status_code == 404


def test_a_mapping_is_remembered_shown_and_can_be_changed(client, offer):
    choose_and_import(client, offer(SHEET), MAPPED)
    assert free_icu() == 17
    address = offer(SHEET.replace(b"17,2020-03-01", b"5,2020-03-02").replace(b"spare", b"SPARE"))
    page = client.get(address).text
    assert "Read with the layout" in page
    assert f'value="{ICU}" selected' in page
    choose_and_import(client, address, {"column:Unit%204%20SPARE": "ignore"})
    assert free_icu() == 17
    assert SavedLayout.objects.get().layout["columns"]["Unit 4 SPARE"] == "ignore"


def test_a_workbook_is_previewed_and_its_document_can_be_downloaded(client, offer):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(SHEET.decode().splitlines()):
            sheet.write_row(number, 0, line.split(","))
    address = offer(file.getvalue())
    assert "<td>17</td>" in client.get(address).text
    choose_and_import(client, address, MAPPED)
    kept = Document.objects.get().pk
    page = client.get(reverse("document", args=[kept])).text
    assert "Excel workbook" in page
    assert "no text to show" in page
    download = client.get(reverse("document-original", args=[kept]))
    assert download["Content-Disposition"].endswith('.xlsx"')


def test_a_choice_that_was_not_previewed_is_not_imported(client, offer):
    page = client.post(offer(SHEET), MAPPED | {"step": "import"}, follow=True).text
    assert "Check it, then import" in page
    assert not Document.objects.exists()
    assert not SavedLayout.objects.exists()


def test_the_column_that_names_the_hospital_can_be_mapped(client, offer):
    address = offer(b"Wer,ED status,ICU beds available\nMercy,Open,3\nOther,Open,4\n")
    assert 'name="column:Wer"' in client.get(address).text
    assert "2 reports were saved" in choose_and_import(client, address, {"column:Wer": "name"}).text


@pytest.mark.parametrize(("role", "free"), [("admin", 5), ("reporter", 17)])
def test_only_a_site_admins_mapping_serves_other_sources(client, offer, make_user, role, free):
    client.force_login(make_user(role))
    choose_and_import(client, offer(SHEET), MAPPED)
    later = SHEET.replace(b"17,2020-03-01", b"5,2020-03-02")
    receive(later, Source.command_line(), timezone.now())
    assert free_icu() == free


def test_the_assumed_zone_is_shown_and_another_can_be_chosen(client, offer):
    address = offer(SHEET)
    assert "Now read as America/Chicago" in client.get(address).text
    choose_and_import(client, address, {"layout:zone": "Asia/Tokyo"})
    assert Report.objects.get().reported_at == datetime(2020, 3, 1, 1, tzinfo=UTC)


def test_a_file_that_names_no_facility_offers_the_choice(client, offer, mercy):
    address = offer(
        b"<HospitalStatus><Hospital><EmergencyDepartmentStatus><EMSTraffic>"
        b"<EMSTrafficStatus>Normal</EMSTrafficStatus></EMSTraffic></EmergencyDepartmentStatus>"
        b"</Hospital></HospitalStatus>"
    )
    page = client.get(address).text
    assert "--facility" not in page
    assert "choose the facility above" in page
    assert 'name="facility"' in page
    choose_and_import(client, address, {"facility": mercy.pk})
    assert Report.objects.get().facility == mercy


@pytest.mark.parametrize(("padding", "stages"), [(0, 0), (2**20, 3)])
def test_ingest_tells_its_stages_for_a_large_file_only(mercy, tmp_path, padding, stages):
    path, errors = tmp_path / "beds.json", StringIO()
    path.write_bytes(document(icu(4)) + b" " * padding)
    call_command("ingest", str(path), stdout=StringIO(), stderr=errors)
    assert errors.getvalue().count("...\n") == stages


def test_a_column_is_mapped_and_imported_in_a_browser(visit, page, make_user, mercy):
    visit(make_user("reporter"), "/upload/")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "beds.csv", "mimeType": "text/csv", "buffer": SHEET}
    )
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.locator(".grid td").nth(2)).to_have_text("17")
    page.get_by_label("Unit 4 spare").select_option(ICU)
    expect(page.locator("#understood")).to_contain_text("Adult ICU")
    assert not serious_violations(page)
    page.get_by_role("button", name="Import").dblclick()
    expect(page.get_by_text("1 report was saved")).to_be_visible()
    assert free_icu() == 17


def test_a_choice_of_rows_and_of_updating_is_kept_until_it_is_changed(client, make_user):
    client.force_login(make_user("admin"))
    file = SimpleUploadedFile("list.csv", b"Hospital,County\nAsh,Lake\nBay,Pike")
    url = client.post("/upload/", {"file": file}).url
    client.post(url, {"step": "preview", "only_county": "Lake", "update_facts": ["false", "true"]})
    review = client.get(url).context["review"]
    assert [row.report.facility.name for row in review.preview.prospects] == ["Ash"]
    assert review.offers_update
    client.post(url, {"step": "preview", "update_facts": "false"})
    review = client.get(url).context["review"]
    assert (len(review.preview.prospects), review.offers_update) == (1, False)
