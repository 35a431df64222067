from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from facilities.models import Facility, Region
from incidents.requests import asking
from incidents.requests.jobs import process_requests
from reports.models import Document, Report, Source
from reports.undo import restore_document, void_document
from reports.upload.staging import import_upload, stage_upload
from tests.reporting import at, board, document, free_icu, icu, send


@pytest.fixture
def mercy(db):
    region = Region.objects.create(name="North", slug="north")
    return Facility.objects.create(name="Mercy", slug="mercy", region=region)


@pytest.fixture
def nurse(mercy, make_user):
    return make_user("reporter", facility=mercy)


@pytest.mark.parametrize(
    ("who", "hours", "is_allowed"),
    [
        ("sender", 23, True),
        ("sender", 25, False),
        ("former sender", 1, False),
        ("reporter", 1, False),
        ("commander", 1, False),
        ("admin", 9000, True),
    ],
)
@pytest.mark.parametrize("route", ["document-void", "api-document-void", "report-void"])
def test_who_may_undo(client, mercy, nurse, make_user, who, hours, is_allowed, route):
    receipt = send(icu(1), source=Source.of(nurse), now=timezone.now() - timedelta(hours=hours))
    if who == "former sender":
        nurse.grants.update(role="viewer")
    client.force_login(nurse if "sender" in who else make_user(who, region=mercy.region))
    args = ["mercy", Report.objects.get().pk] if route == "report-void" else [receipt.document]
    response = client.post(reverse(route, args=args))
    assert (response.status_code == 403) != is_allowed
    assert free_icu() == (None if is_allowed else 1)


def test_an_admin_of_some_of_its_facilities_may_void_only_their_reports(client, mercy, make_user):
    receipt = send(icu(1), icu(2, name="Riverside"))
    make_user("viewer").grants.create(role="admin", region=mercy.region)
    client.force_login(mercy.region.grant_set.get().user)
    assert client.post(f"/api/v1/documents/{receipt.document}/void").status_code == 403
    for report in Report.objects.all():
        client.post(reverse("report-void", args=[report.facility.slug, report.pk]))
    assert (free_icu(), free_icu("riverside")) == (None, 2)


def test_a_regions_admin_restores_a_document_whose_facility_is_removed(client, mercy, make_user):
    feed = Source.objects.create(kind="feed", name="State", region=mercy.region, may_create=True)
    id = send(icu(1, name="Riverside"), source=feed).document
    client.force_login(make_user("admin", region=mercy.region))
    answer = client.post(f"/api/v1/documents/{id}/void").json()
    assert answer == {"document": id, "void": True, "reports": 1, "facilities": 1}
    assert "Restore this import" in client.get(f"/documents/{id}/").text
    assert client.post(f"/api/v1/documents/{id}/restore").json()["void"] is False
    assert free_icu("riverside") == 1


def test_an_uploads_receipt_offers_to_undo_it(client, nurse):
    upload = stage_upload(document(icu(1)), "a.json", Source.of(nurse), timezone.now(), None)
    import_upload(upload, timezone.now())
    client.force_login(nurse)
    address = reverse("document-void", args=[Document.objects.get().pk])
    assert f'action="{address}"' in client.get(upload.get_absolute_url()).text
    assert "1 report taken back" in client.post(address, follow=True).text
    assert "Undone since" in client.get(upload.get_absolute_url()).text


def test_a_void_report_is_listed_as_void_and_left_out_of_history(client, nurse):
    send(icu(1, at(8)))
    void_document(Document.objects.get(pk=send(icu(99, at(9))).document), None, timezone.now())
    client.force_login(nurse)
    address = reverse("facility-report-detail", args=["mercy", Report.with_void.latest("pk").pk])
    page = client.get("/facilities/mercy/").text
    assert (page.count(address), page.count(">Undone<")) == (1, 1)
    assert "This report was undone" in client.get(address).text
    history = client.get("/api/v1/facilities/mercy/history?key=beds.adult_icu").json()
    assert [reading["available"] for reading in history["results"]] == [1]


def test_a_past_report_is_corrected_at_its_own_time(client, nurse):
    readings = {"beds.adult_icu": {"available": 40, "baseline": 50}, "beds.burn": {"available": 2}}
    readings["ed.traffic"] = {"status": "closed", "until": "2026-03-01T09:00:30Z"}
    send({"name": "Mercy", "reported_at": at(8), "readings": readings}, source=Source.of(nurse))
    address = reverse("report-correct", args=["mercy", Report.objects.get().pk])
    send(icu(3, at(10)))
    client.force_login(nurse)
    assert "Nothing was changed" in client.post(address).text
    assert "Use a whole number" in client.post(address, {"beds.adult_icu:available": "x"}).text
    assert free_icu(as_of=at(9)) == 40
    client.post(address, {"beds.adult_icu:available": "4", "beds.burn:withdraw": "on"})
    assert Report.objects.get(reported_at=at(8)).readings == {
        "beds.adult_icu": {"available": 4, "baseline": 50},
        "ed.traffic": readings["ed.traffic"],
    }
    assert (free_icu(), free_icu(as_of=at(9))) == (3, 4)
    assert "beds.burn" not in board()["mercy"]["readings"]
    assert "cannot be corrected" in client.post(address, follow=True).text


def test_a_status_request_is_unanswered_while_its_answer_is_void(mercy, make_user):
    now = timezone.now()
    deadline = now + timedelta(minutes=30)
    asked = asking.ask(make_user("commander"), [mercy], ["beds.adult_icu"], deadline, now).asked

    def answer():
        process_requests(now)
        return asked.get().readings, asked.get().heard_at is not None

    sent = Document.objects.get(pk=send(icu(5), now=now).document)
    assert answer() == ({"beds.adult_icu": {"available": 5}}, True)
    void_document(sent, None, now)
    assert answer() == ({}, False)
    restore_document(sent, None)
    assert answer() == ({"beds.adult_icu": {"available": 5}}, True)
