from playwright.sync_api import expect

from facilities.models import Facility

HEADINGS = "Hospital,County,Trauma Level"


def test_an_admin_takes_one_county_and_its_corrections(transactional_db, visit, make_user):
    Facility.objects.create(name="Mercy", slug="mercy", trauma_level=3)
    page = visit(make_user("admin"), "/upload/")
    data = f"{HEADINGS}\nMercy,Lake,II\nGrace,Lake,\nHope,Pike,I".encode()
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": data}
    page.locator("input[type=file]").set_input_files(file)
    page.locator("form:has(input[type=file]) button.primary").click()
    expect(page.locator("#corrected-rows td")).to_have_text(
        ["Trauma designation", "Level III", "Level II"]
    )
    page.locator("#only-county").select_option("Lake")
    expect(page.locator("#board-rows tbody tr")).to_have_count(2)
    page.get_by_label("Update facility details from this file").check()
    expect(page.locator("#corrections")).to_contain_text("will replace")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Facility details were updated")).to_be_visible()
    assert dict(Facility.objects.values_list("name", "trauma_level")) == {"Grace": None, "Mercy": 2}
