import gzip

import pytest
from lxml import html

from board.excerpt import MOST_LINES
from facilities.models import Facility
from reports.intake import receive
from reports.models import Document, Report, Source
from tests.reporting import at, document, icu, send


@pytest.fixture
def admin(client, make_user):
    client.force_login(make_user("admin"))
    return client


def kept(data):
    receive(data, Source.command_line(), at(15), name="sent.xml")
    return f"/documents/{Document.objects.latest('pk').pk}/"


def lines(response):
    return html.fromstring(response.content).xpath("//ol[@class='listing']/li")


def test_an_unreadable_document_shows_its_finding_and_marks_the_line(admin):
    response = admin.get(kept(b"<HAVE>\r\n<em>\r\n</HAVE>"))
    assert "Could not be read" in response.text
    assert 'href="#line-3"' in response.text
    assert [(line.text, line.get("id")) for line in lines(response)] == [
        ("<HAVE>", None),
        ("<em>", None),
        ("</HAVE>", "line-3"),
    ]


def test_a_long_document_is_cut_and_says_so(admin):
    response = admin.get(kept(b"line\n" * (MOST_LINES + 1)))
    assert len(lines(response)) == MOST_LINES
    assert "Only the start is shown" in response.text


@pytest.mark.parametrize("data", [b"", b"\x1f\x8bcut short", b"\x89PNG\r\n\x1a\n\0\0\0\r"])
def test_a_document_that_is_not_text_can_still_be_downloaded(admin, data):
    url = kept(data)
    assert "no text to show" in admin.get(url).text
    assert admin.get(url + "original/").getvalue() == data


def test_a_compressed_document_is_shown_unpacked_and_downloaded_as_sent(admin):
    data = gzip.compress(document(icu(4)))
    url = kept(data)
    assert lines(admin.get(url))[0].text == document(icu(4)).decode()
    download = admin.get(url + "original/")
    assert download["Content-Disposition"].endswith('.json.gz"')
    assert download.content == data


def test_no_browser_renders_the_download(admin):
    download = admin.get(kept(b"<html><body>Not a report</body></html>") + "original/")
    assert download["Content-Type"] == "application/octet-stream"
    assert download["Content-Disposition"].startswith("attachment;")
    assert download["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in download["Content-Security-Policy"]


def test_a_document_is_closed_to_one_who_may_see_only_part_of_it(client, make_user):
    send(icu(4, at(1)), icu(9, name="Annex"))
    send(icu(5, at(2)))
    mercy = Facility.objects.get(slug="mercy")
    client.force_login(make_user("viewer", facility=mercy))
    mixed, own = Report.objects.filter(facility=mercy).order_by("reported_at")
    for suffix in ["", "original/"]:
        assert client.get(f"/documents/{mixed.document_id}/{suffix}").status_code == 404
        assert client.get(f"/documents/{own.document_id}/{suffix}").status_code == 200
    assert "/documents/" not in client.get(f"/facilities/mercy/reports/{mixed.pk}/").text
