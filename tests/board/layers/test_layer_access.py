import logging

import pytest
from django.test import Client

from accounts.models import User
from board.models import MapLayer
from facilities.models import AuditEntry, Facility, Grant, Region
from have_site.redaction import RedactingFormatter
from tests.publishing import publishing

ADMIN = "/admin/board/maplayer/"


def address_of(layer):
    return f"/layers/{layer.token}/status.geojson"


def test_a_regions_admin_makes_and_revokes_a_layer_and_both_are_audited(client, region, make_user):
    client.force_login(make_user("admin", region=region))
    page = client.post(f"{ADMIN}add/", {"name": "EOC map", "region": region.pk}, follow=True)
    layer = MapLayer.objects.get()
    assert f"http://testserver{address_of(layer)}" in page.text
    assert "Mercy" in Client().get(address_of(layer)).text

    client.post(f"{ADMIN}{layer.pk}/delete/", {"post": "yes"})
    assert Client().get(address_of(layer)).status_code == 410
    entries = AuditEntry.objects.filter(subject_type="board.maplayer", region=region)
    assert [entry.action for entry in entries] == ["deleted", "added"]
    assert layer.nonce not in str(list(entries.values()))


def test_an_admin_cannot_share_more_than_their_region(client, layer):
    other = Region.objects.create(name="Elsewhere", slug="elsewhere")
    client.force_login(layer.made_by)
    for region in ("", other.pk):
        client.post(f"{ADMIN}add/", {"name": "Wider", "region": region})
        client.post(f"{ADMIN}{layer.pk}/change/", {"name": "Renamed", "region": region})
    assert list(MapLayer.objects.values_list("name", "region")) == [("Renamed", layer.region_id)]


def test_a_site_without_regions_can_have_a_layer(admin_client):
    Facility.objects.create(name="Mercy", slug="mercy")
    admin_client.post(f"{ADMIN}add/", {"name": "State map"})
    assert "Mercy" in Client().get(address_of(MapLayer.objects.get())).text


@pytest.mark.parametrize(
    "change",
    [
        lambda: Grant.objects.update(role="viewer"),
        lambda: Grant.objects.update(region=Region.objects.create(name="Other", slug="other")),
        lambda: User.objects.update(is_active=False),
        lambda: User.objects.all().delete(),
    ],
    ids=["demoted", "moved", "deactivated", "deleted"],
)
def test_a_layer_stops_with_its_makers_role(client, layer, make_user, change):
    change()
    assert client.get(address_of(layer)).status_code == 410
    client.force_login(make_user("admin"))
    assert "This layer has stopped" in client.get(f"{ADMIN}{layer.pk}/change/").text


def test_a_layer_goes_with_its_region_and_does_not_widen_to_the_site(client, layer, make_user):
    MapLayer.objects.update(made_by=make_user("admin"))
    Facility.objects.update(region=None)
    Grant.objects.filter(region=layer.region).delete()
    layer.region.delete()
    assert client.get(address_of(layer)).status_code == 410


@pytest.mark.parametrize("token", ["{nonce}", "{nonce}.wrong", "é.é", "%00"])
def test_an_unknown_token_is_not_found_and_a_map_may_read_why(client, layer, token):
    response = client.get(f"/layers/{token.format(nonce=layer.nonce)}/status.csv")
    assert (response.status_code, response["Access-Control-Allow-Origin"]) == (404, "*")


def test_any_origin_may_read_a_layer_and_its_errors_but_no_other_page(client, layer, settings):
    settings.ANONYMOUS_PER_MINUTE = 2
    address = address_of(layer)
    responses = [client.options(address), client.get(address), client.post(address)]
    responses.append(client.get(address))
    assert [response.status_code for response in responses] == [204, 200, 405, 429]
    assert {response["Access-Control-Allow-Origin"] for response in responses} == {"*"}
    assert "no-store" in responses[1]["Cache-Control"]
    assert "Access-Control-Allow-Origin" not in client.get("/api/v1/status")


def test_the_key_stays_out_of_the_log(layer):
    text = f'Internal Server Error: {address_of(layer)} in "board/layers/views.py"'
    logged = RedactingFormatter().format(logging.makeLogRecord({"msg": text}))
    assert logged == 'Internal Server Error: /layers/…/status.geojson in "board/layers/views.py"'


def test_a_page_of_another_origin_reads_the_layer_after_a_preflight(live_server, page, layer):
    read = "url => fetch(url, {headers: {'X-Map': '1'}}).then(response => response.json())"
    with publishing() as site:
        page.goto(site.publish(b"A map", headers={"Content-Type": "text/html"}))
        found = page.evaluate(read, live_server.url + address_of(layer))
    assert found["features"][0]["properties"]["name"] == "Mercy"
