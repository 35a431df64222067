import pytest

from reports.formats import read


@pytest.fixture
def case(shared):
    return lambda name: read((shared / "cases" / "tables" / name).read_bytes())
