from datetime import timedelta
from threading import Event, Thread
from uuid import uuid4

import pytest
from django.db import connections
from django.utils import timezone

from accounts import mail
from alerts.delivery import running, schedule
from alerts.delivery.messages import DeliveryError
from alerts.delivery.running import deliver_due
from alerts.models import Message
from alerts.outbox import inbox_of, post
from facilities.models import Facility, Region
from facilities.reachability import find_reachable_ids
from incidents.ambulances.notices import send_notice
from incidents.requests.asking import ask
from tests.mailing import receiving_mail

DESK = "desk@example.org"
UNKNOWN = "550 5.1.1 No such user"


@pytest.fixture
def mercy(db):
    region = Region.objects.create(name="North", slug="north")
    mercy = Facility.objects.create(name="Mercy", slug="mercy", region=region)
    mercy.contacts.create(name="Desk", email=DESK.title())
    return mercy


def post_mails(count):
    addresses = [f"nurse{number:02}@example.org" for number in range(count)]
    for address in addresses:
        post(timezone.now(), "Please report", "", email=address)
    return addresses


def test_forty_mails_share_three_connections(mailbox, monkeypatch):
    monkeypatch.setattr(running, "SECONDS_TO_START", 120)  # A slow machine needs one run too.
    monkeypatch.setattr(running, "RUN_SECONDS", 120)
    mailbox.limit, addresses = 3, post_mails(40)
    mailbox.refused[addresses[0]] = UNKNOWN
    deliver_due(Event())
    assert mailbox.recipients == addresses[1:]
    assert (mailbox.connections, mailbox.open) == (3, 0)


