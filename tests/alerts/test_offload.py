from datetime import timedelta

import pytest

from alerts.models import Subscription
from facilities.models import Facility, Region
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import mark_arrived, mark_handed_over
from incidents.models.assignment import WAIT_LAPSES_AFTER
from tests.alerts.story import Story
from tests.browsing import serious_violations

PAGE = "/alerts/subscriptions/"
CLEARED = "Mercy: no ambulance is listed as waiting over 30 min now"


@pytest.fixture
def mercy(db):
    state = Region.objects.create(name="State", slug="state")
    north = Region.objects.create(name="North", slug="north", parent=state)
    return Facility.objects.create(name="Mercy", slug="mercy", region=north)


def arrive(story, facility, unit="Medic 1"):
    notice = send_notice(facility, story.user, story.now, unit=unit, triage="red", eta_minutes=5)
    mark_arrived([notice], story.user, story.now)
    story.news()
    return notice


def test_a_long_wait_alerts_once_and_clears_when_none_is_over_the_standard(story, mercy):
    story.follow("long_offload")
    first = arrive(story, mercy)
    assert story.wait(minutes=30) == []
    arrive(story, mercy, "Medic 2")
    assert story.wait(minutes=1) == [
        "Mercy: offload is over 30 min. 2 ambulances waiting, longest 31 min"
    ]
    assert story.wait(minutes=10) == []
    mark_handed_over([first], story.user, story.now)
    assert story.wait(minutes=1) == [CLEARED]


def test_the_alert_clears_when_the_notice_lapses(story, mercy):
    story.follow("long_offload")
    arrive(story, mercy)
    assert len(story.wait(minutes=31)) == 1
    story.now += WAIT_LAPSES_AFTER
    assert story.wait(minutes=1) == [CLEARED]


def test_an_ambulance_that_is_only_late_is_not_waiting(story, mercy):
    story.follow("long_offload")
    send_notice(mercy, story.user, story.now, unit="Medic 1", triage="red", eta_minutes=5)
    story.news()
    assert story.wait(minutes=45) == []


@pytest.mark.parametrize(("threshold", "limit"), [(0, 20), (45, 45)])
def test_the_limit_is_the_inherited_standard_or_the_subscribers(story, mercy, threshold, limit):
    Region.objects.filter(slug="state").update(offload_standard_minutes=20)
    story.follow("long_offload", threshold=threshold)
    arrive(story, mercy)
    story.now += timedelta(minutes=limit - 1)
    assert story.wait(minutes=1) == []
    assert story.wait(minutes=1) == [
        f"Mercy: offload is over {limit} min. 1 ambulance waiting, {limit + 1} min"
    ]


def test_a_wait_out_of_reach_makes_no_alert(story, mercy, make_user):
    south = Region.objects.create(name="South", slug="south")
    Story(make_user("commander", region=south)).follow("long_offload")
    arrive(story, mercy)
    assert story.wait(minutes=45) == []


def test_a_commander_is_offered_the_regions_standard(client, make_user):
    client.force_login(make_user("commander"))
    client.post(PAGE, {"action": "suggested"})
    assert Subscription.objects.get(rule="long_offload").threshold == 0
    response = client.post(PAGE, {"action": "add", "rule": "long_offload", "threshold": -5})
    assert list(response.context["form"].errors) == ["threshold"]


def test_the_number_of_minutes_may_be_left_empty(visit, make_user):
    page = visit(make_user("viewer"), PAGE)
    hint = page.get_by_text("leave it empty")
    assert hint.is_hidden()
    for minutes, title in [("", "waits too long"), ("45", "waits over 45 min")]:
        page.get_by_label("Tell me when").select_option("long_offload")
        assert hint.is_visible()
        page.get_by_label("Number", exact=True).fill(minutes)
        page.get_by_role("button", name="Add alert").click()
        page.get_by_role("heading", name=f"An ambulance {title} to offload").wait_for()
    assert not serious_violations(page)
