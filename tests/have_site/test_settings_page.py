from datetime import UTC, datetime

import pytest
from django.core import mail

from accounts import site_settings
from accounts.mail import send_mail_to
from accounts.site_settings import SiteSettings, get_site_settings
from facilities.distance import format_distance
from facilities.models import AuditEntry, Facility
from incidents.requests.forms import AskForm
from reports.exports import write_reports
from reports.site_reading import read_document
from reports.status.moments import parse_moment
from tests.reporting import icu, send
from tests.running import Site

PAGE = "/admin/settings/"
CHOICES = {"name": "A & <B>", "time_zone": "America/Chicago", "units": "mi", "date_order": "dmy"}
SHEET = "Hospital,Updated,ICU beds available,ICU beds total\nMercy,03/04/2020 10:00,2,9\n"


@pytest.fixture
def admin(client, make_user):
    client.force_login(make_user("admin"))
    return client


def test_saved_settings_apply_to_pages_at_once_and_are_audited(admin):
    admin.post(PAGE, CHOICES)
    page = admin.get("/").text
    assert "· A &amp; &lt;B&gt;</title>" in page
    assert "<span>A &amp; &lt;B&gt;</span>" in page
    assert '"zone": "America/Chicago"' in page
    entry = AuditEntry.objects.get(action="changed")
    assert (entry.before["time_zone"], entry.after["time_zone"]) == ("", "America/Chicago")


def test_an_admin_chooses_the_confidentiality_of_envelopes(admin):
    admin.post(PAGE, CHOICES | {"confidentiality": "Official use only"})
    assert get_site_settings().confidentiality == "Official use only"


def test_a_test_shows_each_effect_and_saves_nothing(admin):
    page = admin.post(PAGE, CHOICES | {"test": ""}).text
    assert "15.5 mi away" in page
    assert "read as Jul" in page
    assert not SiteSettings.objects.exists()


def test_the_environment_wins_and_the_page_says_so(admin, settings):
    SiteSettings(time_zone="Europe/Paris").save()
    settings.TIME_ZONE, settings.TIME_ZONE_IS_SET, settings.DATE_ORDER = "Asia/Tokyo", True, "mdy"
    page = admin.post(PAGE, CHOICES, follow=True).text
    assert "HAVEBOARD_TIME_ZONE, which wins" in page
    assert "HAVEBOARD_DATE_ORDER, which wins" in page
    site, stored = get_site_settings(), SiteSettings.load()
    assert (site.time_zone, site.date_order) == ("Asia/Tokyo", "mdy")
    assert (stored.time_zone, stored.date_order, stored.units) == ("Europe/Paris", "", "mi")


def test_another_process_s_change_is_read_once_the_copy_expires(db, django_assert_num_queries):
    SiteSettings(name="Old").save()
    with django_assert_num_queries(1):
        assert {get_site_settings().name for _ in range(100)} == {"Old"}
    SiteSettings.objects.update(name="New")
    site_settings._cache.expires_at -= site_settings.CACHE_SECONDS
    assert get_site_settings().name == "New"


def test_times_and_mail_follow_the_stored_settings(db, settings):
    SiteSettings(**CHOICES).save()
    assert parse_moment("2026-01-05T06:00") == datetime(2026, 1, 5, 12, tzinfo=UTC)
    assert Facility().zone.key == "America/Chicago"
    evening = read_document(SHEET.replace("03/04/2020 10:00", "2020-04-04T02:00Z").encode())
    assert b"04/03/2020" in write_reports(evening.reports, "nhsn", datetime.now(UTC)).data
    settings.MAIL_IS_SET = True
    send_mail_to("pat@example.org", "accounts/invitation.txt", {})
    assert mail.outbox[0].subject == "Your A & <B> account"


@pytest.mark.parametrize(("units", "text"), [("", "16.1 km"), ("km", "16.1 km"), ("mi", "10.0 mi")])
def test_nearest_follows_the_units_and_the_api_stays_in_km(admin, units, text):
    SiteSettings(units=units).save()
    send(icu(1, name="Mercy", lat=37.5 + 16.1 / 111.195, lon=-77.4))
    assert format_distance(16.1) == text
    assert text in admin.get("/nearest/answer/?beds=adult_icu&at=37.5,-77.4").text
    assert '"km":16.1' in admin.get("/api/v1/nearest?beds=adult_icu&lat=37.5&lon=-77.4").text


def test_a_status_request_takes_its_radius_in_miles(db):
    SiteSettings(units="mi").save()
    here = Facility.objects.create(name="Here", slug="here", lat=37, lon=-77)
    Facility.objects.create(name="14 km away", slug="near", lat=37 + 14 / 111, lon=-77)
    data = {"who": "radius", "miles": 10, "centre": here.pk, "keys": ["beds.adult_icu"]}
    form = AskForm(data | {"minutes": 15}, Facility.objects.all(), None)
    assert form.distance().label == "Distance in miles"
    assert form.is_valid()
    assert len(form.cleaned_data["asked"]) == 2


def test_commands_follow_the_stored_zone_and_date_order(site):
    store = f"from accounts.models import SiteSettings; SiteSettings(**{CHOICES}).save()"
    site.run("shell", "-c", store)
    assert "2020-04-03T10:00" in site.run("convert", "-", "--to", "json", input=SHEET).stdout


def test_a_command_that_needs_no_database_creates_none(tmp_path):
    site = Site(tmp_path, HAVEBOARD_DATE_ORDER="mdy")
    assert "2020-03-04T10:00" in site.run("convert", "-", "--to", "json", input=SHEET).stdout
    assert not list(tmp_path.iterdir())
