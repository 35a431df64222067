import pytest

from board.models import MapLayer
from facilities.models import Facility, Region


@pytest.fixture
def region(db):
    region = Region.objects.create(name="Henrico", slug="henrico")
    Facility.objects.create(name="Mercy", slug="mercy", region=region, lat=37.5, lon=-77.4)
    return region


@pytest.fixture
def layer(region, make_user):
    maker = make_user("admin", region=region)
    return MapLayer.objects.create(name="EOC map", region=region, made_by=maker)
