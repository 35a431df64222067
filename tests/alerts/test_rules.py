from datetime import timedelta
from threading import Event

import pytest
from django.utils import timezone

from alerts import outbox
from alerts.models import Destination, Message
from alerts.rules.watching import handle_changes, watch_changes
from facilities.models import Facility, Region
from reports.derive import rebuild
from reports.models import Change, Feed, Source
from tests.alerts.story import DIVERTING, OPEN, undo_last
from tests.reporting import at, send


def burn(free):
    return {"beds.burn": {"available": free}}


def test_a_diversion_is_told_once_when_it_starts_and_once_when_it_ends(story):
    story.follow("diversion")
    assert story.report(OPEN) == []
    assert story.report(DIVERTING) == ["Mercy: ED went on diversion: CT down"]
    assert Message.objects.get().path == Facility.objects.get().get_absolute_url()
    assert story.report({"ed.traffic": {"status": "closed", "reason": "Full"}}) == []
    assert story.report(OPEN) == ["Mercy: ED opened to all ambulances"]
    assert story.wait(hours=1) == []


def test_a_new_subscription_is_silent_on_what_is_already_so(story):
    story.report(DIVERTING)
    story.follow("diversion")
    assert story.wait(minutes=1) == []
    assert story.report(OPEN) == ["Mercy: ED opened to all ambulances"]


def test_a_flapping_value_is_damped_and_its_final_state_told(story):
    story.follow("diversion")
    told = [len(story.report(readings)) for readings in [DIVERTING, OPEN] * 6]
    assert told == [1, 1, 1] + [0] * 9
    assert story.wait(minutes=5) == ["Mercy: ED opened to all ambulances"]


def test_old_history_late_reports_and_rebuild_make_no_alert(story):
    story.follow("diversion")
    story.follow("overdue")
    assert story.report(DIVERTING, age=timedelta(days=9)) == []
    assert story.report(OPEN) == []
    assert story.report(DIVERTING, age=timedelta(hours=1)) == []
    Change.objects.all().delete()
    rebuild()
    handle_changes(story.now)
    assert story.wait(minutes=1) == []


def test_unknown_or_stale_is_neither_zero_nor_cleared(story):
    story.follow("few_beds", beds="beds.burn", threshold=2)
    assert story.report({"beds.burn": {"baseline": 9}}) == []
    assert story.report(burn(1)) == ["Mercy: Burn beds are under 2, with 1 free"]
    assert story.wait(days=2) == []
    assert story.report({"beds.burn": None}) == []
    assert story.report(burn(0)) == []
    assert story.report(burn(2)) == ["Mercy: Burn beds are no longer under 2, with 2 free"]


def test_a_total_falls_by_reports_and_not_by_silence(story):
    story.report(burn(3), ["Mercy", "Zion"])
    story.follow("few_beds_in_all", beds="beds.burn", threshold=5)
    story.wait(hours=23)
    story.report(burn(3))
    assert story.wait(hours=2) == []
    [told] = story.report(burn(1), ["Zion"])
    assert "under 5, with 4 free at the 2 facilities" in told


def test_several_diversions_at_once_are_counted(story):
    story.follow("diversions", threshold=2)
    assert story.report(DIVERTING) == []
    [told] = story.report(DIVERTING, ["Zion"])
    assert "2 hospitals are on diversion at once (Mercy, Zion)" in told
    assert story.report({"ed.traffic": None}) == []
    [told] = story.report(OPEN)
    assert "fewer than 2" in told


@pytest.mark.parametrize(
    ("rule", "key", "bad", "good", "words"),
    [
        ("service_red", "service.burn_unit", {"ok": False}, {"ok": True}, "Unavailable"),
        ("emergency", "facility.status", {"colour": "red"}, {"colour": "green"}, "Mercy: "),
        ("emergency", "operation.facility", {"status": "evacuating"}, {"status": "normal"}, "evac"),
        ("emergency", "operation.security", {"status": "lockdown"}, {"status": "normal"}, "locked"),
    ],
)
def test_trouble_starts_and_clears(story, rule, key, bad, good, words):
    story.follow(rule)
    [told] = story.report({key: bad})
    assert words in told
    assert len(story.report({key: good})) == 1


def test_the_clock_brings_expiry_and_overdue_reports(story):
    story.follow("expiring")
    story.follow("overdue")
    assert story.report({"ed.traffic": {"status": "closed", "until": at(9)}}) == []
    assert "about to expire" in story.wait(minutes=50)[0]
    assert story.wait(hours=1) == []
    assert "Mercy is overdue" in story.wait(days=1)[0]
    assert story.report(OPEN) == ["Mercy has reported again", "The diversion at Mercy has ended"]


def test_a_failing_feed_is_told_only_to_admins(story):
    source = Source.command_line()
    Feed.objects.create(source=source, url="https://example.org/", due_at=story.now)
    story.follow("feed_failing")
    Feed.objects.update(failures=1)
    assert story.wait(minutes=1) == [f"The feed “{source.name}” is failing"]
    story.user.grants.update(role="commander")
    Feed.objects.update(failures=0)
    assert story.wait(minutes=1) == []


def test_a_bulk_import_makes_one_digest_for_each_destination(story, settings):
    settings.EXERCISE = True
    story.user.email = "chief@example.org"
    story.user.save()
    pager = Destination.objects.create(user=story.user, channel="email", address="p@example.org")
    story.follow("diversion", [pager], by_email=True)
    names = ["Mercy", "Zion", "Bayview", "Lakeside", "Summit"]
    assert story.report(DIVERTING, names) == ["EXERCISE: 5 alerts at once"] * 3
    assert {m.address for m in Message.objects.all()} == {"", "chief@example.org", "p@example.org"}
    assert all(name in Message.objects.first().body for name in names)


