from ipaddress import ip_network
from pathlib import Path

import pytest
from django.core.checks import run_checks

from tests.running import Site


def found():
    return {each.id.removeprefix("haveboard.") for each in run_checks() if each.hint}


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("BROKER_URL", "sqs://queue", {"W001"}),
        ("PRIVATE_NETWORKS", [ip_network("0.0.0.0/0")], {"W004"}),
        ("PRIVATE_NETWORKS", [ip_network("::/0")], {"W004"}),
        ("PRIVATE_NETWORKS", [ip_network("10.0.0.0/8"), ip_network("fc00::/7")], set()),
        ("DATA_DIR", Path(__file__) / "data", {"W005"}),
        ("SITE_URL", "https://example.org/board", {"W006"}),
        ("SITE_URL", "https://example.org", set()),
    ],
)
def test_a_wrong_setting_gets_advice(settings, name, value, expected):
    setattr(settings, name, value)
    assert found() == expected


def test_checking_makes_no_data_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "absent"
    assert found() == set()
    assert not settings.DATA_DIR.exists()


@pytest.mark.system
def test_a_server_starts_with_advice_on_its_broker(site, capfd):
    site.env["CELERY_BROKER_URL"] = "redis://127.0.0.1/0"
    with site.serving():
        advice = capfd.readouterr().err
    assert "Set DATABASE_URL to PostgreSQL" in advice
    assert "Set HAVEBOARD_URL" in advice


@pytest.mark.parametrize("url", ["mysql://ann:hunter2@db/x", "postgres://ann:hunter2#1@db/x"])
def test_a_wrong_database_is_named_without_its_password(tmp_path, url):
    error = Site(tmp_path, DATABASE_URL=url).run("serve", status=2).stderr
    assert "DATABASE_URL" in error
    assert "hunter2" not in error
