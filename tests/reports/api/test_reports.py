import pytest
from django.test import Client

from accounts.models import Token
from facilities.models import Facility, Grant
from reports.models import Document
from tests.reporting import at, document, free_icu, icu, send

pytestmark = pytest.mark.django_db


def post(client, body, query="", content_type="application/json"):
    return client.post(f"/api/v1/reports{query}", body, content_type=content_type)


@pytest.mark.parametrize("content_type", ["application/xml", "application/x-www-form-urlencoded"])
def test_a_document_is_read_by_its_content_whatever_its_label(api, content_type):
    response = post(api("admin"), document(icu(4, at(10))), content_type=content_type)
    assert response.status_code == 200
    assert response.json() == {
        "accepted": 1,
        "unchanged": 0,
        "held": 0,
        "rejected": 0,
        "document": Document.objects.get().pk,
        "findings": [],
    }
    assert free_icu() == 4


@pytest.mark.parametrize("content_type", ["application/json", "application/x-www-form-urlencoded"])
def test_a_signed_in_browser_can_post_as_the_api_page_does(make_user, content_type):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(make_user("admin"))
    body = document(icu(4, at(10)))
    assert post(browser, body, content_type=content_type).status_code == 403
    browser.defaults["HTTP_X_CSRFTOKEN"] = str(browser.get("/api/v1/docs").context["csrf_token"])
    assert post(browser, body, content_type=content_type).status_code == 200
    assert free_icu() == 4


def test_an_unreadable_document_gets_its_findings(api):
    response = post(api("admin"), b"<HospitalStatus>\n<Hospital>")
    assert response.status_code == 400
    assert response.json()["findings"][0]["level"] == "error"


def test_a_file_that_curl_wrapped_in_a_form_or_put_on_one_line_is_refused(api):
    client, sheet = api("admin"), b"Hospital,ED status\nMercy,Open\n"
    wrapped = b'--x\r\nContent-Disposition: form-data; name="file"\r\n\r\n' + sheet + b"\r\n--x--"
    response = client.generic("POST", "/api/v1/reports", wrapped, "multipart/form-data; boundary=x")
    assert (response.status_code, response.json()["findings"][0]["code"]) == (400, "multipart")
    assert post(client, sheet.replace(b"\n", b"")).status_code == 400
    assert post(client, document()).status_code == 200
    assert not Facility.objects.exists()


def test_naming_a_facility_that_one_sees_but_may_not_report_for_is_forbidden(api):
    send({"name": "Mercy"}, {"name": "Own"})
    client = api("reporter", facility=Facility.objects.get(slug="own"))
    Grant.objects.create(user=Token.objects.get().user, role="viewer")
    assert post(client, document(icu(9, name="")), "?facility=mercy").status_code == 403


def test_a_named_identifier_is_looked_for_among_ones_own_facilities_first(api):
    schemes = {"Mercy": "ccn", "Hope": "nhsn"}
    send(*({"name": n, "identifiers": [{"scheme": s, "value": "49"}]} for n, s in schemes.items()))
    client = api("reporter", facility=Facility.objects.get(slug="mercy"))
    Grant.objects.create(user=Token.objects.get().user, role="viewer")
    assert post(client, document(icu(9, name="")), "?facility=49").json()["accepted"] == 1


def test_an_unknown_facility_is_held_unless_an_admin_sends_it(api):
    response = post(api("reporter"), document(icu(4, at(10))))
    assert (response.status_code, response.json()["held"]) == (202, 1)


def test_a_reporter_who_posts_another_hospitals_report_changes_nothing_and_is_told_why(api):
    send(icu(1, at(10)), {"name": "Own"})
    client = api("reporter", facility=Facility.objects.get(slug="own"))
    for query in ("", "?facility=own"):
        response = post(client, document(icu(9, at(11))), query)
        assert response.status_code == 403
        assert "Mercy: it is outside the region" in response.json()["findings"][0]["message"]
    assert post(client, document(icu(9, at(11))), "?facility=mercy").status_code == 404
    assert (free_icu("mercy"), free_icu("own")) == (1, None)


def test_the_facility_may_be_named_by_an_identifier(api):
    send({"name": "Mercy", "identifiers": [{"scheme": "ccn", "value": "490000"}]})
    post(api("reporter"), document(icu(4, at(10), name="")), "?facility=490000")
    assert free_icu() == 4


def test_viewers_strangers_and_revoked_tokens_cannot_report(api, client):
    body = document(icu(4, at(10)))
    assert post(api("viewer"), body).status_code == 403
    assert post(client, body).status_code == 401
    revoked = api("admin")
    Token.objects.all().delete()
    assert post(revoked, body).status_code == 401
    assert not Facility.objects.exists()


def test_an_admin_is_warned_when_a_mistyped_id_adds_a_facility(api):
    send(icu(1))
    client = api("admin")
    for id, codes in ("mercy", []), ("mrecy", ["unknown-id"]):
        receipt = post(client, document({"id": id, "readings": icu(4)["readings"]})).json()
        assert [finding["code"] for finding in receipt["findings"]] == codes
