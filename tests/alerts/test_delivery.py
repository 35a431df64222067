import json
import sqlite3
from contextlib import closing
from datetime import timedelta
from email import message_from_bytes, policy
from threading import Event, Thread
from uuid import uuid4

import pytest
from aiosmtpd.controller import Controller
from django.db import connections
from django.utils import timezone
from standardwebhooks import Webhook

from alerts.delivery import schedule
from alerts.delivery.running import deliver_due
from alerts.destinations import add
from alerts.models import Message
from alerts.outbox import post
from facilities.models import Facility
from reports.formats import read
from tests.reporting import at, icu, send
from tests.running import free_port, wait_for


def send_to(user, channel, address, **more):
    destination = add(user, channel, address, attach_have=True)
    post(timezone.now(), "On diversion", "CT down", destination=destination, **more)
    return destination


def deliver():
    deliver_due(Event())
    return Message.objects.exclude(kind="failure").get()


def retry():
    Message.objects.update(due_at=timezone.now())
    return deliver()


def test_mail_waits_for_a_server_that_is_down_and_arrives_with_its_link(db, settings):
    settings.MAIL_IS_SET, settings.SITE_URL = True, "https://board.example.org"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    post(timezone.now(), "Mercy\r\nWest", "Answer", path="/r/x/", email="ed@example.org")
    assert deliver().last_error.startswith("The server refused the connection.")
    mails = []

    class Mailbox:
        async def handle_DATA(self, server, session, envelope):
            mails.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    smtp = Controller(Mailbox(), "127.0.0.1", settings.EMAIL_PORT)
    smtp.start()
    try:
        message = retry()
    finally:
        smtp.stop()
    [mail] = mails
    assert (message.state, message.attempts) == ("delivered", 2)
    assert (mail["Subject"], mail["To"]) == ("Mercy West", "ed@example.org")
    assert str(message.pk) in mail["Message-ID"]
    assert "https://board.example.org/r/x/" in mail.get_content()


def test_with_no_mail_server_mail_is_marked_as_not_sent(db):
    post(timezone.now(), "Hello", "", email="ed@example.org")
    assert deliver().state == "not_sent"


def test_a_webhook_is_signed_and_carries_only_what_its_user_may_see(receiver, make_user):
    ours, theirs = (Facility.objects.create(name=n, slug=n.lower()) for n in ("Mercy", "Zebulon"))
    for facility in (ours, theirs):
        send(icu(1, id=facility.slug, name=facility.name))
    user = make_user("viewer", facility=ours)
    hook = send_to(user, "webhook", f"http://{receiver.host}/", facility_ids=[ours.pk, theirs.pk])
    assert deliver().state == "delivered"
    [(headers, body)] = receiver.calls
    data = Webhook(hook.secret).verify(body, headers)["data"]
    assert data["facilities"] == [{"id": "mercy", "name": "Mercy"}]
    assert "Mercy" in data["have"]
    assert b"Zebulon" not in body


@pytest.mark.parametrize("is_exercise", [True, False])
def test_only_an_exercise_site_marks_its_webhooks(is_exercise, receiver, make_user, settings):
    settings.EXERCISE = is_exercise
    send(icu(1))
    mercy = Facility.objects.get()
    send_to(make_user("viewer"), "webhook", f"http://{receiver.host}/", facility_ids=[mercy.pk])
    deliver()
    data = json.loads(receiver.calls[0][1])["data"]
    [report] = read(data["have"].encode()).reports
    assert (data.get("exercise"), report.exercise) == (is_exercise or None, is_exercise)


def test_a_receiver_that_is_down_for_a_while_gets_the_same_id_later(receiver, make_user):
    receiver.status = 503
    send_to(make_user("viewer"), "webhook", f"http://{receiver.host}/")
    assert deliver().last_error == "The receiver answered 503."
    assert deliver().attempts == 1
    Message.objects.update(created_at=timezone.now() - timedelta(days=2))
    assert retry().state == "waiting"
    receiver.status = 200
    message = retry()
    assert message.state == "delivered"
    assert [headers["webhook-id"] for headers, _ in receiver.calls] == [str(message.pk)] * 3


