from playwright.sync_api import expect

from tests.browsing import serious_violations
from tests.reporting import at, board, free_icu, send


def test_an_admin_undoes_an_import_restores_it_and_corrects_its_report(visit, make_user):
    readings = {"beds.adult_icu": {"available": 40}, "ed.traffic": {"status": "closed"}}
    receipt = send({"name": "Mercy", "reported_at": at(8), "readings": readings})
    admin = make_user("admin")
    page = visit(admin, f"/documents/{receipt.document}/")
    page.get_by_role("button", name="Undo this import").click()
    expect(page.get_by_text("Undone since")).to_be_visible()
    assert board() == {}
    page.get_by_role("button", name="Restore this import").click()
    page.get_by_role("link", name="Mercy").click()
    page.get_by_role("link", name="Correct or undo").click()
    page.get_by_role("link", name="Correct this report").click()
    page.locator("[name='beds.adult_icu:available']").fill("4")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Save the correction").click()
    expect(page.get_by_text("The report was corrected")).to_be_visible()
    assert free_icu() == 4
    assert board()["mercy"]["readings"]["ed.traffic"]["status"] == "closed"
