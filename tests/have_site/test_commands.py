import json
import os
import stat
import subprocess

import httpx
import pytest

from reports.formats.limits import MAX_BYTES
from tests.reporting import at, document, icu
from tests.running import Site


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "beds.json"
    path.write_bytes(document(icu(1, at(10)), icu(2, at(12))))
    return path


@pytest.mark.system
def test_a_new_data_folder_readies_itself_and_is_private(tmp_path, file):
    site = Site(tmp_path / "new" / "data")
    assert json.loads(site.run("ingest", file, "--json").stdout)["accepted"] == 2
    assert stat.S_IMODE(site.folder.stat().st_mode) == 0o700
    past = site.export("--as-of", "2026-03-01T11:00:00Z")
    assert past["mercy"]["readings"]["beds.adult_icu"]["available"] == 1


def test_a_rejection_exits_1_with_its_finding_on_standard_error(site, file):
    done = site.run("ingest", file, "-", input="{\n nonsense", status=1)
    assert "2 accepted" in done.stdout
    assert "Line 2" in done.stderr


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("frobnicate", "no command"),
        ("ingest absent.xml", "absent.xml"),
        ("serve --port 70000", "up to 65535"),
        ("export --as-of soon", "soon"),
        ("adduser pat --role viewer --region atlantis", "atlantis"),
    ],
)
def test_a_wrong_call_exits_2_and_names_the_cause(site, call, cause):
    assert cause in site.run(*call.split(), status=2).stderr


def test_a_wrong_setting_is_named(tmp_path):
    done = Site(tmp_path, HAVEBOARD_TIME_ZONE="Eastern Time").run("export", status=2)
    assert done.stderr.startswith('HAVEBOARD_TIME_ZONE is "Eastern Time"')


def test_convert_keeps_every_report_and_makes_no_data_folder(tmp_path, file):
    site = Site(tmp_path / "data")
    assert len(json.loads(site.run("convert", file, "--to", "json").stdout)["facilities"]) == 2
    assert not site.folder.exists()


@pytest.mark.system
def test_a_token_posts_to_a_running_site_in_chunks_but_not_past_the_limit(site, file):
    headers = site.bearer()
    with site.serving(), httpx.Client(base_url=site.url, headers=headers, timeout=60) as client:
        chunks = iter([file.read_bytes()[:20], file.read_bytes()[20:]])
        assert client.post("/api/v1/reports", content=chunks).json()["accepted"] == 2
        too_large = client.post("/api/v1/reports", content=b" " * (MAX_BYTES + 1))
        assert too_large.json()["rejected"] == 1
        assert client.get("/api/v1/status").json()["facilities"][0]["id"] == "mercy"


def test_output_to_a_closed_pipe_ends_without_a_traceback(tmp_path):
    site = Site(tmp_path)
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run(site.program, env=site.env, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"")
