"""Measure storage and page speed with a year of hourly reports from 300 facilities."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from statistics import median
from typing import Any

import httpx
import psycopg

from tests.running import Site

from .figures import Figure, median_seconds
from .sites import make_signed_in_client, new_site

FACILITIES = 300
_COPIED = {
    "reports_report": (
        "reported_at",
        "facility_id, document_id, source_id, undated, readings, key_set",
    ),
    "reports_change": ("at", 'facility_id, report_id, "key", "before", "after", jump, handled'),
}


def _make_reports(at: datetime) -> dict[str, Any]:
    """Return a report of six readings for each facility. One changes hourly, in a daily cycle."""
    readings = {
        "ed.traffic": {"status": "normal"},
        "beds.adult_icu": {"available": at.hour % 12, "baseline": 24},
        "beds.medical_surgical": {"available": 30, "baseline": 200},
        "beds.pediatrics": {"available": 4, "baseline": 20},
        "beds.burn": {"available": 2, "baseline": 8},
        "service.surgery": {"ok": True},
    }
    report = {"reported_at": at.isoformat(), "readings": readings}
    return {"facilities": [{"name": f"Hospital {n}", **report} for n in range(FACILITIES)]}


def _ingest(site: Site, times: list[datetime]) -> None:
    paths = [site.folder / f"{number}.json" for number in range(len(times))]
    for path, at in zip(paths, times, strict=True):
        path.write_text(json.dumps(_make_reports(at)))
    site.run("ingest", *paths)


def _execute(site: Site, *statements: str) -> Any:
    """Run SQL statements, and return the first value of the last one's result, if it has one."""
    url = site.env.get("DATABASE_URL")
    path = site.folder / "haveboard.sqlite3"
    opened = (
        psycopg.connect(url, autocommit=True)
        if url
        else sqlite3.connect(path, isolation_level=None)
    )
    with closing(opened) as database:
        for statement in statements:
            cursor = database.execute(statement)
        return cursor.fetchone()[0] if cursor.description else None


def _measure_database_size(site: Site) -> int:
    if "DATABASE_URL" in site.env:
        return _execute(site, "SELECT pg_database_size(current_database())")
    return _execute(site, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")


def _repeat_last_day(site: Site, since: datetime) -> None:
    """Copy a day's rows back over the year, since ingesting as many would take an hour."""
    if "DATABASE_URL" in site.env:
        # Skip key checks. Then do what autovacuum would have done in the course of the year.
        first, last = "SET session_replication_role = replica", "VACUUM ANALYZE"
        moved, start = "{} - days * interval '24 hours'", since.isoformat()
    else:
        first, last = "PRAGMA cache_size = -500000", "PRAGMA wal_checkpoint(TRUNCATE)"
        moved, start = "datetime({}, -days || ' days')", f"{since:%Y-%m-%d %H:%M:%S}"
    statements = [first, "UPDATE reports_change SET handled = true"]
    for table, (time, columns) in _COPIED.items():
        statements += [
            f"CREATE TEMP TABLE day AS SELECT * FROM {table} WHERE {time} >= '{start}'",
            "WITH RECURSIVE back(days) AS "
            "(SELECT 364 UNION ALL SELECT days - 1 FROM back WHERE days > 2) "
            f"INSERT INTO {table} ({time}, {columns}) "
            f"SELECT {moved.format(time)}, {columns} FROM back CROSS JOIN day",
            "DROP TABLE day",
        ]
    _execute(site, *statements, last)


def measure(postgres: str) -> Iterator[Figure]:
    now = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    hours = [now - timedelta(hours=back) for back in range(47, -1, -1)]
    with new_site(postgres) as old, new_site(postgres) as new:
        _ingest(new, hours[-1:])
        _ingest(old, hours)
        bytes_per_report = (_measure_database_size(old) - _measure_database_size(new)) / (
            47 * FACILITIES
        )
        _repeat_last_day(old, hours[24])
        count = _execute(old, "SELECT count(*) FROM reports_report")
        yield Figure("A year of history", count, "reports")
        yield Figure("  stored for each report of 6 readings", bytes_per_report, "bytes")
        with old.serving(), new.serving():
            yield from _time_pages(make_signed_in_client(old), make_signed_in_client(new), now)


def _time_pages(old: httpx.Client, new: httpx.Client, now: datetime) -> Iterator[Figure]:
    def time_request(client: httpx.Client, path: str, **params: str) -> float:
        return median_seconds(lambda: client.get(path, params=params))

    # Alternate the requests, so that a change in the machine's load falls on both.
    slower = median(time_request(old, "/") / time_request(new, "/") for _ in range(31))
    yield Figure("  the board, against one with no history", slower, "x", 1.2)
    chart = median(
        time_request(old, f"/facilities/hospital-{n}/", period="month") for n in range(7)
    )
    yield Figure("  a facility's page with 30-day charts", 1000 * chart, "ms", 200)
    year = median(time_request(old, "/history/", period="year") for _ in range(5))
    yield Figure("  the region's History page for the year", 1000 * year, "ms", 1000)
    moments = [(now - timedelta(days=back)).isoformat() for back in (1, 90, 180, 360)]
    replay = max(time_request(old, "/api/v1/status", as_of=moment) for moment in moments)
    yield Figure("  replay, the slowest of four moments", 1000 * replay, "ms", 1000)
