import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone

from board.layers.rows import build_rows, list_columns
from facilities.models import Facility, Region
from incidents.suspensions.lifecycle import suspend_diversions
from tests.reporting import at, send

OPEN = {
    "ed.traffic": {"status": "normal"},
    "beds.adult_icu": {"available": 4, "baseline": 24},
    "service.stroke": {"ok": True},
}


def report(readings, when):
    send({"id": "mercy", "name": "Mercy", "reported_at": when, "readings": readings}, now=when)


def row_at(now):
    (row,) = build_rows(Facility.objects.all(), now)
    return row


def summarise(row):
    return row["ed_status"], row["adult_icu_free"], row["svc_stroke_status"]


def read_features(client, layer):
    return client.get(f"/layers/{layer.token}/status.geojson").json()["features"]


def read_csv(client, layer):
    text = client.get(f"/layers/{layer.token}/status.csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_each_value_has_its_own_time_and_age(region):
    report(OPEN, at(1))
    report({"beds.burn": {"available": 0}}, at(2))
    row = row_at(at(2, 5))
    assert summarise(row) == ("open", 4, "available")
    assert (row["adult_icu_total"], row["adult_icu_at"]) == (24, "2026-03-01T01:00:00Z")
    assert row["ed_age_min"] == row["adult_icu_age_min"] == row["svc_stroke_age_min"] == 65
    assert (row["burn_free"], row["burn_age_min"], row["burn_stale"]) == (0, 5, "no")


def test_what_was_never_reported_is_null(region):
    row = row_at(at(1))
    assert summarise(row) == (None, None, None)
    assert (row["adult_icu_age_min"], row["reported_at"], row["stale"]) == (None, None, "yes")


def test_stale_values_do_not_look_fresh_beside_a_fresh_one(region):
    report(OPEN, at(1))
    report({"beds.burn": {"available": 1}}, at(1, day=3))
    row = row_at(at(1, day=3))
    assert summarise(row) == ("stale", None, "stale")
    assert row["ed_stale"] == row["adult_icu_stale"] == row["svc_stroke_stale"] == "yes"
    assert (row["adult_icu_age_min"], row["stale"]) == (48 * 60, "no")


@pytest.mark.parametrize(
    ("news", "expected"),
    [
        ({"operation.facility": {"status": "evacuating"}}, ("diversion", 0, "down")),
        ({"beds.adult_icu": {"available": 4, "accepting": False}}, ("open", 0, "available")),
        ({"service.ct": {"ok": False}}, ("open", 4, "down")),
        ({"ed.traffic": {"status": "closed"}}, ("diversion", 4, "available")),
        ({"operation.facility": {"unrecognized": "see memo"}}, (None, None, None)),
    ],
)
def test_what_is_barred_is_not_free_and_says_why(region, news, expected):
    report(OPEN, at(1))
    report(news, at(2))
    row = row_at(at(2))
    assert summarise(row) == expected
    assert row["ed_reason"] or row["adult_icu_reason"] or row["svc_stroke_reason"]


def test_a_service_that_was_never_offered_is_not_down(region):
    report({"service.obgyn": {"ok": False}}, at(1))
    assert row_at(at(1))["svc_obgyn_status"] == "not_offered"


def test_a_suspended_diversion_is_an_advisory_that_says_so(layer):
    report({"ed.traffic": {"status": "closed"}}, at(1))
    suspend_diversions(layer.region, "Flood", timedelta(hours=1), layer.made_by, at(2))
    row = row_at(at(2, 5))
    assert row["ed_status"] == "advisory"
    assert "Diversion suspended by a commander" in row["ed_notes"]


def test_an_implausible_count_is_marked(region):
    report({"beds.adult_icu": {"available": 40, "baseline": 4}}, at(1))
    assert row_at(at(1))["in_doubt"] == "beds.adult_icu"


def test_geojson_and_csv_hold_the_same_flat_columns(client, layer):
    report(OPEN, timezone.now())
    ((feature,), (row,)) = read_features(client, layer), read_csv(client, layer)
    assert feature["geometry"] == {"type": "Point", "coordinates": [-77.4, 37.5]}
    assert list(feature["properties"]) == list(row) == list_columns()
    assert {type(value) for value in feature["properties"].values()} == {
        str,
        int,
        float,
        type(None),
    }
    assert (row["longitude"], row["adult_icu_free"], row["burn_free"]) == ("-77.4", "4", "")
    assert "exercise" not in row


def test_a_layer_holds_its_subregions_and_nothing_retired_or_outside(client, layer):
    inner = Region.objects.create(name="North", slug="north", parent=layer.region)
    Facility.objects.create(name="Annex", slug="annex", region=inner)
    Facility.objects.create(name="Old", slug="old", region=inner, retired_at=at(1))
    Facility.objects.create(name="Outside", slug="outside")
    annex, mercy = read_features(client, layer)
    assert (annex["properties"]["name"], annex["geometry"]) == ("Annex", None)
    assert mercy["properties"]["name"] == "Mercy"


def test_a_name_is_no_formula_in_csv(client, layer):
    Facility.objects.update(name="=1+1")
    assert read_csv(client, layer)[0]["name"] == "'=1+1"


def test_an_exercise_site_marks_every_row(client, layer, settings):
    settings.EXERCISE = True
    assert read_csv(client, layer)[0]["exercise"] == "yes"
    assert read_features(client, layer)[0]["properties"]["exercise"] == "yes"
