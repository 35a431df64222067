"""The commands and API calls in the release's README and docs still do what those said.

`test_stored_data.py` runs `backup` and `restore`. Commands that start servers are only parsed here.
"""

import io
import json
import re
import shlex
from datetime import datetime
from pathlib import Path

import pytest
import time_machine
from django.core.management import CommandError, call_command, get_commands, load_command_class
from django.test import Client

from accounts.models import User
from facilities.models import Region
from reports.formats import read
from reports.models import Feed
from tests.reports.formats.documents import have1, hospital

NOW = datetime.fromisoformat("2026-03-01T14:10:00Z")
FORMATS = [
    "json",
    "have1",
    "have2",
    "have1-de",
    "have2-de",
    "csv",
    "xlsx",
    "nhsn",
    "jsonld",
    "fhir",
    "geojson",
]
STATUS_CSV = "Hospital,ED status,ICU beds available\nRiverbend General,Open,4\n"
NATIVE_JSON = """{"facilities": [{
  "id": "riverside-general", "name": "Riverside General", "lat": 37.54, "lon": -77.43,
  "identifiers": [{"scheme": "ccn", "value": "490000"}],
  "reported_at": "2026-03-01T14:05:00Z",
  "readings": {
    "beds.adult_icu": {"available": 4, "baseline": 24},
    "ed.traffic": {"status": "advisory", "reason": "CT down", "at": "2026-03-01T13:40:00Z"},
    "service.dialysis": null
  },
  "withdrawn": {"beds.burn": "2026-03-01T12:00:00Z"}
}]}"""
MERCY = {
    "id": "mercy",
    "name": "Mercy",
    "lat": 37.55,
    "lon": -77.44,
    "reported_at": "2026-03-01T14:00:00Z",
    "readings": {
        "ed.traffic": {"status": "normal"},
        "ed.triage_capacity": {"red": 2, "yellow": 2},
        "service.burn_unit": {"ok": True},
        "beds.burn": {"available": 9},
        "beds.inpatient": {"available": 20, "baseline": 100},
    },
}
LOCATION = {"resourceType": "Location", "id": "a", "name": "Oakside"}
MEASURE_REPORT = {
    "resourceType": "MeasureReport",
    "status": "complete",
    "subject": {"reference": "Location/a"},
    "period": {"end": "2026-03-01T14:00:00Z"},
    "group": [
        {"code": {"coding": [{"code": code}]}, "measureScore": {"value": count}}
        for code, count in [("numbeds", 9), ("numBedsOcc", 2)]
    ],
}
FILES = {
    "status.csv": STATUS_CSV,
    "native.json": NATIVE_JSON,
    "mercy.json": json.dumps({"facilities": [MERCY]}),
    "counts.csv": "collectionDate,numBeds,numBedsOcc,numVent,numVentUse\n03/01/2026,100,80,9,2\n",
    "measurereport.json": json.dumps(MEASURE_REPORT),
    "location.json": json.dumps(LOCATION),
    "faulty.xml": have1(hospital("<Beds/>")),
}


@pytest.fixture
def haveboard(db, tmp_path, monkeypatch, capsysbinary):
    """Runs a command line among `FILES` on a site that has Mercy, and returns its output."""

    def run(line):
        capsysbinary.readouterr()
        call_command(*shlex.split(line))
        return capsysbinary.readouterr().out

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HAVEBOARD_PASSWORD", "a-long-password")
    for name, text in FILES.items():
        Path(name).write_text(text)
    with time_machine.travel(NOW, tick=False):
        run("ingest mercy.json")
        yield run


@pytest.fixture
def api(haveboard):
    haveboard("adduser pat --role admin")
    token = haveboard("token pat").decode().strip()
    return Client(headers={"Authorization": f"Bearer {token}"})


def by_id(document):
    return {facility["id"]: facility for facility in json.loads(document)["facilities"]}


def post_as_curl_does(api, body, query=""):
    form = "application/x-www-form-urlencoded"
    return api.post(f"/api/v1/reports{query}", body, content_type=form)


def send_json(method, path, body):
    return method(f"/api/v1/{path}", body, content_type="application/json")


@pytest.mark.parametrize(
    "line",
    [
        "serve --host 127.0.0.1 --port 8000",
        "demo",
        "worker",
        "check --deploy",
        "backup move.backup",
        "restore move.backup --replace",
    ],
)
def test_a_command_that_needs_its_own_process_takes_its_arguments(line):
    name, *arguments = line.split()
    parser = load_command_class(get_commands()[name], name).create_parser("haveboard", name)
    assert parser.parse_known_args(arguments)[1] == []


