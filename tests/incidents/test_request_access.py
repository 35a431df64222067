from datetime import timedelta
from threading import Event

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import User
from alerts.delivery.running import deliver_due
from alerts.models import Message
from facilities.models import Facility, Region
from facilities.reachability import find_reachable_ids
from incidents.requests.asking import ask
from incidents.requests.jobs import process_requests
from incidents.staff import notify_staff
from reports.intake.facility_merge import merge_facilities
from tests.reporting import free_icu

ICU = "beds.adult_icu"
NURSE, CONTACT = "nurse@mercy.example", "ed@mercy.example"


@pytest.fixture
def mercy(db, settings):
    settings.MAIL_IS_SET = True
    region = Region.objects.create(name="North", slug="north")
    mercy = Facility.objects.create(name="Mercy", slug="mercy", region=region)
    mercy.contacts.create(name="Charge nurse", email="ED@Mercy.example")
    return mercy


@pytest.fixture
def nurse(make_user, mercy):
    nurse = make_user("reporter", facility=mercy)
    User.objects.filter(pk=nurse.pk).update(email=NURSE)
    return nurse


@pytest.fixture
def asking(make_user, mercy, nurse):
    now = timezone.now()
    return ask(make_user("commander"), [mercy], [ICU], now + timedelta(minutes=10), now)


def links():
    """Return each recipient's link by address, which is empty for the nurse's inbox."""
    return dict(Message.objects.values_list("address", "path"))


def mailed(mailoutbox):
    Message.objects.update(due_at=timezone.now())
    deliver_due(Event())
    return {mail.to[0] for mail in mailoutbox}


def move_role(nurse):
    nurse.grants.update(facility=Facility.objects.create(name="Hope", slug="hope"))


LOSSES = {
    "role removed": lambda nurse: nurse.grants.all().delete(),
    "role lowered": lambda nurse: nurse.grants.update(role="viewer"),
    "role moved": move_role,
    "deactivated": lambda nurse: User.objects.filter(pk=nurse.pk).update(is_active=False),
    "deleted": lambda nurse: nurse.delete(),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_a_reporter_who_loses_access_loses_their_links_and_mail(asking, nurse, loss, mailoutbox):
    sent = links()
    form = Client().get(sent[NURSE]).context["form"].hidden() | {f"{ICU}:available": 9}
    process_requests(asking.deadline)
    LOSSES[loss](nurse)
    for link in (sent[NURSE], sent[""]):
        assert Client().get(link).status_code == 410
        assert "Your report was not saved" in Client().post(link, form).text
    assert mailed(mailoutbox) == {CONTACT}
    assert list(Message.objects.filter(address=NURSE).values_list("state")) == [("not_sent",)] * 2
    assert not asking.asked.get().readings
    Client().post(sent[CONTACT], form | {f"{ICU}:available": 4})
    assert free_icu() == 4


@pytest.mark.parametrize("change", ["removed", "readdressed", "deactivated"])
def test_a_former_contact_loses_their_link_and_mail(asking, mercy, change, mailoutbox):
    if change == "removed":
        mercy.contacts.all().delete()
    elif change == "deactivated":
        User.objects.create(username="ed", email=CONTACT, is_active=False)
    else:
        mercy.contacts.update(email="successor@mercy.example")
    opened = {address: Client().get(link).status_code for address, link in links().items()}
    assert opened == {CONTACT: 410, NURSE: 200, "": 200}
    assert mailed(mailoutbox) == {NURSE}


def test_a_role_on_the_region_keeps_a_link_until_the_facility_moves_out(asking, nurse, mercy):
    nurse.grants.update(facility=None, region=mercy.region)
    assert Client().get(links()[NURSE]).status_code == 200
    Facility.objects.update(region=None)
    assert Client().get(links()[NURSE]).status_code == 410


def test_a_reminder_repeats_each_recipients_own_link(asking):
    first = links()
    process_requests(asking.deadline)
    assert Message.objects.count() == 6
    assert set(Message.objects.values_list("address", "path")) == set(first.items())
    assert len(set(first.values())) == 3


def test_a_retired_facility_is_sent_nothing_and_its_links_end(asking, mercy, mailoutbox):
    Facility.objects.update(retired_at=timezone.now())
    assert mailed(mailoutbox) == set()
    assert {Client().get(link).status_code for link in links().values()} == {410}
    assert find_reachable_ids([Facility.objects.get()]) == set()


def test_links_and_mail_follow_a_facility_that_is_merged(asking, mercy, mailoutbox):
    merge_facilities(Facility.objects.create(name="Mercy West", slug="west"), mercy, None)
    assert mailed(mailoutbox) == {NURSE, CONTACT}
    assert {Client().get(link).status_code for link in links().values()} == {200}


def test_news_of_casualties_does_not_reach_a_former_reporter(mercy, nurse, mailoutbox):
    notify_staff(mercy, "Casualties are coming", "2 Red", "/", timezone.now())
    nurse.grants.all().delete()
    assert mailed(mailoutbox) == {CONTACT}
