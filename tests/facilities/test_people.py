import re
from datetime import timedelta
from unittest.mock import Mock

import pytest
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import OperationalError
from django.test import Client
from django.utils import timezone

from accounts.models import User
from facilities import audit, people
from facilities.models import AuditEntry, Region

PEOPLE = "/admin/accounts/user/"
CHOSEN = {"password1": "new and long", "password2": "new and long"}


@pytest.fixture
def south(db):
    return Region.objects.create(name="Southside", slug="south")


@pytest.fixture
def north(client, make_user):
    """A region whose admin is signed in."""
    region = Region.objects.create(name="North", slug="north")
    client.force_login(make_user("admin", region=region))
    return region


def invite(client, region, email="Ann@example.org"):
    form = {"email": email, "role": "reporter", "region": region.pk if region else ""}
    return client.post(f"{PEOPLE}add/", form, follow=True)


def link_in(text):
    found = re.search(r"/accounts/invitation/[^/]+/", text)
    return found and found[0]


def act(client, action, person):
    return client.post(PEOPLE, {"action": action, "_selected_action": person.pk}, follow=True)


def edit(client, person, grant, **changes):
    form = {"username": person.username, "is_active": "on"}
    form |= {"grants-TOTAL_FORMS": 1, "grants-INITIAL_FORMS": 1, "grants-0-id": grant.pk}
    form |= {"grants-0-role": grant.role, "grants-0-region": grant.region_id}
    form |= {"grants-0-whole_site": "" if grant.region_id else "on"}
    return client.post(f"{PEOPLE}{person.pk}/change/", form | changes)


def test_without_mail_an_invitation_shows_a_link_that_works_once(client, north):
    link, ann = link_in(invite(client, north).text), Client()
    assert Client().get(link).status_code == 200
    weak = ann.post(link, dict.fromkeys(CHOSEN, "password"))
    assert "Reporter, North" in weak.text
    assert list(weak.context["form"].errors) == ["password1"]
    assert ann.post(link, CHOSEN).url == "/report/"
    assert AuditEntry.objects.get(action="chose a password").actor_name == "ann"
    assert "Reporter, North" in ann.get("/accounts/").text
    assert Client().post(link, CHOSEN).status_code == 404


def test_a_mailed_link_is_not_shown_and_expires(client, north, settings, mailoutbox, time_machine):
    settings.MAIL_IS_SET = True
    assert not link_in(invite(client, north).text)
    assert mailoutbox[0].to == ["ann@example.org"]
    link = link_in(mailoutbox[0].body)
    assert Client().get(link).status_code == 200
    time_machine.move_to(timezone.now() + timedelta(days=8))
    assert Client().get(link).status_code == 404


def test_a_link_never_opens_a_role_from_another_region(client, north, south, make_user):
    link, other = link_in(invite(client, north).text), Client()
    other.force_login(make_user("admin", region=south))
    assert not link_in(invite(other, south).text)
    assert Client().get(link).status_code == 404


def test_a_regions_admin_grants_nothing_beyond_it(client, north, south, make_user):
    for region in (south, None):
        assert "errorlist" in invite(client, region).text
    assert not User.objects.filter(email="ann@example.org")
    person = make_user("viewer", region=north)
    for region in (south.pk, ""):
        edit(client, person, person.grants.get(), **{"grants-0-region": region})
        assert person.grants.get().region == north


def test_a_role_covers_the_whole_site_only_if_that_is_ticked(client, north, make_user):
    client.force_login(make_user("admin", name="chief"))
    person = make_user("viewer", region=north)
    grant = person.grants.get()
    added = {"grants-TOTAL_FORMS": 2, "grants-1-role": "commander"}
    for change in (added, {"grants-0-region": ""}):
        assert "or else tick “The whole site”" in edit(client, person, grant, **change).text
    assert (
        "Untick “The whole site”"
        in edit(client, person, grant, **{"grants-0-whole_site": "on"}).text
    )
    assert person.grants.get().region == north
    edit(client, person, grant, **added, **{"grants-1-whole_site": "on"})
    assert person.grants.get(role="commander").label == "Commander, whole site"
    formset = client.get(f"{PEOPLE}{person.pk}/change/").context["inline_admin_formsets"][0].formset
    assert [row["whole_site"].value() for row in formset] == [False, True]


def test_a_regions_admin_is_not_offered_the_whole_site(client, north, make_user):
    person = make_user("viewer", region=north)
    assert "whole_site" not in client.get(f"{PEOPLE}{person.pk}/change/").text


def test_a_regions_admin_sees_no_outsider(client, north, south, make_user):
    outsider = make_user("viewer", name="outsider", region=south)
    assert "outsider" not in client.get(PEOPLE).text
    assert client.get(f"{PEOPLE}{outsider.pk}/change/").status_code == 302


@pytest.mark.parametrize("elsewhere", [True, False])
def test_an_account_with_roles_elsewhere_is_left_alone(client, north, south, make_user, elsewhere):
    person = make_user("viewer", region=north)
    grant = person.grants.get()
    TOTP.activate(person, generate_totp_secret())
    if elsewhere:
        person.grants.create(role="admin", region=south)
    assert "Southside" not in client.get(PEOPLE).text
    assert "Southside" not in client.get(f"{PEOPLE}{person.pk}/change/").text
    assert bool(link_in(act(client, "send_password_link", person).text)) is not elsewhere
    act(client, "reset_two_step", person)
    assert person.authenticator_set.exists() is elsewhere
    changes = {"email": "new@example.org", "is_active": "", "grants-0-role": "commander"}
    edit(client, person, grant, **changes)
    person.refresh_from_db()
    assert (person.is_active, person.email == "") == (elsewhere, elsewhere)
    assert AuditEntry.objects.get(subject_type="facilities.grant").after["role"] == "Commander"


def test_two_step_sign_in_stays_on_if_its_reset_cannot_be_audited(make_user, monkeypatch):
    person = make_user("viewer")
    TOTP.activate(person, generate_totp_secret())
    monkeypatch.setattr(audit, "record", Mock(side_effect=OperationalError("The disk is full.")))
    with pytest.raises(OperationalError):
        people.reset_two_step(None, person)
    assert person.authenticator_set.exists()


def test_a_password_link_does_not_pass_by_two_step_sign_in(client, north, make_user):
    person = make_user("viewer", region=north)
    TOTP.activate(person, generate_totp_secret())
    link = link_in(act(client, "send_password_link", person).text)
    assert Client().post(link, CHOSEN).url == "/accounts/2fa/authenticate/"


def test_an_admin_cannot_give_up_their_own_admin_role(client, make_user):
    chief = make_user("admin")
    client.force_login(chief)
    for change in ({"grants-0-role": "viewer"}, {"grants-0-DELETE": "on"}):
        page = edit(client, chief, chief.grants.get(), **{"grants-0-region": ""}, **change)
        assert "Only another admin" in page.text
    assert chief.grants.get().role == "admin"


def test_a_facility_chosen_with_its_region_is_the_whole_of_the_role(client, north):
    mercy = north.facilities.create(name="Mercy", slug="mercy")
    form = {"email": "ann@example.org", "role": "viewer", "region": north.pk, "facility": mercy.pk}
    client.post(f"{PEOPLE}add/", form)
    assert "added the role “ann: Viewer, Mercy”" in client.get("/admin/facilities/auditentry/").text


def test_groups_and_allauths_pages_are_hidden(admin_client):
    for path in ("auth/group", "account/emailaddress", "mfa/authenticator"):
        assert admin_client.get(f"/admin/{path}/").status_code == 404