def test_an_admin_is_added_and_given_a_new_password(haveboard, monkeypatch):
    haveboard("adduser pat --role admin")
    assert User.objects.get(username="pat").check_password("a-long-password")
    monkeypatch.setattr("getpass.getpass", lambda prompt: "another-long-one")
    haveboard("changepassword pat")
    assert User.objects.get(username="pat").check_password("another-long-one")


def test_files_are_ingested_and_the_board_is_rebuilt(haveboard):
    Path("status.xlsx").write_bytes(haveboard("convert status.csv --to xlsx"))
    haveboard("ingest status.xlsx")
    haveboard("ingest counts.csv --facility mercy")
    haveboard("ingest measurereport.json location.json")
    board = by_id(haveboard("export"))
    assert board["riverbend-general"]["readings"]["beds.icu"]["available"] == 4
    assert board["mercy"]["readings"]["ventilators"]["available"] == 7
    [oakside] = [facility for facility in board.values() if facility["name"] == "Oakside"]
    assert oakside["readings"]["beds.inpatient"]["available"] == 7
    haveboard("rebuild")
    assert by_id(haveboard("export")) == board


def test_each_format_is_written_by_both_commands_and_the_api(haveboard, api):
    for format in FORMATS:
        for data in (
            haveboard(f"export --format {format}"),
            haveboard(f"convert mercy.json --to {format}"),
            api.get(f"/api/v1/status?format={format}").content,
        ):
            assert {report.facility.name for report in read(data).reports} == {"Mercy"}, format
    assert "Haveboard-Not-Carried" in api.get("/api/v1/status?format=nhsn")


def test_federal_files_are_converted(haveboard):
    [feature] = json.loads(haveboard("convert measurereport.json --to geojson"))["features"]
    assert feature["properties"]["beds_inpatient_available"] == 7
    [report] = read(haveboard("convert counts.csv --to jsonld")).reports
    assert report.readings["ventilators"] == {"available": 7, "baseline": 9}


def test_validate_exits_with_its_verdict(haveboard, monkeypatch):
    valid = haveboard("export --format have1")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(valid)))
    assert b"Valid HAVE 1.0" in haveboard("validate -")
    with pytest.raises(SystemExit, match="1"):
        haveboard("validate faulty.xml")
    with pytest.raises(CommandError) as wrong_call:
        haveboard("validate faulty.xml --schema missing.xsd")
    assert wrong_call.value.returncode == 2


def test_feeds_are_added(haveboard, monkeypatch):
    Region.objects.create(name="North", slug="north")
    haveboard("addfeed https://example.org/have.xml --every 60")
    haveboard("addfeed https://example.org/north.xml --region north --name State")
    monkeypatch.setenv("HAVEBOARD_FEED_SECRET", "key")
    haveboard("addfeed https://example.org/mercy.xml --facility mercy")
    site, north, mercy = Feed.objects.order_by("pk")
    assert (site.every, site.source.may_create) == (60, True)
    assert (north.source.name, north.source.region.slug) == ("State", "north")
    assert (mercy.secret, mercy.source.facility.slug) == ("key", "mercy")


def test_python_reads_a_document():
    contents = read(NATIVE_JSON.encode())
    assert (contents.format, contents.findings) == ("json", [])
    assert (contents.rejected, contents.remarks) == (0, [])
    assert contents.reports[0].readings["beds.adult_icu"] == {"available": 4, "baseline": 24}


def test_a_posted_report_gets_a_receipt(api):
    receipt = {"accepted": 1, "unchanged": 0, "held": 0, "rejected": 0}
    assert receipt.items() <= post_as_curl_does(api, STATUS_CSV).json().items()
    assert post_as_curl_does(api, STATUS_CSV).json()["unchanged"] == 1
    assert post_as_curl_does(api, FILES["counts.csv"], "?facility=mercy").json()["accepted"] == 1
    unreadable = post_as_curl_does(api, "<HAVE")
    assert unreadable.status_code == 400
    assert unreadable.json()["findings"][0].keys() == {"level", "line", "message", "code"}
    assert post_as_curl_does(api, STATUS_CSV, "?facility=nowhere").status_code == 404
    assert post_as_curl_does(Client(), STATUS_CSV).status_code == 401


