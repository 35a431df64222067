import json

from playwright.sync_api import expect

from tests.board.test_board_browser import ed, hospital
from tests.browsing import serious_violations
from tests.reporting import send


def test_an_export_without_counts_is_explained_and_can_still_be_had(
    transactional_db, visit, make_user
):
    send(hospital("Ash", ed("normal")), hospital("Birch", ed("closed")))
    page = visit(make_user("commander"), "/")
    expect(page.get_by_role("link", name="Birch").first).to_be_visible()
    page.get_by_role("button", name="Export").click()
    page.get_by_role("button", name="FHIR").click()
    expect(page.get_by_text("The export holds no counts")).to_be_visible()
    assert serious_violations(page) == []
    with page.expect_download() as download:
        page.get_by_role("button", name="Download it anyway").click()
    entries = json.loads(download.value.path().read_bytes())["entry"]
    assert sorted(entry["resource"]["name"] for entry in entries) == ["Ash", "Birch"]
