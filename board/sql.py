"""Define query expressions that spare Python work when it reads a long history."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import Aggregate, BigIntegerField, DateTimeField, Expression, Func, QuerySet

from reports.models.fields import JSONText


class Seconds(Func):
    """This selects a time as whole seconds since 1970, which is far quicker than a `datetime`."""

    template = "date_part('epoch', %(expressions)s)::bigint"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "CAST(round((julianday(%(expressions)s) - 2440587.5) * 86400) AS INTEGER)"
        return self.as_sql(compiler, connection, template=template, **context)


class JSONList(Aggregate):
    """This gathers a group's values into one list, in no certain order."""

    template = "array_to_json(array_agg(%(expressions)s))::text"
    output_field = JSONText()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "json_group_array(%(expressions)s)"
        return self.as_sql(compiler, connection, template=template, **context)


class TimeParameter(Expression):
    """This stands in a query for a time that `fetch_for_each` is given by name."""

    output_field = DateTimeField()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


def fetch_for_each(
    query: QuerySet[Any, Any], each_times: Iterable[Mapping[str, datetime]]
) -> Iterator[list[tuple[Any, ...]]]:
    """Yield a query's rows, as the database gives them, for each set of its `TimeParameter`s.

    The query is built once, since building it takes Django as long as running it.
    """
    sql, parameters = query.query.sql_with_params()
    adapt = connection.ops.adapt_datetimefield_value
    for times in each_times:
        values = [adapt(times[p.name]) if isinstance(p, TimeParameter) else p for p in parameters]
        with connection.cursor() as cursor:
            cursor.execute(sql, values)
            rows = cursor.fetchall()
        yield rows