def test_a_message_fails_after_three_days_of_tries(receiver, make_user):
    receiver.status = 500
    send_to(make_user("viewer"), "webhook", f"http://{receiver.host}/")
    Message.objects.update(created_at=timezone.now() - timedelta(days=4))
    assert [deliver().state, retry().state] == ["waiting", "failed"]
    assert Message.objects.get(channel="app").subject.endswith("are failing")


def test_chat_goes_through_apprise(receiver, make_user):
    send_to(make_user("viewer"), "apprise", f"gotify://{receiver.host}/token")
    assert deliver().state == "delivered"
    sent = json.loads(receiver.calls[0][1])
    assert (sent["title"], sent["message"]) == ("On diversion", "CT down")


def test_chat_says_a_thing_once_and_fits_the_strictest_service(receiver, make_user, settings):
    settings.SITE_URL = "https://board.example.org"
    chat = add(make_user("viewer"), "apprise", f"gotify://{receiver.host}/token")
    for body in ("On diversion.", "Mercy is on diversion.\n" * 50):
        post(timezone.now(), "On diversion", body, path="/x/", destination=chat)
    deliver_due(Event())
    alert, digest = (json.loads(body)["message"] for _, body in receiver.calls)
    assert alert == "https://board.example.org/x/"
    assert digest.endswith(alert)
    assert len(digest) <= 1024  # Pushover's limit


def test_a_message_that_is_sent_late_says_how_old_it_is(receiver, make_user):
    send_to(make_user("viewer"), "apprise", f"gotify://{receiver.host}/token")
    Message.objects.update(created_at=at(3, 12))
    deliver()
    first_line = json.loads(receiver.calls[0][1])["message"].splitlines()[0]
    assert "delayed" in first_line
    assert "03:12" in first_line


@pytest.mark.parametrize(("channel", "scheme"), [("webhook", "http"), ("apprise", "gotify")])
def test_a_private_address_is_not_called(channel, scheme, receiver, make_user, settings):
    settings.PRIVATE_NETWORKS = []
    send_to(make_user("viewer"), channel, f"{scheme}://{receiver.host}/token")
    assert "HAVEBOARD_PRIVATE_NETWORKS" in deliver().last_error
    assert receiver.calls == []


def test_a_leased_message_is_claimed_again_only_when_its_lease_ends(db):
    now = timezone.now()
    post(now, "Hello", "", email="ed@example.org")
    times = [now, now, now + schedule.LEASE]
    assert [len(schedule.claim(uuid4(), time)) for time in times] == [1, 0, 1]


def test_a_hung_receiver_holds_up_no_other(transactional_db, receiver, make_user):
    user = make_user("viewer")
    send_to(user, "webhook", f"http://{receiver.host}/slow")
    quick = send_to(user, "webhook", f"http://{receiver.host}/")
    run = Thread(target=lambda: (deliver_due(Event()), connections.close_all()))
    run.start()
    delivered = wait_for(lambda: Message.objects.filter(state="delivered").first())
    assert delivered.destination == quick
    assert Message.objects.get(state="waiting").attempts == 0
    receiver.awake.set()
    run.join()


POST = """
from accounts.models import User
from alerts.destinations import add, send_test
from django.utils.timezone import now
send_test(add(User.objects.get(), "webhook", "http://%s/slow"), now())
"""


@pytest.mark.system
def test_killing_the_server_in_mid_delivery_loses_nothing(site, receiver):
    site.run("shell", "-c", POST % receiver.host)
    with site.serving() as server:
        wait_for(lambda: receiver.calls)
        server.kill()
        server.wait()
    receiver.awake.set()
    with closing(
        sqlite3.connect(site.folder / "haveboard.sqlite3", isolation_level=None)
    ) as database:
        database.execute(
            "UPDATE alerts_message SET leased_until = datetime(leased_until, '-30 seconds')"
        )
        with site.serving():
            state = "SELECT state FROM alerts_message"
            wait_for(lambda: database.execute(state).fetchall() == [("delivered",)])
    (first, _), (second, body) = receiver.calls
    assert first["webhook-id"] == second["webhook-id"]
    assert json.loads(body)["data"]["link"] == f"{site.url}/alerts/"
