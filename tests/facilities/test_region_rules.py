"""A region's longest diversion and offload standard."""

from datetime import timedelta

import pytest

from facilities.models import Region, RegionTree

pytestmark = pytest.mark.django_db


def rules_of(region_id):
    tree = RegionTree()
    return tree.longest_diversion(region_id), tree.offload_standard(region_id)


def test_each_rule_is_inherited_from_the_nearest_region_that_sets_it():
    state = Region.objects.create(slug="s", longest_diversion_hours=4, offload_standard_minutes=20)
    county = Region.objects.create(slug="c", parent=state, longest_diversion_hours=2)
    town = Region.objects.create(slug="t", parent=county)

    assert rules_of(town.pk) == (timedelta(hours=2), timedelta(minutes=20))
    assert rules_of(None) == (None, timedelta(minutes=30))


@pytest.mark.parametrize("field", ["longest_diversion_hours", "offload_standard_minutes"])
def test_an_admin_sets_a_rule_on_the_page_and_by_api(client, make_user, field):
    region = Region.objects.create(name="State", slug="state")
    client.force_login(make_user("admin"))

    def patch(number):
        return client.patch("/api/v1/regions/state", {field: number}, "application/json")

    form = {"name": "State", "slug": "state", field: 3}
    client.post(f"/admin/facilities/region/{region.pk}/change/", form)
    assert client.get("/api/v1/regions/state").json()[field] == 3
    assert patch(5).json()[field] == 5
    assert [patch(number).status_code for number in (0, 100_000)] == [400, 400]
    assert patch(None).json()[field] is None
