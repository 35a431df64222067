import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from facilities.models import Facility
from reports.models import Document
from tests.reporting import document, free_icu, icu


@pytest.fixture
def upload(client, make_user):
    """Uploads and imports as a reporter for Mercy."""
    Facility.objects.create(name="Other", slug="other")
    mercy = Facility.objects.create(name="Mercy", slug="mercy")
    client.force_login(make_user("reporter", facility=mercy))

    def post(data, path="/upload/"):
        response = client.post(path, {"file": SimpleUploadedFile("beds.json", data)})
        if response.status_code != 302:
            return response
        return client.post(response.url, {"step": "import"}, follow=True)

    return post


def test_an_upload_reaches_the_board_and_links_to_its_document(client, upload):
    page = upload(document(icu(4))).text
    assert "1 report was saved" in page
    assert free_icu() == 4
    address = f"/documents/{Document.objects.get(name='beds.json').pk}/"
    assert address in page
    assert client.get(address).status_code == 200


def test_a_second_copy_says_nothing_new(upload):
    data = document(icu(4, "2020-03-01T10:00:00Z"))
    upload(data)
    assert "nothing new" in upload(data).text


def test_the_pages_facility_takes_a_report_that_matches_no_other(upload):
    upload(document(icu(2, name="Our hospital")), "/facilities/mercy/upload/")
    assert free_icu() == 2


def test_another_hospitals_report_is_rejected_and_the_rest_saved(upload):
    page = upload(document(icu(4), icu(9, name="Other", id="other"))).text
    assert "Some reports were rejected" in page
    assert list(Facility.objects.filter(reports__isnull=False).values_list("slug")) == [("mercy",)]


@pytest.mark.parametrize(
    ("data", "words"), [(b"<a>\n<b>\n</a>", "Line 3"), (b"", "That file is empty")]
)
def test_a_bad_file_says_what_is_wrong(upload, data, words):
    assert words in upload(data).text


def test_only_reporters_upload_and_only_at_their_own_facilities(client, make_user, upload):
    assert upload(document(icu(4)), "/facilities/other/upload/").status_code == 404
    client.force_login(make_user("viewer"))
    assert upload(document(icu(4))).status_code == 403
    assert not Document.objects.exists()


def test_the_report_form_leads_to_the_upload_page(client, upload):
    assert 'href="/facilities/mercy/upload/"' in client.get("/facilities/mercy/report/").text


def test_an_admin_finds_the_upload_page_beside_the_documents(client, make_user):
    client.force_login(make_user("admin"))
    assert 'href="/upload/"' in client.get("/admin/reports/document/").text


def test_the_receipt_accounts_for_more_rows_than_facilities(upload):
    rows = icu(4, "2020-03-01T10:00:00Z"), icu(3, "2020-03-01T11:00:00Z")
    assert "1 more accepted row repeats a facility" in upload(document(*rows)).text
    assert "more accepted row" not in upload(document(icu(2))).text
