import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta

import httpx
import pytest
from django.utils import timezone

from facilities.models import Facility
from reports.exports import FORMATS, export
from reports.formats.times import format_time
from reports.intake import receive
from reports.models import Source
from reports.status import status_now
from reports.status.readings import FacilityReadings
from tests.reporting import board, document, icu, send
from tests.running import Site, wait_for


def ago(minutes):
    return timezone.now().replace(microsecond=0) - timedelta(minutes=minutes)


@pytest.mark.django_db
@pytest.mark.parametrize("format", ["have1", "have2", "have1-de", "have2-de"])
def test_our_own_export_matches_our_facilities_and_changes_nothing(format):
    readings = {
        "beds.burn": {"available": 1, "accepting": False},
        "ed.traffic": {"status": "closed", "reason": "Flood", "until": ago(-60)},
        "operation.security": {"status": "lockdown"},
        "service.burn_unit": {"ok": True, "colour": "red", "description": "No staff"},
        "service.neonatology": {"colour": "black", "description": "Flooded"},
        "service.trauma_center": {"ok": False},
        "trauma.adult": {"level": 1, "colour": "black"},
        "service.dialysis": {"ok": True, "colour": "yellow", "wait_minutes": 90},
    }
    later = {"name": "Mercy", "local_id": "M-1", "reported_at": ago(5), "readings": readings}
    namesakes = [icu(2, ago(9), "7 Oaks", lat=lat, lon=-77.0) for lat in (36.0, 38.0)]
    send(icu(4, ago(20)), later, *namesakes, {"name": "Silent"})
    before, now = board(), timezone.now()
    data = export(status_now(Facility.objects.all(), now), format, now).data
    assert data.count(b"7 Oaks") >= 2
    receive(data, Source.command_line(), now)
    after = board()
    assert after.keys() == before.keys()
    for id, facility in before.items():
        for fact in ("readings", "reported_at"):
            assert after[id].get(fact) == facility.get(fact)


@pytest.mark.django_db
@pytest.mark.parametrize("key", ["service.stroke", "service.cardiology.stemi", "trauma.adult"])
@pytest.mark.parametrize("format", ["have2", "have2-de"])
def test_a_specialty_diversion_survives_have_2_as_a_service_that_is_down(format, key):
    diverted = {"ok": False, "description": "Team in surgery", "until": format_time(ago(-90))}
    if key == "trauma.adult":
        diverted["level"] = 1
    readings = {"ed.traffic": {"status": "normal"}, key: diverted}
    send({"name": "Mercy", "reported_at": ago(5), "readings": readings})
    now = timezone.now()
    data = export(status_now(Facility.objects.all(), now), format, now).data
    assert b"<isOK>false</isOK>" in data

    receive(data.replace(b"Mercy", b"Hope").replace(b"mercy", b"hope"), Source.command_line(), now)
    [status] = status_now(Facility.objects.filter(name="Hope"), now).facilities
    copy = FacilityReadings.of(status, now)
    assert copy.get(key).items() >= diverted.items()
    assert "extensions" not in copy.get(key)
    assert [diversion.key for diversion in copy.specialty_diversions()] == [key]
    assert copy.ed().is_open
    assert not copy.offers(key)


@pytest.mark.django_db
@pytest.mark.parametrize("format", ["nhsn", "jsonld", "fhir"])
def test_our_own_export_of_counts_does_not_reopen_closed_beds(format):
    closed = {"beds.inpatient": {"available": 20, "baseline": 100, "accepting": False}}
    midnight = ago(0).replace(hour=0, minute=0, second=0)  # CDC's table gives only the day.
    send({"name": "Mercy", "reported_at": midnight, "readings": closed})
    now = timezone.now()
    data = export(status_now(Facility.objects.all(), now), format, now).data
    receipt = receive(data, Source.command_line(), now, facility=Facility.objects.get())
    assert receipt.has("echo")
    assert board()["mercy"]["readings"]["beds.inpatient"]["accepting"] is False


class Peer(Site):
    def __init__(self, site, folder, token):
        super().__init__(shutil.copytree(site.folder, folder))
        self.token = token

    def ask(self, method, path, **options):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        url = f"{self.url}/api/v1/{path}"
        return httpx.request(method, url, headers=headers, trust_env=False, **options).json()

    def readings(self):
        return {each["name"]: each["readings"] for each in self.ask("GET", "status")["facilities"]}

    def poll(self, other, format):
        url = f"{other.url}/api/v1/status?format={format}"
        feed = {"url": url, "every": 1, "secret": other.token, "may_create": True}
        assert self.ask("POST", "feeds", json=feed)["has_secret"]

    def sql(self, query):
        [database] = self.folder.glob("*.sqlite3")
        with closing(sqlite3.connect(database, timeout=20)) as connection, connection:
            return connection.execute(query).fetchall()

    def read_feeds_whole_again(self):
        self.sql("UPDATE reports_feed SET etag = '', last_content_at = NULL")
        wait_for(lambda: not self.sql("SELECT 1 FROM reports_feed WHERE last_content_at IS NULL"))

    def history(self):
        return self.sql("SELECT count(*) FROM reports_report")


@pytest.mark.system
def test_a_live_site_takes_nothing_from_an_exercise_site_in_any_format(site, tmp_path):
    token = site.run("token", "chief").stdout.strip()
    pretend, live = (Peer(site, tmp_path / name, token) for name in ("pretend", "live"))
    pretend.env["HAVEBOARD_EXERCISE"] = "1"
    real = {"operation.facility": {"status": "normal"}}
    no_beds = {"beds.icu": {"baseline": 0}, "beds.adult_icu": {"baseline": 0}}
    evacuation = {"operation.facility": {"status": "evacuating"}} | no_beds
    formats = FORMATS.keys() - {"geojson"}
    with pretend.serving(), live.serving():
        for peer, readings, minutes in ((live, real, 20), (pretend, evacuation, 10)):
            mercy = {"name": "Mercy", "reported_at": ago(minutes), "readings": readings}
            assert peer.ask("POST", "reports", content=document(mercy))["accepted"] == 1
        before = live.readings()
        for format in formats:
            live.poll(pretend, format)
        kept = "SELECT DISTINCT source_id FROM reports_document WHERE findings LIKE '%exercise%'"
        wait_for(lambda: len(live.sql(kept)) == len(formats))
        exported = pretend.run("export", "--format", "have1").stdout
        assert live.ask("POST", "reports", content=exported)["accepted"] == 0
        live.run("ingest", "-", input=exported)
        assert (live.readings(), live.history()) == (before, [(1,)])


@pytest.mark.system
def test_a_site_follows_a_have_feed_and_two_that_poll_each_other_settle(site, tmp_path):
    token = site.run("token", "chief").stdout.strip()
    east, west = (Peer(site, tmp_path / name, token) for name in "ew")
    with east.serving(), west.serving():
        east.ask("POST", "reports", content=document(icu(4, ago(10))))
        west.poll(east, "have1")
        assert wait_for(west.readings) == east.readings()

        west.ask("POST", "reports", content=document(icu(7, ago(20), "Hope")))
        meant = west.readings()
        assert meant.keys() == {"Mercy", "Hope"}
        west.poll(east, "json")
        east.poll(west, "json")
        wait_for(lambda: east.readings() == meant)
        histories = []
        for _ in range(3):
            for site in (west, east):
                site.read_feeds_whole_again()
            histories.append((east.history(), west.history()))
        assert histories[1] == histories[2]
        assert east.readings() == west.readings() == meant
