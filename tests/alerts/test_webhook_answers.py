from datetime import timedelta
from ipaddress import ip_network
from threading import Event

import pytest
from django.utils import timezone

from alerts.delivery.running import deliver_due
from alerts.destinations import add
from alerts.models import Message
from alerts.outbox import post
from tests.publishing import publishing


@pytest.fixture
def deliver_to(transactional_db, make_user, settings):
    """Delivers one message to a webhook that answers as given, and returns the message."""
    settings.PRIVATE_NETWORKS = [ip_network("127.0.0.1/32")]

    def deliver(**answer):
        with publishing() as receiver:
            destination = add(make_user("admin"), "webhook", receiver.publish(**answer))
            post(timezone.now(), "On diversion", "CT down", destination=destination)
            deliver_due(Event())
        return Message.objects.get(subject="On diversion")

    return deliver


def test_a_webhook_that_is_gone_is_not_tried_again(deliver_to):
    message = deliver_to(status=410)
    assert message.state == Message.State.FAILED
    assert "410" in message.last_error


def test_any_other_error_is_tried_again(deliver_to):
    assert deliver_to(status=404).state == Message.State.WAITING


def test_a_webhook_is_not_tried_before_the_time_that_it_asks_for(deliver_to):
    start = timezone.now()
    message = deliver_to(status=429, headers={"Retry-After": "1800"})
    assert message.due_at >= start + timedelta(minutes=30)
