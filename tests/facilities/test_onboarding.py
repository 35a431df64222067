import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import User
from facilities import onboarding
from facilities.links import is_loopback
from facilities.models import Facility, Grant, Region
from tests.running import free_port

PAGE = "/invitations/"
ANN, BOB, CY = "ann@example.org", "bob@example.org", "cy@example.org"
LOOPBACK_WARNING = "only on this computer"


@pytest.fixture
def north(client, make_user):
    """Ann is the contact of two facilities in North, Bob of one in Hills, and Cy of one outside."""
    north = Region.objects.create(name="North", slug="north")
    add("Mercy", north, ANN, "ANN@example.org")
    add("Hope", north, "Ann@Example.org")
    add("Grace", Region.objects.create(name="Hills", slug="hills", parent=north), BOB)
    add("Faith", Region.objects.create(name="South", slug="south"), CY)
    client.force_login(make_user("admin"))
    return north


def add(name, region, *emails, **fields):
    facility = Facility.objects.create(name=name, slug=name.lower(), region=region, **fields)
    for email in emails:
        facility.contacts.create(name="Desk", email=email)
    return facility


def roles(email):
    return sorted(grant.label for grant in Grant.objects.filter(user__email=email))


def links_in(text):
    return re.findall(r"/accounts/invitation/[^/]+/", text)


def opens(message):
    return Client().get(links_in(message.get_content())[0]).status_code == 200


def test_each_contact_gets_one_account_and_one_mail_over_one_connection(client, north, mailbox):
    assert "Invite 3 contacts" in client.get(PAGE).text
    page = client.post(PAGE, follow=True)
    assert "3 invitations were sent." in page.text
    assert not links_in(page.text)
    assert (mailbox.recipients, mailbox.connections) == ([ANN, BOB, CY], 1)
    assert roles(ANN) == ["Reporter, Hope", "Reporter, Mercy"]
    assert all(map(opens, mailbox.messages))


def test_a_region_includes_its_subregions_and_nothing_else(client, north, mailbox):
    add("Gone", north, "gone@example.org", retired_at=timezone.now())
    client.post(f"{PAGE}?region=north")
    assert mailbox.recipients == [ANN, BOB]


def test_a_regions_admin_invites_nobody_beyond_it(client, north, mailbox, make_user):
    client.force_login(make_user("admin", region=north))
    assert client.post(f"{PAGE}?region=south").status_code == 404
    assert CY not in client.post(PAGE, follow=True).text
    assert mailbox.recipients == [ANN, BOB]


def test_a_second_mail_goes_only_when_asked_for(client, north, mailbox, time_machine):
    client.post(PAGE)
    client.post(PAGE)
    time_machine.move_to(timezone.now() + timedelta(days=8))
    client.force_login(User.objects.get(grants__role="admin"))
    assert "has expired" in client.post(PAGE, follow=True).text
    assert len(mailbox.messages) == 3
    User.objects.filter(email=CY).update(last_login=timezone.now())
    client.post(PAGE, {"resend": "1"})
    assert mailbox.recipients == [ANN, ANN, BOB, BOB, CY]
    assert len(roles(ANN)) == 2


def test_a_second_click_while_mail_is_going_finds_nothing_to_do(north):
    def invite(minutes):
        now = timezone.now() + timedelta(minutes=minutes)
        return onboarding.invite_contacts(None, Facility.objects.all(), onboarding.DUE, now)

    assert [len(invite(minutes)) for minutes in (0, 1, 11)] == [3, 0, 3]


def test_a_new_role_ends_a_waiting_link_so_another_is_sent(client, north, mailbox):
    client.post(PAGE)
    add("Joy", north, BOB)
    client.post(PAGE)
    assert mailbox.recipients == [ANN, BOB, BOB, CY]
    assert opens(mailbox.messages[-1])


