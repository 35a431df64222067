import json
import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.contrib.staticfiles import finders
from django.utils import timezone

from board.offline.assets import find_assets
from reports.models import ReportLink

HOME, FORM = "/facilities/mercy/home/", "/facilities/mercy/report/"
DEVICE_TIME = 1_000_000
AS_COPY = {"Offline-Copy": str(DEVICE_TIME)}
HOUR = 3_600_000


def hours_kept(response):
    return round((int(response["Offline-Expires"]) - DEVICE_TIME) / HOUR)


@pytest.mark.parametrize("path", [HOME, FORM])
def test_a_users_copy_says_that_it_is_one_and_ends_with_the_session(client, nurse, path):
    client.force_login(nurse)
    Session.objects.update(expire_date=timezone.now() + timedelta(hours=3))
    copy, page = client.get(path, headers=AS_COPY), client.get(path)
    assert (copy["Offline-User"], hours_kept(copy)) == (str(nurse.pk), 3)
    assert copy.text.count("Offline copy, saved") == 1
    assert "Offline-Expires" not in page
    assert "Offline copy" not in page.text
    assert page.text.count('rel="manifest"') == 1


@pytest.mark.parametrize("shows_incoming", [True, False])
@pytest.mark.parametrize("suffix", ["", "report/"])
def test_a_links_copy_ends_with_the_link(client, link, suffix, shows_incoming):
    ReportLink.objects.update(shows_incoming=shows_incoming)
    copy = client.get(link.get_absolute_url() + suffix, headers=AS_COPY)
    assert (copy["Offline-User"], hours_kept(copy)) == ("", 24)
    assert copy.text.count("Offline copy, saved") == 1


def test_no_other_page_and_no_refusal_may_be_kept(client, make_user, link):
    ReportLink.objects.update(revoked_at=timezone.now())
    client.force_login(make_user("viewer"))
    for path in ("/", "/accounts/", HOME, FORM, link.get_absolute_url()):
        response = client.get(path, headers=AS_COPY)
        assert "Offline-Expires" not in response
        assert "data-saved-at" not in response.text or response.status_code != 200


@pytest.mark.parametrize("time", ["", "soon", "-1", "²", "9" * 5000])
def test_a_device_time_that_cannot_be_read_gets_the_ordinary_page(client, nurse, time):
    client.force_login(nurse)
    response = client.get(HOME, headers={"Offline-Copy": time})
    assert response.status_code == 200
    assert "Offline-Expires" not in response


def test_a_copy_leaves_a_message_for_the_page_that_the_user_sees(client, make_user, link):
    client.force_login(make_user("admin"))
    client.post(f"/facilities/mercy/links/{link.pk}/revoke/")
    assert "is revoked" not in client.get(HOME, headers=AS_COPY).text
    assert "is revoked" in client.get(HOME).text


@pytest.mark.parametrize("path", [HOME, FORM])
def test_the_worker_keeps_every_file_that_a_copy_names(client, nurse, path):
    client.force_login(nurse)
    named = set(re.findall(r'"(/static/[^"]+)"', client.get(path, headers=AS_COPY).text))
    imported = {"/static/js/clock.js", "/static/css/tokens.css"}
    client.logout()
    settings = re.match(r"self.site = (.*);", client.get("/service-worker.js").text)[1]
    assert named | imported <= set(json.loads(settings)["assets"]) == set(find_assets().urls)


def test_the_manifest_starts_at_the_hospitals_page_and_has_its_icons(client, nurse):
    client.force_login(nurse)
    manifest = client.get("/facilities/mercy/manifest.json").json()
    assert (manifest["short_name"], manifest["start_url"]) == ("Mercy", HOME)
    assert [icon["sizes"] for icon in manifest["icons"]] == ["192x192", "512x512"]
    assert all(finders.find(icon["src"].removeprefix("/static/")) for icon in manifest["icons"])


def test_a_viewer_gets_no_manifest(client, make_user, mercy):
    client.force_login(make_user("viewer"))
    assert client.get("/facilities/mercy/manifest.json").status_code == 403


def test_a_link_has_a_manifest_while_it_works(client, link):
    address = link.get_absolute_url()
    assert client.get(f"{address}manifest.json").json()["start_url"] == address
    ReportLink.objects.update(revoked_at=timezone.now())
    assert client.get(f"{address}manifest.json").status_code == 410
