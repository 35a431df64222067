import httpx
import pytest
from aiosmtpd.controller import Controller

from tests.running import PASSWORD, free_port

PUBLIC = "https://board.example.org"


def test_the_deployment_check_is_clean_only_with_an_https_address(site):
    site.run("check", "--deploy", "--fail-level", "WARNING", status=1)
    site.env["HAVEBOARD_URL"] = PUBLIC
    done = site.run("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.system
def test_a_production_site_redirects_spares_loopback_and_sends_mail(site):
    received = []

    class Inbox:
        async def handle_DATA(self, server, session, envelope):
            received.append(envelope.content.decode())
            return "250 OK"

    smtp = Controller(Inbox(), hostname="127.0.0.1", port=free_port())
    site.env |= {"HAVEBOARD_URL": PUBLIC, "HAVEBOARD_EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}"}
    site.run("adduser", "ann", "--role", "viewer", "--email", "ann@example.org")
    public = {"host": "board.example.org"}
    with site.serving(), httpx.Client(base_url=site.url, trust_env=False) as client:
        assert client.get("/", headers=public).headers["location"] == f"{PUBLIC}/"
        assert client.get("/healthz", headers=public).status_code == 200
        page = client.get("/accounts/login/", headers=public | {"x-forwarded-proto": "https"})
        assert "max-age=31536000" in page.headers["strict-transport-security"]
        assert "default-src 'self'" in page.headers["content-security-policy"]
        assert "Secure" in page.headers["set-cookie"]

        token = page.cookies["csrftoken"]
        client.headers.update({"cookie": f"csrftoken={token}", "x-csrftoken": token})
        signed_in = client.post("/accounts/login/", data={"login": "ann", "password": PASSWORD})
        assert signed_in.headers["location"] == "/"

        reset = {"url": "/accounts/password/reset/", "data": {"email": "ann@example.org"}}
        assert "did not take the email" in client.post(**reset).text
        smtp.start()
        try:
            client.post(**reset)
        finally:
            smtp.stop()
    assert f"{PUBLIC}/accounts/password/reset/key/" in received[0]


def test_a_wrong_mail_address_is_named_without_its_password(site):
    site.env["HAVEBOARD_EMAIL_URL"] = "smpt://ann:hunter2@mail"
    error = site.run("check", status=2).stderr
    assert "HAVEBOARD_EMAIL_URL" in error
    assert "hunter2" not in error
