from datetime import UTC, datetime

import pytest

from accounts.models import User
from accounts.prepared_queries import PreparedQuery

pytestmark = pytest.mark.django_db

JOINED = datetime(2026, 3, 8, 7, 30, tzinfo=UTC)
NAMES = PreparedQuery(lambda: User.objects.exclude(last_name="Gone").values_list("username", "pk"))


def test_rows_meet_the_querysets_own_filter_and_every_condition():
    ana, ben = (User.objects.create(username=name) for name in ("ana", "ben"))
    User.objects.create(username="cy", last_name="Gone")
    assert sorted(NAMES.rows(username={"ana", "ben", "cy"})) == [("ana", ana.pk), ("ben", ben.pk)]
    assert NAMES.rows(username=["ana", "ben"], pk=ben.pk) == [("ben", ben.pk)]


@pytest.mark.parametrize("name", ["o'neil", 'a"b\\', "100%s", "{x,y}", "NULL", "007", "Zoë 🏥", ""])
def test_text_is_matched_exactly(name):
    user = User.objects.create(username=name)
    User.objects.create(username="7")
    assert NAMES.rows(username=name) == NAMES.rows(username=[name]) == [(name, user.pk)]


def test_a_list_of_any_length_takes_one_query_and_an_empty_one_none(django_assert_num_queries):
    user = User.objects.create(username="ana")
    with django_assert_num_queries(1):
        assert NAMES.rows(pk=range(user.pk, user.pk + 70_000)) == [("ana", user.pk)]
        assert NAMES.rows(pk=[]) == []


def test_objects_have_their_fields_as_python_values():
    user = User.objects.create(username="ana", date_joined=JOINED, is_staff=True)
    [found] = PreparedQuery(User.objects.all).objects(id=user.pk)
    assert (found, found.date_joined, found.last_login) == (user, JOINED, None)
    assert found.is_staff is True
