"""SQLite has no statistics to go by, so a new index can lure a query into a long walk."""

import pytest
from django.db import connection

from reports.models import Change, Report
from reports.models.derived import OF_A_SERVICE
from tests.reporting import at

pytestmark = [
    pytest.mark.django_db,
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL plans by statistics"),
]

YEAR = (at(0), at(0).replace(year=2027))


def latest_report(**conditions):
    reports = Report.objects.filter(facility=1, key_set=1, reported_at__lte=at(0), **conditions)
    return reports.order_by(*Report.MERGE_ORDER).reverse().values("pk")[:1]


def reports(**conditions):
    return Report.objects.filter(facility__in=[1, 2], **conditions).values("reported_at")


def changes(*conditions, **named):
    return Change.objects.filter(*conditions, facility__in=[1, 2], **named)


@pytest.mark.parametrize(
    ("query", "index"),
    [
        (latest_report(), "COVERING INDEX report_by_keys"),
        (latest_report(source=1), "INDEX report_by_source"),
        (reports(reported_at__range=YEAR), "COVERING INDEX report_by_time"),
        (changes(key__in=["a", "b"], at__range=YEAR), "INDEX change_by_key"),
        (changes(at__range=YEAR), "INDEX change_by_time"),
        (changes(OF_A_SERVICE), "INDEX change_of_service"),
        (changes(jump=True), "INDEX change_jumps"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_query_uses_the_index_that_was_made_for_it(query, index):
    assert f"USING {index} " in query.explain()
