import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qsl

import pytest
from apprise.plugins.twilio import NotifyTwilio
from apprise.plugins.vonage import NotifyVonage
from django.utils import timezone

from accounts.models import User
from accounts.site_settings import SiteSettings
from alerts.delivery.running import deliver_due
from alerts.destinations import add
from alerts.models import Destination, Message, SmsGateway
from alerts.outbox import inbox_of, post
from facilities.models import AuditEntry

TOKEN, REFUSED = "c0ffee" * 5, "+12025550199"
DESTINATIONS = "/alerts/destinations/"


def twilio_refusal(status, code, text):
    return status, {"code": code, "message": text, "status": status}


def vonage_refusal(code, text):
    return 200, {"message-count": "1", "messages": [{"status": code, "error-text": text}]}


class Texts(list):
    def __init__(self):
        self.refusals = {
            "/twilio": twilio_refusal(429, 20429, "No credit"),
            "/vonage": vonage_refusal("9", "No credit"),
        }


class Gateway(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        to = "+" + form.get("To", form.get("to")).lstrip("+")
        self.server.texts.append((to, form.get("Body", form.get("text"))))
        status, refusal = self.server.texts.refusals[self.path]
        self.send_response(status if to == REFUSED else 200)
        self.end_headers()
        answer = refusal if to == REFUSED else {"messages": [{"status": "0"}]}
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def texts(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Gateway) as server:
        server.texts, url = Texts(), f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(NotifyTwilio, "notify_sms_url", f"{url}/twilio")
        monkeypatch.setattr(NotifyVonage, "notify_url", f"{url}/vonage")
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server.texts
        server.shutdown()


@pytest.fixture
def save(client, make_user, texts):
    client.force_login(make_user("admin"))

    def save(**changes):
        values = {"service": "twilio", "account": "AC" + "a" * 32, "password": TOKEN}
        values |= {"from_number": "+1 202 555 0100"} | changes
        data = {f"sms-{name}": value for name, value in values.items()}
        test = {"test": ""} if "test_to" in changes else {}
        return client.post("/admin/settings/sms/", data | test, follow=True).text

    return save


def test_the_test_gives_the_name_of_the_site(save, texts):
    SiteSettings(name="Valley Beds").save()
    save(test_to="202-555-0143")
    assert texts == [("+12025550143", "Test from Valley Beds")]


@pytest.mark.parametrize("service", SmsGateway.Service.values)
def test_the_test_names_a_refusal_and_no_secret_is_shown_or_logged(save, texts, service):
    assert "took a test" in save(service=service, test_to="202-555-0143")
    assert texts == [("+12025550143", "Test from Haveboard")]
    page = save(service=service, password="", test_to=REFUSED)
    assert "No credit" in page
    assert TOKEN not in page + str(AuditEntry.objects.values().get(subject="Text messages"))


@pytest.mark.parametrize("service", SmsGateway.Service.values)
def test_a_refused_number_does_not_repeat_the_others_text(save, client, texts, service):
    save(service=service)
    for number in ("(202) 555-0143", REFUSED):
        client.post(DESTINATIONS, {"channel": "sms", "address": number})
    for destination in Destination.objects.all():
        post(timezone.now(), "Mercy & St. José", "", destination=destination, kind="test")
    for _attempt in range(2):
        Message.objects.update(due_at=timezone.now())
        deliver_due(Event())
    assert sorted(texts) == [(to, "Mercy & St. José") for to in ("+12025550143", REFUSED, REFUSED)]


def test_a_destination_needs_a_gateway_and_one_whole_number(save, client):
    assert client.post(DESTINATIONS, {"channel": "sms", "address": REFUSED}).status_code == 400
    save()
    for number in ("555-0143", f"{REFUSED}/{REFUSED}", "+1 202 555 0143 x2"):
        assert "one number" in client.post(DESTINATIONS, {"channel": "sms", "address": number}).text


def test_the_secret_goes_to_no_other_service(save):
    assert "Copy both again" in save(account="not a SID")
    save()
    assert "Enter it again" in save(service="vonage", password="")
    assert SmsGateway.load().service == "twilio"


OWN_ACCOUNTS = {
    "twilio": f"twilio://AC{'a' * 32}:{TOKEN}@12025550100",
    "vonage": f"vonage://key:{TOKEN}@12025550100",
}


def text_and_retry(destination):
    post(timezone.now(), "On diversion", "", destination=destination, kind="test")
    for _attempt in range(3):
        Message.objects.update(due_at=timezone.now())
        deliver_due(Event())
    return Message.objects.filter(kind="test")


@pytest.mark.parametrize("service", OWN_ACCOUNTS)
def test_each_number_of_a_stored_address_gets_its_own_message(service, texts, make_user):
    address = f"{OWN_ACCOUNTS[service]}/12025550143/{REFUSED[1:]}"
    good, bad = text_and_retry(add(make_user("viewer"), "apprise", address)).order_by("target")
    assert [to for to, _text in texts] == ["+12025550143", REFUSED, REFUSED]
    assert (good.state, bad.state) == ("delivered", "waiting")
    assert REFUSED[1:] in bad.recipient
    assert "No credit" in bad.last_error


@pytest.mark.parametrize(
    ("service", "refusal", "state"),
    [
        ("vonage", vonage_refusal("4", f"Bad Credentials {TOKEN}"), "failed"),
        ("vonage", vonage_refusal("33", "Number De-activated"), "failed"),
        ("vonage", vonage_refusal("1", "Throttled"), "waiting"),
        ("vonage", (200, {"messages": []}), "waiting"),
        ("vonage", (502, "Bad gateway"), "waiting"),
        ("twilio", twilio_refusal(400, 21211, "Invalid 'To' Phone Number"), "failed"),
        ("twilio", twilio_refusal(401, 20003, f"Authenticate {TOKEN}"), "failed"),
        ("twilio", twilio_refusal(503, 20503, "Service unavailable"), "waiting"),
    ],
)
def test_only_a_refusal_that_may_pass_is_retried(service, refusal, state, texts, make_user):
    texts.refusals[f"/{service}"], user = refusal, make_user("viewer")
    [message] = text_and_retry(add(user, "apprise", f"{OWN_ACCOUNTS[service]}/{REFUSED[1:]}"))
    assert message.state == state
    assert (len(texts), inbox_of(user).count()) == ((1, 1) if state == "failed" else (3, 0))
    assert TOKEN not in message.last_error


def test_the_site_admin_is_told_that_the_gateway_refuses_the_account(save, texts, make_user):
    save(service="vonage")
    admin, viewer = User.objects.get(), make_user("viewer")
    texts.refusals["/vonage"] = vonage_refusal("4", "Bad Credentials")
    text_and_retry(add(viewer, "sms", REFUSED))
    assert inbox_of(admin).get().subject == "The SMS gateway refuses this site's text messages"
    assert inbox_of(viewer).get().subject == f"Messages to {REFUSED} are failing"
