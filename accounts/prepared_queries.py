"""Run the lookups that every report makes, without building their SQL each time.

Django takes ten times as long to build a small query as the database takes to answer it, and
longer still for each value in an `__in` list. Use a plain queryset wherever that does not matter.
"""

import json
from collections.abc import Callable, Collection
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.sql.compiler import SQLCompiler

M = TypeVar("M", bound=models.Model)
Condition = int | str | Collection[int] | Collection[str]
"""A column must equal this value, or one of these values."""


class PreparedQuery(Generic[M]):
    """A prepared query compiles a queryset once, and narrows it by its columns at each use.

    Rows come in no particular order.
    """

    def __init__(self, build: Callable[[], models.QuerySet[M, Any]]) -> None:
        self._build = build

    def rows(self, **conditions: Condition) -> list[Any]:
        """Return the tuples of a `values_list` queryset that meet all the conditions."""
        connection = connections[DEFAULT_DB_ALIAS]
        compiler, sql, fixed_params = self._compiled
        clauses, params = [], list(fixed_params)
        for name, wanted in conditions.items():
            column = connection.ops.quote_name(name)
            if isinstance(wanted, int | str):
                clauses.append(f"{column} = %s")
                params.append(wanted)
            elif not wanted:
                return []
            # A list is one parameter, so it may be of any length.
            elif connection.vendor == "postgresql":
                clauses.append(f"{column} = ANY(%s)")
                params.append(list(wanted))
            else:
                clauses.append(f"{column} IN (SELECT value FROM json_each(%s))")
                params.append(json.dumps(list(wanted)))
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT * FROM ({sql}) AS q WHERE {' AND '.join(clauses)}", params)
            rows = cursor.fetchall()
        return list(compiler.results_iter([rows], tuple_expected=True)) if rows else []

    def objects(self, **conditions: Condition) -> list[M]:
        """Return the objects of a queryset of whole rows that meet all the conditions."""
        model = self._queryset.model
        names = [field.attname for field in model._meta.concrete_fields]
        return [model.from_db(DEFAULT_DB_ALIAS, names, row) for row in self.rows(**conditions)]

    @cached_property
    def _queryset(self) -> models.QuerySet[M, Any]:
        return self._build().order_by()

    @cached_property
    def _compiled(self) -> tuple[SQLCompiler, str, Collection[Any]]:
        compiler = self._queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        return compiler, *compiler.as_sql()