def test_status_and_history_are_read(api):
    post_as_curl_does(api, NATIVE_JSON)
    status = api.get("/api/v1/status")
    assert {
        "reported_at": "2026-03-01T14:05:00Z",
        "stale": False,
        "stale_keys": [],
        "stale_after": 86400,
        "surprises": {},
    }.items() <= by_id(status.content)["riverside-general"].items()
    assert "beds.burn" in by_id(status.content)["riverside-general"]["withdrawn"]
    assert api.get("/api/v1/status", headers={"If-None-Match": status["ETag"]}).status_code == 304
    for query in ("search=riverside", "facility=490000"):
        assert by_id(api.get(f"/api/v1/status?{query}").content).keys() == {"riverside-general"}
    earlier = by_id(api.get("/api/v1/status?as_of=2026-03-01T14:00:00Z").content)
    assert earlier["riverside-general"]["readings"].keys() == {"ed.traffic"}
    [entry] = api.get("/api/v1/facilities/490000/history?key=beds.adult_icu").json()["results"]
    assert (entry["available"], entry["at"]) == (4, "2026-03-01T14:05:00Z")
    assert "pat" in entry["source"]


def test_the_stream_gives_facilities_a_roster_and_a_heartbeat(api):
    text = api.get("/api/v1/stream?since=0").text
    assert 'data: {"facilities":[{"id":"mercy"' in text
    assert 'data: {"mercy":"2026-03-01T14:00:00Z"}' in text
    assert '"polling_stopped":false' in text


def test_the_nearest_facility_is_found(api):
    answer = api.get("/api/v1/nearest?lat=37.54&lon=-77.43&service=burn_unit&beds=burn").json()
    assert {"apart", "unplaced", "note"} <= answer.keys()
    [mercy] = answer["results"]
    assert {"km", "minutes", "ed", "reported_at", "cautions"} <= mercy.keys()
    assert (mercy["free_beds"], mercy["estimated"], mercy["reasons"]) == (9, True, [])


def test_casualties_are_distributed(api):
    scene = {"lat": 37.54, "lon": -77.43, "casualties": {"red": 2, "yellow": 3}}
    plan = send_json(api.post, "distribution", scene | {"service": "burn_unit"}).json()
    assert {"notes", "passed_over"} <= plan.keys()
    assert {"name", "minutes", "km", "why"} <= plan["assignments"][0].keys()
    assert {"room", "beds", "unreported", "cautions"} <= plan["candidates"][0].keys()
    placed = [(each["id"], each["triage"], each["count"]) for each in plan["assignments"]]
    assert placed == [("mercy", "red", 2), ("mercy", "yellow", 2)]
    assert plan["unplaced"] == {"red": 0, "yellow": 1}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("facilities", {"name": "Oak", "identifiers": [{"scheme": "ccn", "value": "490000"}]}),
        ("regions", {"name": "Oak"}),
        ("feeds", {"name": "Oak", "url": "https://example.org/have.xml"}),
    ],
)
def test_the_registry_is_kept(api, route, body):
    def search():
        return [each["name"] for each in api.get(f"/api/v1/{route}?search=Elm").json()["results"]]

    path = f"{route}/{send_json(api.post, route, body).json()['id']}"
    assert send_json(api.put, path, body | {"name": "Ash"}).json()["name"] == "Ash"
    send_json(api.patch, path, {"name": "Elm"})
    assert (api.get(f"/api/v1/{path}").json()["name"], search()) == ("Elm", ["Elm"])
    assert (api.delete(f"/api/v1/{path}").status_code, search()) == (204, [])


def test_the_site_describes_itself(api):
    described = api.get("/api/v1/openapi.json").json()
    assert "/api/v1/reports" in described["paths"]
    names = described["components"]["schemas"].keys()
    assert names >= {"Assignment", "History", "Nearest", "PassedOver"}
    assert names >= set(re.findall(r"#/components/schemas/(\w+)", str(described)))
    assert Client().get("/healthz").json().keys() == {"database", "scheduler"}
    assert "haveboard_facilities 1.0" in api.get("/metrics").text
    api.force_login(User.objects.get(username="pat"))
    for path in ("/api/v1/docs", "/validate/", "/upload/", "/overdue/", "/wall/", "/accounts/"):
        assert api.get(path).status_code == 200, path
