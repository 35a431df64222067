import pytest
from django.core.management import call_command

from reports.exports import FORMATS
from tests.reporting import at, icu, send

NO_COUNTS = [("nhsn", "is empty"), ("jsonld", "is empty"), ("fhir", "holds no counts")]


@pytest.mark.parametrize("format", FORMATS)
def test_the_api_says_once_that_a_board_without_facilities_is_empty(api, format):
    response = api("viewer").get(f"/api/v1/status?format={format}")
    assert "facility" in response["Haveboard-Empty"]
    assert response["Haveboard-Not-Carried"].count(response["Haveboard-Empty"]) == 1


@pytest.mark.parametrize(("format", "words"), NO_COUNTS)
def test_an_export_without_counts_says_so_until_it_has_one(api, format, words):
    client, url = api("viewer"), f"/api/v1/status?format={format}"
    send(icu(1, at(10)))
    assert words in client.get(url)["Haveboard-Empty"]
    send(icu(1, at(11)) | {"readings": {"beds.icu": {"baseline": 4}}})
    assert "Haveboard-Empty" not in client.get(url)


@pytest.mark.parametrize(("format", "words"), NO_COUNTS)
def test_the_command_says_so_in_its_last_line(db, capsys, format, words):
    send(icu(1, at(10)))
    call_command("export", "--format", format)
    assert capsys.readouterr().err.splitlines()[-1].startswith(f"warning: The export {words}")


@pytest.mark.parametrize(("format", "has_file"), [("fhir", True), ("have1", False)])
def test_the_board_shows_why_and_offers_any_file_anyway(client, make_user, format, has_file):
    send(icu(1, at(10)))
    client.force_login(make_user("viewer"))
    form = {"format": format, "ids": "mercy" if has_file else ""}
    page = client.post("/export/", form | {"warn_if_empty": "yes"})
    download = client.post("/export/", form)
    assert download["Haveboard-Empty"] in page.text
    assert ("Download it anyway" in page.text) == bool(download.content) == has_file


def test_the_board_downloads_an_export_with_counts_at_once(client, make_user):
    send(icu(1, at(10)))
    client.force_login(make_user("viewer"))
    response = client.post("/export/", {"format": "safr", "ids": "mercy", "warn_if_empty": "yes"})
    assert response["Content-Disposition"].startswith("attachment")
