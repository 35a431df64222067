"""The OpenAPI document, its page, and requests generated from it.

FUZZ_EXAMPLES=200 makes a long run. No worker runs here, so no feed's address is ever called.
"""

import json
import os
import subprocess
import sys
from itertools import product

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.utils import timezone
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from playwright.sync_api import expect
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from accounts.models import Token
from facilities.models import Facility, Region
from incidents.ambulances.notices import send_notice
from reports.feeds import add_feed
from reports.intake import receive
from reports.models import Source
from tests.browsing import serious_violations

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
REPORT = {"facilities": [{"id": "mercy", "readings": {"beds.adult_icu": {"available": 4}}}]}


def test_the_document_is_valid_and_made_without_a_warning():
    GENERATOR_STATS.reset()
    document = SchemaGenerator().get_schema(public=True)

    validate_schema(document)
    assert not GENERATOR_STATS
    routes = ("reports", "status", "facilities/{id}/history", "facilities", "regions", "feeds")
    assert {f"/api/v1/{route}" for route in routes} <= set(document["paths"])
    assert "secret" not in document["components"]["schemas"]["Feed"]["properties"]


def test_the_document_and_its_page_are_behind_the_login(client, db):
    assert client.get("/api/v1/openapi.json").status_code == 401
    assert client.get("/api/v1/docs").url.startswith("/accounts/login/")


def test_an_unknown_route_answers_in_json_only_under_the_api(client, db):
    assert "no such route" in client.get("/api/v2/status").json()["detail"]
    assert client.get("/nowhere")["Content-Type"].startswith("text/html")


def test_commands_start_without_loading_the_documents_generator():
    script = "import django, sys; django.setup(); import reports.management.commands.ingest;"
    script += "sys.exit('drf_spectacular' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.fixture
def application(db):
    """As in Django's test client, a request must leave the test's connection open."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.parametrize("is_regional", [False, True], ids=["site admin", "regional admin"])
def test_generated_requests_get_documented_answers_and_no_server_error(
    application, make_user, is_regional
):
    north = Region.objects.create(name="North", slug="north")
    Region.objects.create(name="Hills", slug="hills", parent=north)
    Facility.objects.create(name="Mercy", slug="mercy", region=north)
    feed = add_feed("https://feeds.invalid/north", every=60, region=north)
    known = {"facilities": "mercy", "regions": "hills", "feeds": feed.pk}
    user = make_user("admin", region=north if is_regional else None)
    headers = {"Authorization": f"Bearer {Token.issue(user, 'Test')}"}
    receipt = receive(json.dumps(REPORT).encode(), Source.command_line(), timezone.now())
    known["documents"] = receipt.document
    mercy, details = Facility.objects.get(), {"unit": "M1", "triage": "red", "eta_minutes": 5}
    known["ambulances"] = send_notice(mercy, user, timezone.now(), **details).pk
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application, headers=headers)
    succeeded = set()

    def fuzz(operation, mode):
        @seed(int(is_regional))
        @settings(
            max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
        )
        @given(operation.as_strategy(generation_mode=mode), st.integers(0, 3))
        def send(case, chance):
            # Generated ids name nothing, and most requests should get further than a 404.
            if "id" in case.path_parameters and chance < 3:
                case.path_parameters["id"] = known[operation.path.split("/")[3]]
            if "key" in case.query and chance < 2:
                case.query["key"] = "beds.adult_icu"
            with transaction.atomic():
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)
            if response.status_code < 300:
                succeeded.add(operation.method)

        send()

    for result in schema.get_all_operations():
        operation = result.ok()
        fuzz(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body or operation.query:
            fuzz(operation, schemathesis.GenerationMode.NEGATIVE)

    assert succeeded >= {"get", "put", "patch", "delete"}


def test_no_field_filter_or_id_chokes_on_what_a_database_cannot_hold(client, make_user):
    client.force_login(make_user("admin"))
    Region.objects.create(name="Hills", slug="hills")
    Facility.objects.create(name="Mercy", slug="mercy")
    feed = add_feed("https://feeds.invalid/north", every=60)
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    values = ("a\0", "\ud800", 10**400, float("nan"), "NaN")
    texts = ("a%00", "%ED%A0%80", "9" * 5000, "NaN")

    for route in (f"feeds/{feed.pk}", "regions/hills", "facilities/mercy"):
        fields = [*client.get(f"/api/v1/{route}").json(), "secret"]
        for field, value in product(fields, values):
            response = client.patch(f"/api/v1/{route}", {field: value}, "application/json")
            assert response.status_code in {200, 400}
            if field == "id" and "feeds" not in route and response.status_code == 200:
                route = f"{route.partition('/')[0]}/{response.json()['id']}"
    Facility.objects.update(slug="mercy")
    for (path, methods), text in product(paths.items(), texts):
        for parameter in methods.get("get", {}).get("parameters", []):
            name = parameter["name"]
            url = path.replace("{id}", text if name == "id" else "mercy")
            assert client.get(f"{url}?key=beds.all&{name}={text}").status_code < 500


def test_the_docs_page_works_offline_and_tries_a_request(visit, make_user):
    Facility.objects.create(name="Mercy", slug="mercy")
    page = visit(make_user("viewer"), "/api/v1/docs")

    expect(page.get_by_text("List the facilities that you may see")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_text("List the facilities that you may see").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"Mercy"')