def test_many_workers_together_keep_to_three_connections(transactional_db, mailbox, monkeypatch):
    monkeypatch.setattr(running, "SECONDS_TO_START", 0.2)
    mailbox.limit, mailbox.seconds_each, addresses = 3, 0.02, post_mails(40)

    def work():
        while Message.objects.filter(attempts=0).exists():
            deliver_due(Event())
            Event().wait(0.01)
        connections.close_all()

    workers = [Thread(target=work, daemon=True) for _ in range(4)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join(60)
    assert mailbox.recipients == addresses
    assert mailbox.most_open <= 3


def test_a_dead_workers_connections_are_free_when_its_lease_ends(db):
    post_mails(2)
    assert len(schedule.claim(uuid4(), timezone.now())) == 2
    for address in ("ann@example.org", "bob@example.org"):
        post(timezone.now(), "Hello", "", email=address)
    now = timezone.now()
    assert [len(queue) for queue in schedule.claim(uuid4(), now)] == [2]
    post(now, "Hello", "", email=DESK)
    assert schedule.claim(uuid4(), now) == []
    assert len(schedule.claim(uuid4(), now + schedule.LEASE)) == 3


def test_mails_that_a_busy_server_defers_come_back_at_different_times(db):
    post_mails(9)
    now = timezone.now()
    for queue in schedule.claim(uuid4(), now):
        for message in queue:
            schedule.record(message, DeliveryError("Busy"), now)
    pauses = {(message.due_at - now).total_seconds() for message in Message.objects.all()}
    assert len(pauses) > 5
    assert 2.5 <= min(pauses) < max(pauses) <= 5


def test_a_receiver_that_asks_for_a_pause_gets_it_for_all_its_messages(db):
    now, pause = timezone.now(), timedelta(minutes=2)
    for address in (DESK, DESK, "ann@example.org"):
        post(now, "Hello", "", email=address)
    message = Message.objects.filter(address=DESK).first()
    schedule.record(message, DeliveryError("Busy", retry_after=pause), now)
    assert sorted(Message.objects.values_list("due_at", flat=True)) == [now, *[now + pause] * 2]


@pytest.mark.parametrize(("reply", "state"), [("451 4.7.1 Later", "waiting"), (UNKNOWN, "failed")])
def test_4xx_is_retried_and_5xx_is_not(reply, state, mailbox):
    mailbox.refused[DESK] = reply
    post(timezone.now(), "Hello", "", email=DESK)
    deliver_due(Event())
    message = Message.objects.get()
    assert (message.state, message.attempts) == (state, 1)
    assert reply in message.last_error


def test_a_refused_contact_is_shown_to_the_commander_and_its_admins(
    mailbox, mercy, make_user, client
):
    admin, commander = make_user("admin", region=mercy.region), make_user("commander")
    other = make_user("admin", region=Region.objects.create(name="South", slug="south"))
    mailbox.refused[DESK], now = UNKNOWN, timezone.now()
    request = ask(commander, [mercy], ["beds.adult_icu"], now + timedelta(hours=1), now)
    client.force_login(commander)
    assert "Not notified. Call them" not in client.get(request.get_absolute_url()).text
    deliver_due(Event())
    assert "Not notified. Call them" in client.get(request.get_absolute_url()).text
    notice = inbox_of(admin).get()
    assert notice.subject == f"Email to {DESK} at Mercy is failing"
    assert UNKNOWN in notice.body
    assert not inbox_of(other)
    client.force_login(admin)
    assert client.get(notice.path).status_code == 200
    mercy.contacts.update(email="ed@example.org")
    assert find_reachable_ids([mercy]) == {mercy.pk}


def test_a_crew_must_call_only_while_mail_to_the_hospital_fails(mailbox, mercy, make_user):
    crew = make_user("crew")

    def announce(unit):
        notice = send_notice(mercy, crew, timezone.now(), unit=unit, triage="red", eta_minutes=9)
        before = notice.needs_a_call
        deliver_due(Event())
        notice.refresh_from_db()
        return before, notice.needs_a_call

    mailbox.refused[DESK] = UNKNOWN
    assert announce("Medic 1") == (False, True)
    mailbox.refused.clear()
    assert announce("Medic 2") == (True, False)
    assert mercy.assignments.get(unit="Medic 1").needs_a_call


def test_a_refused_account_makes_one_notice_and_no_loop(mailbox, make_user):
    admin = make_user("admin")
    admin.email, mailbox.refusal_of_sender = "admin@example.org", "530 5.7.57 Not authenticated"
    admin.save()
    post_mails(5)
    for _run in range(3):
        deliver_due(Event())
    assert inbox_of(admin).get().subject == "The mail server refuses this site's email"
    assert [message.state for message in Message.objects.filter(channel="email")] == ["failed"] * 6


def test_a_mail_servers_certificate_error_is_named(mailbox, private_tls, settings, monkeypatch):
    context, certificate = private_tls
    with receiving_mail(tls_context=context) as secure:
        settings.EMAIL_PORT, settings.EMAIL_USE_TLS = secure.port, True
        post_mails(1)
        deliver_due(Event())
        assert "certificate is not trusted" in Message.objects.get(state="waiting").last_error
        monkeypatch.setenv("SSL_CERT_FILE", certificate)
        Message.objects.update(due_at=timezone.now())
        deliver_due(Event())
    assert len(secure.messages) == 1


def test_mail_that_a_person_waits_for_waits_a_little_for_a_connection(mailbox, monkeypatch):
    pauses, mailbox.limit = [], 0
    monkeypatch.setattr(mail, "sleep", pauses.append)
    with pytest.raises(mail.MailError):
        mail.send_mail_to(DESK, "accounts/confirm_email.txt", {})
    assert 8 <= sum(pauses) < 9
    monkeypatch.setattr(mail, "sleep", lambda seconds: setattr(mailbox, "limit", 1))
    mail.send_mail_to(DESK, "accounts/confirm_email.txt", {})
    assert mailbox.recipients == [DESK]


@pytest.mark.parametrize(
    ("reply", "is_sites_fault"),
    [
        ("554 5.7.1 <desk@example.org>: Relay access denied", True),
        ("530 Authentication required", True),
        ("550 5.1.8 Sender address rejected: Domain not found", True),
        ("554 5.2.252 SendAsDenied", True),
        ("550 5.1.1 User unknown in relay recipient table", False),
        ("550 5.7.1 The recipient blocks this sender", False),
    ],
)
def test_a_late_refusal_of_the_site_is_not_blamed_on_the_address(
    reply, is_sites_fault, mailbox, mercy, make_user
):
    admin, mailbox.refused[DESK] = make_user("admin"), reply
    post(timezone.now(), "Hello", "", email=DESK)
    deliver_due(Event())
    notice = inbox_of(admin).get()
    assert (notice.subject == "The mail server refuses this site's email") == is_sites_fault
    assert ("recipient's address" in notice.body) != is_sites_fault
