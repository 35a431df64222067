from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import Token
from facilities.models import Facility
from have_site.rate import RateLimiter
from reports.links.issuing import issue_link
from tests.reporting import document, free_icu, icu, send

pytestmark = pytest.mark.django_db


def post(client, free=1, **headers):
    return client.post("/api/v1/reports", document(icu(free)), "application/json", headers=headers)


def test_a_sender_waits_until_the_minute_ends():
    tally = RateLimiter()
    assert [tally.wait("a", 2, now) for now in (0, 1, 20, 59.5, 60)] == [0, 0, 40, 1, 0]


def test_zero_turns_a_limit_off():
    assert RateLimiter().wait("a", 0, 0) == 0


def test_a_script_may_send_thousands_of_reports_a_minute(settings):
    tally = RateLimiter()
    assert not any(tally.wait("a", settings.POSTS_PER_MINUTE, 0) for _ in range(10_000))


def test_a_user_past_the_limit_is_told_when_to_post_again(client, make_user, settings):
    settings.POSTS_PER_MINUTE = 1
    send(icu(9, timezone.now() - timedelta(hours=1)))
    client.force_login(make_user("admin"))
    assert post(client, 1).status_code == 200
    refusal = post(client, 2)
    assert (refusal.status_code, free_icu()) == (429, 1)
    assert f"again in {refusal['Retry-After']} s" in refusal.json()["detail"]
    assert client.get("/api/v1/status").status_code == 200
    client.force_login(make_user("admin"))
    assert post(client, 3).status_code == 200


def test_each_token_is_counted_by_itself(client, settings):
    settings.POSTS_PER_MINUTE = 1
    answers = [post(client, authorization=f"Bearer {token}") for token in "aab"]
    assert [answer.status_code for answer in answers] == [401, 429, 401]


@pytest.mark.parametrize("path", ["/api/v1/status", "/api/v1/stream", "/api/v1/reports"])
def test_invented_tokens_share_their_addresses_limit(client, make_user, settings, path):
    settings.ANONYMOUS_PER_MINUTE = 2
    answers = [client.get(path, headers={"authorization": f"Bearer hb_{n}"}) for n in range(4)]
    assert [answer.status_code for answer in answers] == [401, 401, 429, 429]
    assert int(answers[-1]["Retry-After"]) > 0
    elsewhere = client.get(path, headers={"authorization": "Bearer hb_9"}, REMOTE_ADDR="127.0.0.2")
    assert elsewhere.status_code == 401
    secret = Token.issue(make_user("admin"), "Script")
    assert post(client, authorization=f"Bearer {secret}").status_code == 200


def test_each_report_link_is_counted_by_itself(make_user, settings):
    settings.POSTS_PER_MINUTE = 1
    send(icu(1))
    facts = Facility.objects.get(), make_user("admin"), timezone.now(), timedelta(days=1)
    first, second = (issue_link(*facts, label=label).get_absolute_url() for label in "ab")
    client = Client()
    assert [client.post(url).status_code for url in (first, first, second)] == [422, 429, 422]


def test_an_address_is_counted_as_the_proxy_saw_it(client, settings):
    settings.ANONYMOUS_PER_MINUTE = settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    addresses = ("192.0.2.1", "192.0.2.9, 192.0.2.1", "192.0.2.2")
    pages = [client.get("/accounts/login/", headers={"x-forwarded-for": a}) for a in addresses]
    assert [page.status_code for page in pages] == [200, 429, 200]
    assert "Too many requests" in pages[1].text
