import sqlite3
from contextlib import closing

import httpx
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse

from accounts.models import Identity
from facilities import audit, people
from have_site import environment
from have_site.signin.claims import read_claimant
from tests.accounts.entra import CLIENT, TENANT, serving_entra

ISSUER = f"https://login.microsoftonline.com/{TENANT}/v2.0"
ANN, BOB = "ann@example.org", "bob@example.org"
GUEST = {"idp": "https://sts.windows.net/another-tenant/"}


@pytest.mark.system
def test_entra_links_an_account_by_address_once_and_then_goes_by_subject(site):
    def sign_in(**claims):
        entra.claims = claims
        with httpx.Client(base_url=site.url, trust_env=False, follow_redirects=True) as client:
            form = {"csrfmiddlewaretoken": client.get("/accounts/login/").cookies["csrftoken"]}
            return client.post("/accounts/oidc/sso/login/?next=/accounts/", data=form).text

    with serving_entra() as entra:
        site.env |= {
            "HAVEBOARD_OIDC_ISSUER": entra.issuer,
            "HAVEBOARD_OIDC_TRUSTED_ISSUER": entra.issuer,
            "HAVEBOARD_OIDC_CLIENT_ID": CLIENT,
            "HAVEBOARD_OIDC_CLIENT_SECRET": "secret",
        }
        site.run("adduser", "ann", "--role", "viewer", "--email", ANN)
        site.run("adduser", "bob", "--role", "viewer", "--email", BOB)
        with site.serving():
            other_tenant = entra.issuer.replace(TENANT, "another-tenant")
            assert "did not finish" in sign_in(sub="x", email=ANN, iss=other_tenant)
            assert "has not verified" in sign_in(sub="x", email=ANN, **GUEST)
            assert "has no account here" in sign_in(sub="x", email="cy@example.org")
            assert ANN in sign_in(sub="a", email="Ann@Example.org")
            assert ANN in sign_in(sub="a", email=BOB)
            assert "linked to someone else" in sign_in(sub="successor", email=ANN)
            assert BOB in sign_in(sub="b", email="robert@example.org", preferred_username=BOB)
            with closing(sqlite3.connect(site.folder / "haveboard.sqlite3")) as database, database:
                database.execute("UPDATE accounts_user SET is_active = 0 WHERE username = 'ann'")
            assert "has no account here" in sign_in(sub="a", email=ANN)


@pytest.mark.parametrize(
    ("trusted", "claims", "addresses"),
    [
        (ISSUER, {}, [ANN, BOB]),
        (ISSUER, {"idp": f"https://sts.windows.net/{TENANT}/"}, [ANN, BOB]),
        (ISSUER, {"email": None, "preferred_username": "+15555550100"}, []),
        (ISSUER, {"email_verified": False}, []),
        (ISSUER, {"xms_edov": False}, [BOB]),
        (ISSUER, GUEST, []),
        (ISSUER, GUEST | {"xms_edov": True}, [ANN]),
        (ISSUER, {"iss": "https://login.microsoftonline.com/another-tenant/v2.0"}, []),
        ("", {}, []),
        ("", {"email_verified": True}, [ANN]),
    ],
)
def test_an_address_counts_only_if_verified_or_trusted(settings, trusted, claims, addresses):
    settings.OIDC_TRUSTED_ISSUER = trusted
    token = {"iss": ISSUER, "tid": TENANT, "sub": "a", "email": ANN, "preferred_username": BOB}
    assert read_claimant(token | claims, {"sub": "a"}).addresses == addresses


def test_userinfo_about_another_subject_is_ignored():
    userinfo = {"sub": "b", "email": BOB, "email_verified": True}
    assert read_claimant({"iss": ISSUER, "sub": "a"}, userinfo) == (ISSUER, "a", [])


@pytest.mark.parametrize(
    "tenant", ["common", "Organizations", "consumers", "9188040d-6c67-4c5b-b112-36a304b66dad"]
)
def test_a_tenant_that_anyone_can_join_cannot_be_trusted(monkeypatch, tenant):
    issuer = ISSUER.replace(TENANT, tenant)
    monkeypatch.setenv("TRUSTED", issuer)
    with pytest.raises(ImproperlyConfigured, match="anyone can claim any address"):
        environment.trusted_issuer("TRUSTED", issuer)


def test_trust_does_not_pass_to_a_new_issuer(monkeypatch):
    monkeypatch.setenv("TRUSTED", ISSUER)
    with pytest.raises(ImproperlyConfigured, match="the same as HAVEBOARD_OIDC_ISSUER"):
        environment.trusted_issuer("TRUSTED", "https://id.example.org")


def test_an_admin_can_reset_single_sign_on(client, make_user):
    ann, bob = make_user("viewer", name="ann"), make_user("viewer", name="bob")
    for person in (ann, bob):
        Identity.objects.create(user=person, issuer=ISSUER, subject=person.username)
    client.force_login(make_user("admin"))
    form = {"action": "reset_single_sign_on", "_selected_action": ann.pk}
    client.post(reverse("admin:accounts_user_changelist"), form)
    assert Identity.objects.get().user == bob


def test_the_audit_log_lists_single_sign_on_under_accounts(admin_client, make_user):
    ann = make_user("viewer", name="ann")
    audit.record(ann, "linked single sign-on", "")
    people.reset_single_sign_on(None, ann)
    page = admin_client.get("/admin/facilities/auditentry/?topic=accounts").text
    assert "ann linked single sign-on." in page
    assert "The command line reset single sign-on for ann." in page
