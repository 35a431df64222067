from datetime import timedelta
from threading import Event

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from alerts.models import Message, SuspensionNotice
from facilities.audit_wording import describe_entry
from facilities.models import AuditEntry, Facility, Grant, Region, Suspension
from incidents.suspensions.lifecycle import SuspensionError, lift_suspension, suspend_diversions
from incidents.suspensions.notifications import notify_hospitals, watch_suspensions
from reports.intake.facility_merge import merge_facilities
from tests.alerts.story import DIVERTING, OPEN, Story
from tests.browsing import serious_violations
from tests.reporting import send

PAGE = "/suspensions/"
HOUR = timedelta(hours=1)
EVACUATING = {"operation.facility": {"status": "evacuating"}}


class World:
    """North lies in State. Mercy and Zion are in North, and Bayview is in South."""

    def __init__(self, make_user):
        self.now, self.seen = timezone.now().replace(microsecond=0), set()
        self.state = Region.objects.create(name="State", slug="state")
        self.north = Region.objects.create(name="North", slug="north", parent=self.state)
        self.south = Region.objects.create(name="South", slug="south")
        self.chief = make_user("commander", name="chief", region=self.state)
        for name, region in [("Mercy", self.north), ("Zion", self.north), ("Bayview", self.south)]:
            facility = Facility.objects.create(
                name=name, slug=name.lower(), region=region, phone="555 0100"
            )
            make_user("reporter", name=name, facility=facility)

    def report(self, name, readings):
        send({"name": name, "readings": readings}, now=self.now)

    def suspend(self, region, hours=4, reason="Four EDs divert"):
        return suspend_diversions(region, reason, hours * HOUR, self.chief, self.now)

    def news(self, **wait):
        """Let time pass, run the job, and return the new messages by their recipients' names."""
        self.now += timedelta(**wait)
        notify_hospitals(self.now)
        new = list(Message.objects.exclude(pk__in=self.seen))
        self.seen |= {message.pk for message in new}
        assert len(new) == len({message.user for message in new})
        return {message.user.username: message for message in new}


@pytest.fixture
def world(make_user):
    world = World(make_user)
    world.report("Mercy", DIVERTING)
    world.report("Bayview", DIVERTING)
    return world


def test_a_diverting_hospital_hears_once_of_the_start_and_once_of_the_end(world):
    world.report("Zion", OPEN)
    world.suspend(world.state)
    [(name, started)] = world.news().items()
    assert name == "Mercy"
    assert started.subject.startswith("Mercy: diversions are suspended until")
    assert "Four EDs divert" in started.body
    assert started.path == reverse("hospital", args=["mercy"])
    assert world.news(hours=3) == {}
    [ended] = world.news(hours=1).values()
    assert ended.subject == "Mercy: diversions are no longer suspended"
    assert "Diversion (CT down)" in ended.body
    assert world.news(hours=1) == {}


def test_the_end_is_given_in_the_hospitals_own_time_zone(world):
    Facility.objects.update(time_zone="Asia/Kolkata")
    world.now = (world.now + timedelta(hours=1)).replace(minute=0)
    world.suspend(world.north)
    assert ":30" in world.news()["Mercy"].subject


def test_a_hospital_that_stays_barred_is_not_told_that_its_diversion_is_suspended(world):
    world.report("Zion", DIVERTING | EVACUATING)
    world.suspend(world.north)
    assert world.news().keys() == {"Mercy"}


def test_a_hospital_that_diverts_during_a_suspension_is_notified_by_the_job(world):
    world.suspend(None)
    assert world.news().keys() == {"Mercy", "Bayview"}
    world.report("Zion", DIVERTING)
    watch_suspensions(Event())
    assert Message.objects.filter(user__username="Zion").count() == 1


def test_lifting_one_of_two_suspensions_is_not_the_end(world):
    narrow, wide = world.suspend(world.north, 8), world.suspend(world.state, 2)
    assert len(world.news(minutes=1)) == 1
    lift_suspension(narrow, world.chief, world.now)
    assert "suspended until" in world.news()["Mercy"].subject
    lift_suspension(wide, world.chief, world.now)
    assert "no longer suspended" in world.news()["Mercy"].subject
    with pytest.raises(SuspensionError, match="already ended"):
        lift_suspension(wide, world.chief, world.now)


