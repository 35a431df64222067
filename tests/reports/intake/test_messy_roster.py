import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from facilities.models import Contact, Facility, Region
from reports.intake import match_held, receive, register_held
from reports.models import Document, HeldReport, Report, Source
from reports.undo.voiding import void_document

pytestmark = pytest.mark.django_db

ROSTER = "Hospital,Region,Contact Email\nValley Gen,Canyon,ed@valley.example"


def take(text, source=None):
    return receive(text.encode(), source or Source.command_line(), timezone.now())


def region_and_emails(facility):
    facility.refresh_from_db()
    return facility.region and facility.region.name, [c.email for c in facility.contacts.all()]


@pytest.fixture
def valley():
    take("Hospital,City\nValley General,Caldwell")
    return Facility.objects.get()


def test_a_matched_row_gives_its_region_and_contact_until_it_is_undone(valley):
    receipt = take(ROSTER)
    match_held(HeldReport.objects.get(), valley)
    assert region_and_emails(valley) == ("Canyon", ["ed@valley.example"])
    void_document(Document.objects.get(pk=receipt.document), None, timezone.now())
    assert region_and_emails(valley) == (None, [])
    assert not Region.objects.exists()


@pytest.mark.parametrize("chosen", [None, "North"])
def test_a_row_that_is_added_takes_its_region_unless_another_was_chosen(valley, chosen):
    take(ROSTER)
    held = HeldReport.objects.get()
    region_id = chosen and Region.objects.create(name=chosen, slug="north").pk
    added = register_held(held, region_id, timezone.now())
    match_held(held, added)
    assert region_and_emails(added) == (chosen or "Canyon", ["ed@valley.example"])


def test_a_match_gives_no_region_or_contact_from_a_reporters_file(valley, make_user):
    take(ROSTER, Source.of(make_user("reporter")))
    match_held(HeldReport.objects.get(), valley)
    assert region_and_emails(valley) == (None, [])


def test_a_match_gives_no_contact_from_a_file_of_statuses(valley):
    take("Hospital,ED status,Contact Email\nValley Gen,Open,shift@valley.example")
    match_held(HeldReport.objects.get(), valley)
    assert region_and_emails(valley) == (None, [])


@pytest.mark.parametrize(
    ("headings", "cells", "is_taken"),
    [
        ("Notes", "New wing", True),
        ("Stroke,Notes", "Y,New wing", True),
        ("Stroke,Updated", "Y,2026-03-14 09:05", False),
        ("ED status,Notes", "Open,New wing", False),
    ],
)
def test_notes_and_services_do_not_cost_a_roster_its_contacts(headings, cells, is_taken):
    take(f"Hospital,Contact Email,{headings}\nMercy,ed@mercy.example,{cells}")
    assert Facility.objects.get().name == "Mercy"
    assert Contact.objects.exists() is is_taken
    assert Report.objects.exists() is not is_taken


def test_a_roster_with_a_date_in_its_title_reports_nothing():
    receipt = take(
        "Members updated 2026-03-01\n"
        "Hospital,Address,Contact Email,Dialysis,Decon,Total beds,Notes\n"
        "Mercy,1 Elm St,ed@mercy.example,N,Y,50,Joined in 2024"
    )
    assert region_and_emails(Facility.objects.get()) == (None, ["ed@mercy.example"])
    assert not Report.objects.exists()
    assert receipt.has("roster-readings")


@pytest.mark.parametrize(("role", "cell"), [("reporter", "N"), ("admin", "Back at six")])
def test_bad_news_beside_a_contact_is_kept_if_it_cannot_be_a_roster(make_user, role, cell):
    take("Hospital,Address\nValley General,1 Elm St")
    sheet = f"Hospital,Contact Email,Dialysis\nValley General,ed@valley.example,{cell}"
    take(sheet, Source.of(make_user(role)))
    assert "service.dialysis" in Report.objects.get().readings


@pytest.mark.parametrize(("heading", "cell"), [("Address", "1 Elm St"), ("Region", "North")])
def test_a_sheet_of_services_with_no_contacts_is_reported(heading, cell):
    take(f"Hospital,{heading},Dialysis\nValley General,{cell},N")
    assert Report.objects.get().readings["service.dialysis"] == {"ok": False}
    assert Region.objects.exists() is (heading == "Region")


def test_the_usual_abbreviations_give_a_facilitys_kind():
    take("Name,Type\nMercy,CAH\nHope,Acute care\nMaple Manor,SNF")
    kinds = dict(Facility.objects.values_list("name", "kind"))
    assert kinds == {"Mercy": "hospital", "Hope": "hospital", "Maple Manor": "long_term_care"}


def test_the_receipt_says_how_to_add_contacts_that_were_left_out(client, make_user):
    client.force_login(make_user("admin"))
    data = b"Hospital,ED status,Contact Email\nMercy,Open,ed@mercy.example"
    url = client.post("/upload/", {"file": SimpleUploadedFile("beds.csv", data)}).url
    page = client.post(url, {"step": "import"}, follow=True)
    assert "To add them, upload it again" in page.text
