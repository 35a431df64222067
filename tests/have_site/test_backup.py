import gzip
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from tests.reporting import at, document, icu
from tests.running import PASSWORD, Site, wait_for

pytestmark = pytest.mark.system

# What a browser and a sender that knew the old site can do on this one.
VISIT = """
import json
from django.test import Client
browser, sender = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
browser.cookies["sessionid"] = {session!r}
print(json.dumps([
    browser.get("/api/v1/status").status_code,
    sender.get("/api/v1/status", headers={{"Authorization": "Bearer {token}"}}).status_code,
    User.objects.get().check_password({password!r}),
]))
"""
SUSPEND = """
from facilities.models import Suspension
Suspension(reason="Storm", starts_at="2026-03-01T09:00Z", ends_at="2026-03-01T12:00Z").save()
"""
SIGN_IN = """
from django.test import Client
browser = Client()
browser.force_login(User.objects.get())
print(browser.session.session_key)
"""


def ingest(site, *facilities):
    path = site.folder / "report.json"
    path.write_bytes(document(*facilities))
    site.run("ingest", path)


def lines_of(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def pack(lines):
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    return gzip.compress(text.encode())


def tables_of(path):
    tables = {}
    for line in lines_of(path)[1:-1]:
        if isinstance(line, dict):
            rows = tables[line["model"]] = []
        else:
            rows.append(line)
    return tables


def query(site, statement):
    with closing(sqlite3.connect(site.folder / "haveboard.sqlite3")) as database:
        return database.execute(statement).fetchall()


def sequence(site):
    return query(site, "SELECT value FROM facilities_sequence")[0][0]


@pytest.fixture(scope="module")
def old(migrated_folder, tmp_path_factory):
    """A site with history, a token and a session, and its backup."""
    site = Site(shutil.copytree(migrated_folder, tmp_path_factory.mktemp("old") / "data"))
    ingest(site, icu(4, at(9)), icu(2, at(11)), icu(7, at(9), name="Hôpital\n100%", lat=1.1, lon=2))
    site.run("shell", "-v0", "-c", SUSPEND)
    token = site.token()
    session = site.run("shell", "-v0", "-c", SIGN_IN).stdout.strip()
    site.visit = VISIT.format(session=session, token=token, password=PASSWORD)
    site.backup = site.folder.parent / "site.backup"
    # A backup that needed the lock for writing would wait here, and one that read dirty would lie.
    with closing(sqlite3.connect(site.folder / "haveboard.sqlite3")) as reporter:
        reporter.execute("DELETE FROM reports_report")
        with site.started("backup", site.backup) as backup:
            wait_for(site.backup.exists)
            reporter.rollback()  # Only the entry in the audit log waits for the lock.
            assert backup.wait() == 0
    return site


def assert_is_a_copy(new, old):
    again = new.folder / "again.backup"
    new.run("backup", again)
    counter = {"facilities.sequence": None}
    assert tables_of(again) | counter == tables_of(old.backup) | counter
    assert new.export() == old.export()
    past = new.export("--as-of", at(10).isoformat())
    assert past["mercy"]["readings"]["beds.adult_icu"]["available"] == 4
    assert past["mercy"]["suspension"] == {"until": "2026-03-01T12:00:00Z", "reason": "Storm"}
    assert json.loads(new.run("shell", "-v0", "-c", old.visit).stdout) == [200, 200, True]


def test_a_backup_is_private_and_covers_every_table(old):
    assert old.backup.stat().st_mode & 0o777 == 0o600
    tables = tables_of(old.backup)
    models = apps.get_models(include_auto_created=True)
    assert set(tables) == {model._meta.label_lower for model in models if not model._meta.proxy}
    assert len(tables["reports.report"]) == 3


def test_a_restored_site_has_the_same_board_history_and_logins(old, tmp_path):
    new = Site(tmp_path / "new")
    new.run("restore", old.backup)
    assert sequence(new) > sequence(old)
    assert_is_a_copy(new, old)


@pytest.mark.services
def test_a_backup_moves_a_site_from_sqlite_to_postgresql(old, postgresql_site):
    postgresql_site.run("adduser", "early", "--role", "admin")
    postgresql_site.run("restore", old.backup, "--replace")
    assert_is_a_copy(postgresql_site, old)
    ingest(postgresql_site, icu(1, at(12), name="Hope"))
    assert len(postgresql_site.export()) == 3


def test_a_site_with_data_is_replaced_only_on_request_and_only_wholly(old, site, tmp_path):
    with closing(sqlite3.connect(site.folder / "haveboard.sqlite3")) as database, database:
        database.execute("REPLACE INTO facilities_sequence (id, value) VALUES (1, 500)")
    assert "--replace" in site.run("restore", old.backup, status=1).stderr

    *lines, end = lines_of(old.backup)
    unfit = tmp_path / "unfit.backup"
    unfit.write_bytes(pack([*lines, ["x"], end | {"rows": end["rows"] + 1}]))
    assert "cannot be restored" in site.run("restore", unfit, "--replace", status=1).stderr
    assert (sequence(site), query(site, "SELECT * FROM reports_report")) == (500, [])

    site.run("restore", old.backup, "--replace")
    assert (sequence(site), len(query(site, "SELECT * FROM reports_report"))) == (501, 3)


def test_a_backup_from_an_earlier_release_is_migrated_forward(tmp_path):
    header = {
        "haveboard_backup": 1,
        "made_at": "2026-03-01T09:00:00Z",
        "migrations": [["contenttypes", "0001_initial"], ["facilities", "0001_initial"]],
        "secret_key": "an earlier key",
    }
    table = {"type": "table", "model": "facilities.sequence", "fields": ["id", "value"]}
    path = tmp_path / "earlier.backup"
    path.write_bytes(pack([header, table, [1, 41], {"type": "end", "rows": 1}]))
    new = Site(tmp_path / "new")
    new.run("restore", path)
    assert sequence(new) == 42
    assert query(new, "SELECT * FROM facilities_auditentry") == []
    assert (new.folder / "secret_key").read_text() == "an earlier key"


def with_header(path, **changes):
    header, *rest = lines_of(path)
    return pack([header | changes, *rest])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.read_bytes()[:-200], "cut short"),
        (lambda path: pack(lines_of(path)[:-1]), "cut short"),
        (lambda path: path.read_bytes()[:-8] + bytes(8), "damaged.*CRC"),
        (lambda path: b"name,beds", "not a Haveboard backup"),
        (lambda path: b"", "not a Haveboard backup"),
        (lambda path: with_header(path, haveboard_backup=2), "newer release"),
        (lambda path: with_header(path, migrations=[["reports", "9999_next"]]), "newer release"),
    ],
)
def test_a_bad_file_is_refused_before_the_database_is_touched(old, tmp_path, spoil, cause):
    path = tmp_path / "bad.backup"
    path.write_bytes(spoil(old.backup))
    with pytest.raises(CommandError, match=cause):  # This test has no database to touch.
        call_command("restore", path, "--replace", skip_checks=True)


def test_a_different_key_in_the_environment_is_refused(old, monkeypatch):
    monkeypatch.setenv("HAVEBOARD_SECRET_KEY", "another")
    with pytest.raises(CommandError, match="HAVEBOARD_SECRET_KEY"):
        call_command("restore", old.backup, skip_checks=True)


def test_a_backup_overwrites_no_other_kind_of_file(old, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("Keep me")
    assert "is not a backup" in old.run("backup", notes, status=1).stderr
    assert notes.read_text() == "Keep me"
