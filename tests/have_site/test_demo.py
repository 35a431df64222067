import re
from datetime import UTC, datetime, timedelta
from statistics import mean

import httpx
import pytest
from django.core.management import CommandError, call_command

from facilities.models import Facility
from have_site.demo import ambulances, simulation
from have_site.demo.feeds import FEEDS
from have_site.demo.roster import MEMBERS
from incidents.models import Assignment
from reports import formats
from reports.formats.times import format_time
from tests.running import Site, wait_for

START = datetime(2026, 3, 4, 17, 7, tzinfo=UTC)


@pytest.mark.system
def test_the_demo_serves_a_moving_region_and_leaves_nothing_behind(tmp_path, capfd):
    own, temporary = tmp_path / "own", tmp_path / "temporary"
    temporary.mkdir()
    site = Site(
        own,
        DATABASE_URL=f"sqlite:///{own}/own.sqlite3",
        CELERY_BROKER_URL="not-a-broker://",
        HAVEBOARD_PASSWORD="",
        HAVEBOARD_PRIVATE_NETWORKS="",
        TMPDIR=str(temporary),
    )
    printed = []

    def has_printed_logins():
        printed.append(capfd.readouterr().out)
        return "Ctrl-C" in "".join(printed)

    with site.serving("demo") as demo, httpx.Client(base_url=site.url, trust_env=False) as client:
        up_at = format_time(datetime.now(UTC))
        wait_for(has_printed_logins)
        assert site.url in "".join(printed)
        logins = dict(re.findall(r"^  ([a-z]+) +(\S+)", "".join(printed), re.MULTILINE))
        assert logins.keys() == {"commander", "crew", "reporter", "admin"}

        def board():
            return {row["id"]: row for row in client.get("/api/v1/status").json()["facilities"]}

        for name, password in logins.items():
            client.cookies.clear()
            site.sign_in_client(client, name, password)
            assert len(board()) == 40
            assert client.get("/admin/").is_success == (name == "admin")

        rows = board()
        assert {id for id, row in rows.items() if row["stale"]} == {"goosefeather", "amberlark"}
        traffic = rows["tinderbox-hill"]["readings"]["ed.traffic"]
        assert traffic["status"] == "closed"
        assert traffic["reason"].startswith("ED full")
        assert traffic["until"] > up_at
        stroke = rows["bramblewick"]["readings"]["service.stroke"]
        assert stroke["ok"] is False
        assert stroke["until"] > up_at
        history = client.get("/api/v1/facilities/ironbell/history?key=ed.traffic").json()
        assert {reading["status"] for reading in history["results"]} == {"normal", "closed"}

        incident = client.get("/incidents/1/after-action.csv").text
        for sign in ("answered the status request", "No answer", "Who was sent where"):
            assert sign in incident

        def channels_heard_from():
            rows = board()
            return {m.channel for m in MEMBERS if rows[m.id]["reported_at"] > up_at}

        wait_for(lambda: channels_heard_from() == {"have1", "have2", "json"})
        assert len(list(temporary.iterdir())) == 1

    assert demo.returncode == 0
    assert not own.exists()
    assert list(temporary.iterdir()) == []


def test_the_demos_ambulances_move_and_leave_a_week_of_offload_times(db):
    Facility.objects.bulk_create(Facility(slug=m.id, name=m.facility.name) for m in MEMBERS)
    ambulances.seed_ambulances(START)
    under_way = list(Assignment.objects.awaited(START) | Assignment.objects.waiting(START))
    assert {"acknowledged", "arrived"} <= {notice.state(START) for notice in under_way}
    assert Assignment.objects.offloaded().earliest("arrived_at").arrived_at < START - timedelta(6)

    later = START + timedelta(hours=2.5)
    for minutes in (*range(30, 151, 30), 150):
        ambulances.move_ambulances(START + timedelta(minutes=minutes), START)
    assert all(Assignment.objects.get(pk=notice.pk).offload for notice in under_way)
    assert Assignment.objects.awaited(later).filter(confirmed_at__gt=START).exists()
    sent = Assignment.objects.values_list("unit", "confirmed_at")
    assert len(sent) == len(set(sent))
    # Tinderbox Hill is on diversion throughout.
    assert not sent.filter(facility__slug="tinderbox-hill", confirmed_at__gt=START)


def test_the_demo_refuses_a_data_folder_that_is_not_its_own(db):
    with pytest.raises(CommandError, match="haveboard demo"):
        call_command("demo")
    assert not Facility.objects.exists()


@pytest.mark.parametrize("feed", FEEDS, ids=lambda feed: feed.channel)
def test_a_feed_is_read_without_findings_and_gives_the_simulated_counts(feed):
    for hours in (-137, -90, -43, 0, 3, 12):
        contents = formats.read(feed.document(START + timedelta(hours=hours), START))
        assert contents.findings == []
        for member, read in zip(feed.members, contents.reports, strict=True):
            meant = simulation.report(member, read.reported_at, START).readings
            assert read.facility.name == member.facility.name
            assert read.readings["ed.traffic"]["status"] == meant["ed.traffic"]["status"]
            for key in (*member.beds, "ed.triage_capacity", "ed.offload.land"):
                assert read.readings.get(key) == meant.get(key)


def test_a_demo_left_running_stays_mostly_calm_and_no_diversion_outlasts_its_end():
    for hours in range(0, 24 * 9, 5):
        at = START + timedelta(hours=hours)
        traffic = [simulation.report(m, at, START).readings["ed.traffic"] for m in MEMBERS]
        ends = [value["until"] for value in traffic if value["status"] in {"closed", "advisory"}]
        assert len(ends) <= 4
        assert all(end > format_time(at) for end in ends)


def test_emergency_departments_are_fuller_in_the_evening_than_at_dawn():
    def free_at(hour):
        reports = (simulation.report(m, START.replace(hour=hour), START) for m in MEMBERS)
        beds = (report.readings.get("beds.emergency_department") for report in reports)
        return mean(value["available"] for value in beds if value)

    assert free_at(23) < free_at(11) / 2  # 18:00 and 06:00 in Virginia
