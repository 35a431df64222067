import json
import re
from http.server import ThreadingHTTPServer
from threading import Event, Thread

import pytest
from apprise.plugins.clicksend import NotifyClickSend
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.slack import NotifySlack
from django.utils import timezone

from alerts.delivery.running import deliver_due
from alerts.destinations import add
from alerts.models import Message
from alerts.outbox import inbox_of, post
from tests.alerts.conftest import Receiver


@pytest.fixture
def say(make_user, receiver, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(NotifySlack, "webhook_url", f"http://{receiver.host}")
    monkeypatch.setattr(NotifyDiscord, "notify_url", f"http://{receiver.host}")
    monkeypatch.setattr(NotifySlack, "api_url", f"http://{receiver.host}/{{}}")
    monkeypatch.setattr(NotifyClickSend, "notify_url", f"http://{receiver.host}")
    user = make_user("viewer")

    def say(address, text="On diversion"):
        post(timezone.now(), text, f"Because {text}", destination=add(user, "apprise", address))
        deliver_due(Event())
        return Message.objects.filter(channel="apprise").latest("created_at")

    return say


@pytest.mark.parametrize(
    "address", ["slack://T1/B1/C1", f"discord://{'1' * 24}/{'t' * 64}", "mmost://{host}/token"]
)
def test_a_facilitys_words_ping_nobody(address, say, receiver):
    pings = "@channel @here @all @everyone <!channel> !here> <@U123> <@&42> <users/all> CT down"
    say(address.format(host=receiver.host), pings)
    [(_headers, body)] = receiver.calls
    sent = json.dumps(json.loads(body), ensure_ascii=False)
    assert "CT down" in sent
    assert "channel" in sent
    assert not re.search(r"@\w|<[!@u]", sent)


@pytest.mark.parametrize(
    ("status", "state"), [(404, "failed"), (401, "failed"), (429, "waiting"), (500, "waiting")]
)
def test_a_room_that_is_gone_is_not_tried_again(status, state, say, receiver):
    receiver.status = status
    message = say(f"mmost://{receiver.host}/token")
    assert (message.state, str(status) in message.last_error) == (state, True)
    assert inbox_of(message.user).count() == (state == "failed")


@pytest.mark.parametrize(
    ("word", "state"),
    [("channel_not_found", "failed"), ("invalid_auth", "failed"), ("internal_error", "waiting")],
)
def test_slacks_refusal_of_a_bot_is_named(word, state, say, monkeypatch):
    monkeypatch.setattr(Receiver, "answer", json.dumps({"ok": False, "error": word}).encode())
    message = say("slack://xoxb-1234-1234-abcdef/#ops")
    assert (message.state, word in message.last_error) == (state, True)


@pytest.mark.parametrize(
    ("word", "state"),
    [("SUCCESS", "delivered"), ("INVALID_RECIPIENT", "failed"), ("INSUFFICIENT_CREDIT", "waiting")],
)
def test_clicksends_receipt_decides_the_state(word, state, say, receiver, monkeypatch):
    answer = {"response_code": "SUCCESS", "data": {"messages": [{"status": word}]}}
    monkeypatch.setattr(Receiver, "answer", json.dumps(answer).encode())
    message = say("clicksend://pat:key@12025550143")
    [(headers, body)] = receiver.calls
    assert headers["Authorization"] == "Basic cGF0OmtleQ=="
    assert json.loads(body)["messages"][0]["to"] == "+12025550143"
    assert (message.state, word in message.last_error) == (state, state != "delivered")


def test_an_owner_is_told_once_a_day(say, receiver, time_machine):
    receiver.status = 404
    user = say(f"mmost://{receiver.host}/token").user
    say(f"mmost://{receiver.host}/token")
    assert inbox_of(user).count() == 1
    time_machine.move_to(timezone.now().timestamp() + 25 * 3600)
    say(f"mmost://{receiver.host}/token")
    assert inbox_of(user).count() == 2


def test_a_certificate_error_is_named_and_ssl_cert_file_mends_it(say, private_tls, monkeypatch):
    context, certificate = private_tls
    monkeypatch.delenv("REQUESTS_CA_BUNDLE", raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.status = [], 200
        server.socket = context.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        address = f"gotifys://127.0.0.1:{server.server_port}/token"
        distrusted = say(address)
        monkeypatch.setenv("SSL_CERT_FILE", certificate)
        trusted = say(address)
        server.shutdown()
    assert "certificate is not trusted: self" in distrusted.last_error
    assert (distrusted.state, trusted.state) == ("waiting", "delivered")
