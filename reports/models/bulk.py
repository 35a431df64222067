"""Read and write many rows at once.

`bulk_create` spends most of its time building SQL, and on SQLite sends a query for every few dozen
rows. These functions send one query, whatever the number of rows.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, TypeVar

from django.db import connection, models

from .fields import JSONText, to_json

T = TypeVar("T")

_MIN_ROWS_TO_COPY = 50
"""`COPY` takes several round trips to start and end, so a few rows go faster by `INSERT`."""


def batches(items: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    """Yield the items in lists that are short enough for one `IN (…)` clause."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def insert(
    model: type[models.Model],
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    *,
    is_encoded: bool = False,
) -> None:
    """Insert rows of values for the named fields. On PostgreSQL, many rows go by `COPY`.

    Pass `is_encoded` if the values of JSON fields have been through `to_json` already.
    """
    if not rows:
        return
    table, columns, values = _prepare(model, names, rows, is_encoded)
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(_build_insert(table, columns), values)
        elif len(rows) < _MIN_ROWS_TO_COPY:
            cursor.execute(_build_insert(table, columns, len(rows)), [*chain(*values)])
        else:
            copy_sql = f"COPY {table} ({', '.join(columns)}) FROM STDIN"
            with connection.wrap_database_errors, cursor.copy(copy_sql) as copy:
                for row in values:
                    copy.write_row(row)


def insert_for_ids(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]
) -> list[int]:
    """Insert rows and return their ids in order.

    Hold the `Sequence` lock, so that no other writer's ids are among them.
    """
    if not rows:
        return []
    insert(model, names, rows)
    # Ids only rise, so the new ones are the highest.
    table = connection.ops.quote_name(model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT id FROM {table} ORDER BY id DESC LIMIT %s", [len(rows)])
        return [pk for (pk,) in reversed(cursor.fetchall())]


def upsert(model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Insert rows, or update those that exist. The first named field must be the primary key."""
    if not rows:
        return
    table, columns, values = _prepare(model, names, rows)
    assignments = ", ".join(f"{column} = excluded.{column}" for column in columns[1:])
    sql = f"{_build_insert(table, columns)} ON CONFLICT ({columns[0]}) DO UPDATE SET {assignments}"
    with connection.cursor() as cursor:
        cursor.executemany(sql, values)


def update(objects: Sequence[models.Model], names: Sequence[str]) -> None:
    """Save the named fields of objects of one model."""
    if not objects:
        return
    rows = [[getattr(item, name) for name in (*names, "id")] for item in objects]
    table, columns, values = _prepare(type(objects[0]), (*names, "id"), rows)
    assignments = ", ".join(f"{column} = %s" for column in columns[:-1])
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {table} SET {assignments} WHERE id = %s", values)


def _build_insert(table: str, columns: list[str], row_count: int = 1) -> str:
    row = f"({', '.join(['%s'] * len(columns))})"
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES {', '.join([row] * row_count)}"


def _prepare(
    model: type[models.Model],
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    is_encoded: bool = False,
) -> tuple[str, list[str], list[tuple[Any, ...]]]:
    quote = connection.ops.quote_name
    by_name = {field.attname: field for field in model._meta.fields}
    fields = [by_name[name] for name in names]
    columns = (
        map(adapt, column) if (adapt := _get_adapter(field, is_encoded)) else column
        for field, column in zip(fields, zip(*rows, strict=True), strict=True)
    )
    values = list(zip(*columns, strict=True))
    return quote(model._meta.db_table), [quote(str(field.column)) for field in fields], values


def _get_adapter(field: object, is_encoded: bool) -> Callable[[Any], Any] | None:
    if isinstance(field, JSONText | models.JSONField):
        return None if is_encoded else to_json
    if isinstance(field, models.DateTimeField):
        return cache(connection.ops.adapt_datetimefield_value)
    return None