def test_suspending_again_lengthens_but_never_shortens_or_doubles(world):
    first = world.suspend(world.north)
    world.news(seconds=2)
    assert world.suspend(world.north) == first
    with pytest.raises(SuspensionError, match="already suspended until"):
        world.suspend(world.north, 1)
    assert world.news(hours=1) == {}
    longer = world.suspend(world.north, 8)
    assert list(Suspension.objects.in_force(world.now)) == [longer]
    assert list(Suspension.objects.in_force(world.now - HOUR / 2)) == [first]
    assert "suspended until" in world.news()["Mercy"].subject


def test_a_retired_hospital_is_forgotten_and_a_merged_one_hears_of_the_end_once(world):
    world.report("Zion", DIVERTING)
    world.suspend(None)
    world.news()
    Facility.objects.filter(slug="bayview").update(retired_at=world.now)
    merge_facilities(*Facility.objects.filter(region=world.north).order_by("name"), None)
    assert world.news(hours=5).keys() == {"Mercy", "Zion"}
    assert not SuspensionNotice.objects.exists()


def test_followers_hear_of_a_suspension_but_not_that_a_diversion_ended(make_user):
    story = Story(make_user("admin"))
    story.follow("diversion")
    story.follow("diversions", threshold=2)
    assert len(story.report(DIVERTING, ["Mercy", "Zion"])) == 3
    suspension = suspend_diversions(None, "Storm", HOUR, story.user, story.now)
    [started] = story.wait(minutes=1)
    assert started.startswith("All regions: diversions are suspended until")
    [new] = story.report(DIVERTING, ["Bayview"])
    assert new.startswith("Bayview: ED went on diversion: CT down. Diversions are suspended until")
    assert story.report(OPEN, ["Bayview"]) == ["Bayview: ED opened to all ambulances"]
    lift_suspension(suspension, story.user, story.now)
    assert story.wait(minutes=1) == ["All regions: a suspension of diversions was lifted (Storm)"]


@pytest.mark.parametrize("role", ["viewer", "crew", "reporter"])
def test_only_a_commander_may_suspend_or_lift(world, client, make_user, role):
    suspension = world.suspend(world.north)
    client.force_login(make_user(role))
    assert client.post(PAGE, {"hours": 8, "reason": "Storm"}).status_code == 403
    assert client.post(f"{PAGE}{suspension.pk}/lift/").status_code == 403


def test_a_commander_acts_only_within_their_region(world, client, make_user):
    wide, other = world.suspend(world.state), world.suspend(world.south, reason="Flood")
    client.force_login(make_user("commander", region=world.north))
    for region in ("", world.state.pk, world.south.pk):
        response = client.post(PAGE, {"region": region, "hours": 8, "reason": "Storm"})
        assert list(response.context["form"].errors) == ["region"]
    for suspension in (wide, other):
        assert client.post(f"{PAGE}{suspension.pk}/lift/").status_code == 404
    page = client.get(PAGE).text
    assert "Four EDs divert" in page
    assert not any(words in page for words in ("Lift now", "Flood", "Bayview"))


@pytest.mark.parametrize(
    ("field", "value"), [("reason", " "), ("reason", "x" * 201), ("hours", 0), ("hours", 999)]
)
def test_a_suspension_needs_a_reason_and_an_end(world, client, field, value):
    client.force_login(world.chief)
    data = {"region": world.north.pk, "hours": 4, "reason": "Storm", field: value}
    assert list(client.post(PAGE, data).context["form"].errors) == [field]
    assert not Suspension.objects.exists()


def test_a_commander_suspends_sees_whom_to_phone_and_lifts(world, visit):
    world.report("Zion", DIVERTING | EVACUATING)
    Grant.objects.filter(facility__slug="mercy").delete()
    page = visit(world.chief, PAGE)
    page.get_by_label("Reason").fill("Four <b>EDs</b> divert")
    page.get_by_role("button", name="Suspend diversions").click()
    mercy, zion = (page.get_by_role("listitem").filter(has_text=n) for n in ("Mercy", "Zion"))
    expect(mercy).to_contain_text("Diversion suspended")
    expect(mercy).to_contain_text("Not notified. Call them")
    expect(zion).to_contain_text("Evacuating")
    expect(zion).not_to_contain_text("suspended")
    expect(zion).to_contain_text("Still not recommended")
    expect(mercy).not_to_contain_text("Still not recommended")
    expect(page.get_by_text("Four <b>EDs</b> divert")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Lift now").click()
    expect(mercy).not_to_contain_text("suspended")
    entries = AuditEntry.objects.filter(region=world.state, actor=world.chief).order_by("pk")
    assert [describe_entry(entry) for entry in entries] == [
        f"chief {verb} the suspension of diversions “State: Four <b>EDs</b> divert”."
        for verb in ("started", "lifted")
    ]
