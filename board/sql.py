"""Define database functions that spare Python the work of reading many rows."""

from typing import Any

from django.db.models import Aggregate, BigIntegerField, Func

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