def test_access_is_checked_when_the_alert_is_made(story):
    story.report(OPEN, ["Mercy", "Zion"])
    north = Region.objects.create(name="North", slug="north")
    Facility.objects.update(region=north)
    story.follow("diversion", region=north)
    story.user.grants.update(facility=Facility.objects.get(name="Zion"))
    assert story.report(DIVERTING, ["Mercy", "Zion"]) == ["Zion: ED went on diversion: CT down"]


def test_changes_stay_queued_if_the_outbox_is_not_written(story, monkeypatch):
    story.follow("diversion")
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "post", lambda *args, **kwargs: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            story.report(DIVERTING)
    assert Change.objects.filter(handled=False).exists()
    handle_changes(story.now)
    assert len(story.news()) == 1


def test_an_idle_run_is_one_query(story, django_assert_num_queries):
    story.follow("diversion")
    send({"name": "Mercy", "reported_at": timezone.now(), "readings": DIVERTING})
    watch_changes(Event())
    assert len(story.news()) == 1
    with django_assert_num_queries(1):
        watch_changes(Event())


@pytest.mark.parametrize(
    "bad_news",
    [
        {"beds.burn": {"available": 6, "accepting": False}},
        {"beds.burn": {"available": 6}, "service.burn_unit": {"ok": False}},
        {"beds.burn": {"available": 6}, "operation.facility": {"status": "evacuating"}},
    ],
)
@pytest.mark.parametrize("rule", ["few_beds", "few_beds_in_all"])
def test_barred_beds_raise_a_low_beds_alert_and_clear_none(story, rule, bad_news):
    story.follow(rule, beds="beds.burn", threshold=2)
    assert story.report(burn(6), names=["Mercy"]) == []
    [alert] = story.report(bad_news)
    assert "are under 2, with 0 free" in alert
    assert story.report(bad_news | {"beds.burn": bad_news["beds.burn"] | {"available": 9}}) == []


@pytest.mark.parametrize("sweeps", [True, False])
def test_a_diversion_that_follows_an_expired_one_is_a_new_alert(story, sweeps):
    def diversion(minutes):
        until = story.now + timedelta(minutes=minutes)
        return {"ed.traffic": {"status": "closed", "until": until}}

    story.follow("diversion")
    assert len(story.report(diversion(30))) == 1
    assert story.report(diversion(60)) == []
    story.now += timedelta(hours=2)
    if sweeps:
        assert story.wait(minutes=1) == []
    [alert] = story.report(diversion(60))
    assert alert.startswith("Mercy: ED went on diversion")
    assert story.wait(minutes=1) == []


def test_a_diversion_that_follows_a_stale_one_is_a_new_alert(story):
    story.follow("diversion")
    story.report(DIVERTING)
    assert story.wait(hours=25) == []
    alerts = story.report(DIVERTING) + story.wait(seconds=30)
    assert alerts == ["Mercy: ED went on diversion: CT down"]


def test_an_ed_that_is_barred_another_way_raises_no_all_clear(story):
    story.follow("diversion")
    down = {"service.emergency_department": {"ok": False, "description": "Flooded"}}
    assert story.report(OPEN | down) == [
        "Mercy: ED is not taking ambulances. Emergency department: not available (Flooded)"
    ]
    assert story.report(OPEN) == []
    assert story.report({"service.emergency_department": {"ok": True}}) == [
        "Mercy: ED opened to all ambulances"
    ]


def test_a_status_that_cannot_be_read_is_an_alert_and_ends_no_diversion(story):
    story.follow("diversion")
    story.follow("emergency")
    story.report(DIVERTING)
    assert story.report({"ed.traffic": {"unrecognized": "Code Zebra"}}) == [
        "Mercy: ED traffic: “Code Zebra” is not understood"
    ]


def test_a_service_is_not_called_back_while_its_whole_is_down(story):
    story.follow("service_red")
    story.report({"service.surgery.hand": {"ok": False}})
    assert story.report(
        {"service.surgery.hand": {"ok": True}, "service.surgery": {"ok": False}}
    ) == ["Mercy: Surgery: Unavailable"]


@pytest.mark.parametrize("is_registered", [True, False])
def test_an_undo_withdraws_an_alert_that_nothing_else_clears(story, is_registered):
    if is_registered:
        Facility.objects.create(name="Mercy", slug="mercy")
    story.follow("diversion")
    [alert] = story.report(DIVERTING)
    assert undo_last(story) == [f"Withdrawn, because its report was undone: {alert}"]
    assert story.wait(minutes=1) == []
    assert story.report(DIVERTING) == [alert]


def test_an_undo_clears_its_own_alert_and_replays_no_other(story):
    story.follow("diversion")
    story.follow("few_beds", beds="beds.burn", threshold=2)
    for readings in (burn(1), DIVERTING, OPEN, DIVERTING):
        story.wait(minutes=20)
        story.report(readings)
    assert undo_last(story) == ["Mercy: ED opened to all ambulances"]
    story.report(burn(0))
    assert undo_last(story) == []


def test_an_undo_withdraws_an_alert_on_a_total(story):
    story.follow("few_beds_in_all", beds="beds.burn", threshold=5)
    [alert] = story.report(burn(1), names=("Mercy", "Riverside"))
    assert undo_last(story) == [f"Withdrawn, because its report was undone: {alert}"]
