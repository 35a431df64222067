from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from reports.intake import receive
from reports.models import Source
from tests.reporting import at, send


def camp(name, lat, hours_ago=0, **resource):
    return {
        "name": name,
        "kind": "temporary_facility",
        "lat": lat,
        "lon": -76.25,
        "phone": "555 0100",
        "reported_at": timezone.now() - timedelta(hours=hours_ago),
        "readings": {"resource.general": resource},
    }


def test_after_an_earthquake_temporary_facilities_share_supplies_and_treat_cholera(
    client, make_user, shared, time_machine
):
    time_machine.move_to(at(15))
    sample = (shared / "have/samples/written/have2-full.xml").read_bytes()
    receive(sample, Source.command_line(), timezone.now())
    send(
        camp("Airfield Camp", 38, offers=[{"name": "oxygenCylinder", "quantity": 30}]),
        camp("School Tent", 37, offers=["Oxygen Cylinders"], needs=["gloves"]),
    )
    client.force_login(make_user("viewer"))

    needs = client.get("/needs/")
    assert [
        (need.supply.text, [offer.reading.facility.name for offer, _km in need.nearest])
        for need in needs.context["page"]
    ] == [
        ("6 × ICU nurse (Person)", []),
        ("40 × Oxygen cylinders (Size H)", ["School Tent", "Airfield Camp"]),
        ("gloves", ["Harbour University Hospital"]),
    ]
    assert "km away" in needs.text
    assert "555 0100" in needs.text

    cholera = client.get("/services/?service=service.cholera_treatment")
    [(clinic, [cell])] = cholera.context["rows"]
    assert (clinic.facility.name, cell.worst.word) == ("Stadium Field Clinic", "Limited")
    assert "Open 07:00 to 19:00" in cholera.text
    totals = client.get("/sitrep/").context["situation"].totals
    assert ("Cholera treatment", 22, 60, 1) in [total[1:] for total in totals]


@pytest.mark.parametrize(("name", "marks"), [("Alder", 1), ("Birch", 1), ("Cedar", 0)])
def test_a_distance_is_marked_if_either_end_is_approximate(name, marks, client, make_user):
    send(
        camp("Alder", 36, needs=["Cots"]),
        camp("Birch", 37, offers=["Cots"]),
        camp("Cedar", 38, needs=["Fuel"]),
    )
    facility = Facility.objects.get(name=name)
    facility.position_is_approximate = True
    facility.save()
    client.force_login(make_user("viewer"))
    assert client.get("/needs/").text.count("away (approximate position)") == marks


def test_only_a_fresh_offer_of_the_same_thing_from_elsewhere_meets_a_need(client, make_user):
    cots = {"name": "Cots", "quantity": 10}
    send(
        camp("Alder", 36, needs=[cots, "Blood O-", "Water", "Fuel"], offers=["Fuel"]),
        camp("Birch", 37, offers=["Blood O+", cots | {"quantity": 4}], status="insufficient"),
        camp("Cedar", 38, hours_ago=30, offers=["Water"], needs=["Fuel"]),
    )
    client.force_login(make_user("viewer"))
    response = client.get("/needs/")
    exchange = response.context["exchange"]
    assert [len(need.offers) for need in exchange.needs] == [0, 0, 0, 1]
    assert [offer.text for offer in exchange.spare] == ["Fuel", "Blood O+"]
    assert [said.facility.name for said in exchange.shortages] == ["Birch"]
    for words in ("Too little offered", "Stale needs", "Stale offers"):
        assert words in response.text
