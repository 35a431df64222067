import asyncio
import sqlite3
from contextlib import closing
from threading import Event

import pytest
from django.db import connection
from django.utils import timezone

from accounts.secrets import decrypt, encrypt
from alerts.delivery.running import deliver_due
from alerts.destinations import add
from alerts.models import Destination, Message
from alerts.outbox import post
from reports.feeds.configuration import add_feed
from reports.feeds.fetching import FetchError, fetch
from reports.models import Feed
from tests.released.fixtures import BACKUP
from tests.running import Site

HOOK = "http://127.0.0.1:9/t0ken"
STORED = """
    SELECT secret FROM reports_feed UNION ALL SELECT secret FROM alerts_destination
    UNION ALL SELECT address FROM alerts_destination UNION ALL SELECT address FROM alerts_message
"""


@pytest.fixture
def hook(make_user):
    add_feed("http://127.0.0.1:9/have", every=60, secret="t0ken")
    hook = add(make_user("viewer"), "webhook", HOOK)
    post(timezone.now(), "Test", "", destination=hook, kind="test")
    return hook


def test_secrets_are_stored_encrypted_and_read_and_found_as_before(hook):
    with connection.cursor() as cursor:
        cursor.execute(STORED)
        assert [value[:12] for (value,) in cursor.fetchall()] == ["encrypted:1:"] * 4
    assert Destination.objects.get(address=HOOK).secret == hook.secret
    assert Feed.objects.values_list("secret").get() == ("t0ken",)


def test_pasted_ciphertext_is_not_decrypted_for_whoever_pasted_it():
    stolen = encrypt("t0ken")
    assert decrypt(encrypt(stolen)) == stolen


def test_under_another_key_the_cause_is_named_and_nothing_is_lost(hook, settings):
    key, settings.SECRET_KEY = settings.SECRET_KEY, "another"
    feed, destination = Feed.objects.get(), Destination.objects.get()
    with pytest.raises(FetchError, match="secret key has changed"):
        asyncio.run(fetch(feed))
    deliver_due(Event())
    assert "secret key has changed" in Message.objects.get(state="waiting").last_error
    assert "secret key has changed" in str(destination)
    feed.save()
    destination.save()
    settings.SECRET_KEY = key
    assert Feed.objects.get().secret == "t0ken"
    assert Destination.objects.values_list("address", "secret").get() == (HOOK, hook.secret)


@pytest.mark.system
def test_the_releases_secrets_are_encrypted_and_move_to_a_new_machine(tmp_path):
    def read_stored(site):
        with closing(sqlite3.connect(site.folder / "haveboard.sqlite3")) as database:
            return sorted(value for (value,) in database.execute(STORED) if value)

    old, new = Site(tmp_path / "old"), Site(tmp_path / "new")
    old.run("restore", BACKUP)
    secrets = [value for value in read_stored(old) if "@" not in value or "://" in value]
    assert {value[:12] for value in secrets} == {"encrypted:1:"}
    old.run("backup", tmp_path / "today.backup")
    new.run("restore", tmp_path / "today.backup")
    assert read_stored(new) == read_stored(old)
