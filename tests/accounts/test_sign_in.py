import re

import pytest
from django.db import connection
from django.test import Client

from facilities.models import AuditEntry

LOGIN = "/accounts/login/"


@pytest.fixture
def nurse(make_user):
    user = make_user("reporter", name="nurse")
    user.email = "Nurse@Example.org"
    user.save()
    return user


def signs_in(name="nurse", password="secret", **headers):
    client = Client()
    client.post(LOGIN, {"username": name, "password": password}, headers=headers)
    return "_auth_user_id" in client.session


def link_in(mail):
    return re.search(r"https?://\S+", mail.body)[0]


@pytest.mark.parametrize("field", ["username", "login"])
@pytest.mark.parametrize("name", ["nurse", "NURSE@example.org"])
def test_a_username_or_an_address_signs_in(client, nurse, field, name):
    assert client.post(LOGIN, {field: name, "password": "secret"}).url == "/"
    assert AuditEntry.objects.get(action="signed in").actor == nurse


def test_failures_are_audited_without_what_was_typed(nurse):
    assert not signs_in("nurse", "hunter2")
    assert not signs_in("hunter2", "nurse")
    assert [e.subject for e in AuditEntry.objects.all()] == ["an unknown name", "nurse"]
    assert "hunter2" not in str(list(AuditEntry.objects.values()))


def test_five_failures_lock_a_name_until_the_database_forgets_them(nurse):
    for port in range(5):
        signs_in(password="wrong", host=f"localhost:{8000 + port}")
    assert not signs_in()
    connection.cursor().execute("DELETE FROM cache")
    assert signs_in()


def test_behind_a_proxy_each_client_has_its_own_limit(nurse, settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    settings.ACCOUNT_RATE_LIMITS = {"login_failed": "2/m/ip"}
    for name in "ab":
        signs_in(name, x_forwarded_for="192.0.2.1")
    assert not signs_in(x_forwarded_for="192.0.2.9, 192.0.2.1")
    assert signs_in(x_forwarded_for="192.0.2.2")


def test_a_deactivated_person_is_told_so(client, nurse):
    nurse.is_active = False
    nurse.save()
    response = client.post(LOGIN, {"login": "nurse", "password": "secret"}, follow=True)
    assert "This account is deactivated" in response.text


def test_nobody_can_sign_up(client, db):
    assert client.get("/accounts/signup/").status_code == 404


def test_a_reset_link_survives_a_scanner_and_works_once(client, nurse, settings, mailoutbox):
    settings.MAIL_IS_SET, settings.SITE_URL = True, "http://board.example.org"
    client.post("/accounts/password/reset/", {"email": "nurse@example.org"})
    link = link_in(mailoutbox[0])
    assert link.startswith("http://board.example.org/accounts/")
    Client().get(link, follow=True)
    client.post(client.get(link).url, {"password1": "new and long", "password2": "new and long"})
    assert signs_in(password="new and long")
    assert "password1" not in Client().get(link, follow=True).text


def test_without_mail_the_reset_page_says_so(client, nurse):
    response = client.post("/accounts/password/reset/", {"email": "nurse@example.org"})
    assert "not set up to send email" in response.text


def test_a_new_address_counts_only_once_confirmed(client, nurse, settings, mailoutbox):
    settings.MAIL_IS_SET = True
    client.post("/accounts/password/reset/", {"email": "nurse@example.org"})
    client.post(LOGIN, {"login": "nurse", "password": "secret"})
    client.post("/accounts/reauthenticate/", {"password": "secret"})
    client.post("/accounts/email/", {"email": "new@example.org"})
    link = link_in(mailoutbox[1])
    assert client.get(link).status_code == 200
    assert not signs_in("new@example.org")
    client.post(link)
    assert signs_in("new@example.org")
    assert not signs_in("nurse@example.org")


def test_someone_without_a_password_can_turn_on_two_step_sign_in(client, nurse):
    nurse.set_unusable_password()
    nurse.save()
    client.force_login(nurse)
    assert "give the app this key" in client.get("/accounts/2fa/totp/activate/").text


def test_a_change_of_password_is_told_in_the_sites_own_words(client, nurse):
    client.force_login(nurse)
    form = {"password1": "new and long", "password2": "new and long"}
    for old, answer in [("wrong", "not your current password"), ("secret", "password is changed")]:
        page = client.post("/accounts/password/change/", form | {"oldpassword": old}, follow=True)
        assert answer in page.text
    assert signs_in(password="new and long")


def test_a_token_is_shown_once_and_only_its_owner_revokes_it(client, nurse, make_user):
    client.force_login(nurse)
    secret = re.search(r"hb_[\w-]{40,}", client.post("/accounts/", {"name": "EHR"}).text)[0]
    program = Client(headers={"authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/status").status_code == 200
    page = client.get("/accounts/").text
    assert "last used" in page
    assert secret not in page
    revoke = f"/accounts/tokens/{nurse.tokens.get().pk}/revoke/"
    other = Client()
    other.force_login(make_user("viewer"))
    assert other.post(revoke).status_code == 404
    client.post(revoke)
    assert program.get("/api/v1/status").status_code == 401
    assert AuditEntry.objects.filter(action__contains="API token").count() == 2


@pytest.mark.parametrize("headers", [{}, {"authorization": "Token hb_1"}])
def test_a_call_with_no_bearer_token_is_told_how_to_send_one(client, db, headers):
    response = client.get("/api/v1/status", headers=headers)
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    assert "Authorization: Bearer" in response.json()["detail"]


def test_the_account_page_links_to_the_api_docs(client, nurse):
    client.force_login(nurse)
    assert '<a href="/api/v1/docs">How to use the API' in client.get("/accounts/").text