def test_an_existing_account_only_gains_the_roles_that_it_lacks(client, north, mailbox, make_user):
    User.objects.filter(pk=make_user("viewer").pk).update(email=ANN)
    User.objects.filter(pk=make_user("commander", region=north).pk).update(email=BOB)
    assert "1 account gained the role." in client.post(PAGE, follow=True).text
    assert roles(ANN) == ["Reporter, Hope", "Reporter, Mercy", "Viewer, whole site"]
    assert roles(BOB) == ["Commander, North"]
    assert mailbox.recipients == [CY]


def test_those_who_cannot_be_invited_are_named(client, north, mailbox):
    User.objects.create_user("ann", ANN, is_active=False)
    add("Typo", north, "desk at typo")
    add("Silent", north, "")
    text = client.post(PAGE, follow=True).text
    assert all(words in text for words in ("deactivated", "not an email address", "Silent"))
    assert (mailbox.recipients, roles(ANN)) == ([BOB, CY], [])


@pytest.mark.parametrize("answer", ["550 No such user", "421 Closing the connection"])
def test_a_failed_mail_is_named_and_alone_is_retried(client, north, mailbox, answer):
    mailbox.refused[BOB] = answer
    assert [one.person.email for one in client.post(PAGE).context["unsent"]] == [BOB]
    assert mailbox.recipients == [ANN, CY]
    assert "Not sent: " in client.get(PAGE).text
    mailbox.refused.clear()
    client.post(PAGE)
    assert mailbox.recipients == [ANN, BOB, CY]


def test_a_server_that_is_down_is_tried_once(client, north, mailbox, settings, caplog):
    settings.EMAIL_PORT = free_port()
    assert len(links_in(client.post(PAGE).text)) == 3
    assert caplog.text.count("was not sent") == 1


def test_without_mail_the_links_are_shown(client, north):
    links = links_in(client.post(PAGE).text)
    assert [Client().get(link).status_code for link in links] == [200] * 3
    assert not links_in(client.get(PAGE).text)


def test_no_link_is_shown_for_someone_with_roles_elsewhere(client, north, make_user):
    User.objects.create_user("ann", ANN).grants.create(role="admin")
    client.force_login(make_user("admin", region=north))
    page = client.post(PAGE)
    assert [one.person.email for one in page.context["unsent"] if one.link] == [BOB]
    assert "roles outside your region" in page.text


def test_a_long_list_is_invited_in_batches(client, north, mailbox, monkeypatch):
    monkeypatch.setattr(onboarding, "MOST_AT_ONCE", 2)
    assert "Invite 1 contact<" in client.post(PAGE, follow=True).text
    client.post(PAGE)
    assert mailbox.recipients == [ANN, BOB, CY]


def test_an_invitation_is_for_the_whole_site_only_if_that_is_ticked(client, north):
    path, form = "/admin/accounts/user/add/", {"email": ANN, "role": "viewer"}
    assert "or else tick" in client.post(path, form).text
    assert "Untick" in client.post(path, form | {"whole_site": "on", "region": north.pk}).text
    assert roles(ANN) == []
    client.post(path, form | {"whole_site": "on"})
    assert roles(ANN) == ["Viewer, whole site"]


@pytest.mark.parametrize(
    ("url", "warns"), [("http://localhost:8000", True), ("http://board.example", False)]
)
def test_an_invitation_to_loopback_carries_a_warning(client, north, mailbox, settings, url, warns):
    settings.SITE_URL = url
    assert (LOOPBACK_WARNING in client.post(PAGE, follow=True).text) is warns
    assert (LOOPBACK_WARNING in client.get("/admin/accounts/user/add/").text) is warns
    assert ("only on the computer" in mailbox.messages[0].get_content()) is warns


def test_loopback_is_known_in_each_spelling():
    local = "localhost LOCALHOST. a.localhost 127.8.0.1:80 [::1] [::ffff:127.0.0.1] 0.0.0.0"
    others = "localhost.example 127.example 192.168.1.5 [2001:db8::1] notlocalhost"
    hosts = f"{local} {others}".split()
    assert [host for host in hosts if is_loopback(f"http://{host}/")] == local.split()
