"""Time `haveboard ingest` of a HAVE 1.0 update against the least that any program could do."""

import json
import sqlite3
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from uuid import uuid4

import xmlschema
from lxml import etree

from reports.formats import read
from reports.formats.limits import MAX_BYTES
from reports.formats.writers import WRITERS
from tests.running import MANAGE, Site

from .figures import Figure, median_seconds
from .fixtures import make_facility
from .sites import new_site, read_peak_megabytes

HOSPITALS = 5000
_KINDS_OF_HOSPITAL = 50
_OFFICIAL_SCHEMA = MANAGE.parents[1] / "shared/have/schemas/have-1.0/edxl-have.xsd"


def write_have_file(path: Path, count: int, age: int) -> Path:
    """Write a report of each hospital, `age` hours old. Every count differs from hour to hour."""
    now = datetime.now(UTC)
    kinds = []
    for number in range(_KINDS_OF_HOSPITAL):
        report = make_facility(number, now) | {"name": "Hospital NUMBER"}
        readings = report["readings"]
        del readings["ventilators"], readings["trauma.adult"], readings["service.surgery"]
        readings |= {f"operation.{name}": {"status": "normal"} for name in ("security", "clinical")}
        readings["operation.eoc"] = {"status": "inactive"}
        for value in readings.values():
            if "available" in value:
                value["available"] = (value["available"] + age) % value["baseline"]
        report["identifiers"] = [{"scheme": "ccn", "value": "NUMBER"}]
        kinds.append(report | {"reported_at": (now - timedelta(hours=age)).isoformat()})
    reports = read(json.dumps({"facilities": kinds}).encode()).reports
    written = WRITERS["have1"].write(reports, now).data
    assert {len(report.readings) for report in read(written).reports} == {23}
    root = etree.fromstring(written, etree.XMLParser(remove_blank_text=True))
    head, *hospitals = etree.tostring(root).removesuffix(b"</HospitalStatus>").split(b"<Hospital>")
    body = (hospitals[n % len(hospitals)].replace(b"NUMBER", b"%d" % n) for n in range(count))
    path.write_bytes(b"\n<Hospital>".join([head, *body]) + b"</HospitalStatus>")
    return path


def _create_database(folder: Path) -> sqlite3.Connection:
    database = sqlite3.connect(folder / f"{uuid4()}.sqlite3")
    database.executescript(
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE hospital (row TEXT)"
    )
    return database


def ingest_minimally(path: Path) -> None:
    """Parse the file and store it in one transaction, which is the floor for any program."""
    hospitals = etree.parse(path).getroot()
    rows = [(json.dumps([e.text for e in hospital.iter()]),) for hospital in hospitals]
    with closing(_create_database(path.parent)) as database, database:
        database.executemany("INSERT INTO hospital VALUES (?)", rows)


def ingest_row_by_row(path: Path, schema: xmlschema.XMLSchema) -> None:
    """Decode the file with xmlschema and commit each row, as Django's `save()` does."""
    decoded, _errors = schema.to_dict(path, validation="lax")
    with closing(_create_database(path.parent)) as database:
        for hospital in decoded["Hospital"]:
            with database:
                database.execute(
                    "INSERT INTO hospital VALUES (?)", [json.dumps(hospital, default=str)]
                )


def _ingest(site: Site, path: Path) -> float:
    """Run the ingest command, and return its peak memory in MB."""
    command = [*site.program, "ingest", path]
    process = subprocess.Popen(
        command, env=site.env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    # The peak that `wait4` reports would include this process's own, which a child inherits.
    peak = 0.0
    while process.poll() is None:
        with suppress(ValueError):  # An exited process has no memory to read.
            peak = read_peak_megabytes(process.pid)
        time.sleep(0.01)
    receipt = process.communicate()[0]
    assert process.returncode == 0
    assert b" 0 unchanged, 0 held, 0 rejected" in receipt, receipt
    return peak


def _time_update(site: Site, count: int, runs: int) -> float:
    _ingest(site, write_have_file(site.folder / "have.xml", count, runs + 1))
    times = []
    for age in range(runs, 0, -1):
        path = write_have_file(site.folder / "have.xml", count, age)
        times.append(median_seconds(lambda path=path: _ingest(site, path)))
    return median(times)


def measure(postgres: str) -> Iterator[Figure]:
    with new_site(postgres) as site:
        # The size limit allows fewer than 50,000 such hospitals, so the tenfold step ends at 5,000.
        tenth = _time_update(site, HOSPITALS // 10, 1)
    with new_site(postgres) as site:
        whole = _time_update(site, HOSPITALS, 3)
        path = site.folder / "have.xml"
        least = median_seconds(lambda: ingest_minimally(path), 3)
        yield Figure("Update of 5,000 hospitals, whole command", whole, "s")
        yield Figure("  the floor", least, "s")
        yield Figure("  ratio to the floor", whole / least, "x", 8)
        yield Figure("  ratio to 500 hospitals", whole / tenth, "x", 12)
        most = int(0.99 * HOSPITALS * MAX_BYTES / path.stat().st_size)
        if _OFFICIAL_SCHEMA.exists():
            schema = xmlschema.XMLSchema(_OFFICIAL_SCHEMA, allow="local")
            few = write_have_file(path, HOSPITALS // 10, 1)
            usual = 10 * median_seconds(lambda: ingest_row_by_row(few, schema))
            yield Figure(
                "  ratio to xmlschema and a save per row (500, times 10)", whole / usual, "x"
            )
        write_have_file(path, most, 0)
        peaks: list[float] = []
        elapsed = median_seconds(lambda: peaks.append(_ingest(site, path)))
        yield Figure(f"At the size limit ({most:,} hospitals)", elapsed, "s")
        yield Figure("  peak memory", peaks[0], "MB", 500)
