"""Time entries on the report form, sent at a steady rate for as long as a large import runs."""

import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from statistics import median, quantiles

import httpx
from lxml import html

from tests.running import Site

from .figures import Figure
from .fixtures import loaded_site, make_facilities
from .ingest import HOSPITALS, write_have_file
from .sites import make_signed_in_client

REPORTING_HOSPITALS = 300
SECONDS_BETWEEN_ENTRIES = 0.5
UPDATES = 4


def _time_entry(client: httpx.Client, number: int) -> float:
    """Open a hospital's form, change one count, and return the seconds that sending it takes."""
    url = f"/facilities/hospital-{number}/report/"
    page = html.fromstring(client.get(url).text)
    inputs = {i.name: i.value or "" for i in page.iter("input") if i.type == "hidden"}
    start = time.perf_counter()
    response = client.post(url, data=inputs | {"beds.adult_icu:available": "0"})
    elapsed = time.perf_counter() - start
    assert "Report sent" in response.text, (response, html.fromstring(response.text).text_content())
    return elapsed


def _time_entries(
    site: Site, client: httpx.Client, numbers: Iterator[int], age: int
) -> list[float]:
    """Import reports that are `age` hours old, and time the entries that are made meanwhile.

    No entry waits for the one before, so a long wait for the lock counts as often as it is met.
    """
    path = write_have_file(site.folder / "have.xml", HOSPITALS, age)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    entries = []
    with ThreadPoolExecutor(100) as nurses, site.started("ingest", path, **quiet) as importing:
        while importing.poll() is None:
            entries.append(nurses.submit(_time_entry, client, next(numbers)))
            time.sleep(SECONDS_BETWEEN_ENTRIES)
        assert importing.returncode == 0
    return [entry.result() for entry in entries]


def _p95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]


def measure(postgres: str) -> Iterator[Figure]:
    with loaded_site(make_facilities(REPORTING_HOSPITALS), postgres) as site, site.serving():
        client, numbers = make_signed_in_client(site), cycle(range(REPORTING_HOSPITALS))
        alone = [_time_entry(client, next(numbers)) for _ in range(9)]
        first = _time_entries(site, client, numbers, UPDATES + 1)
        ages = range(UPDATES, 0, -1)
        times = [seconds for age in ages for seconds in _time_entries(site, client, numbers, age)]
    yield Figure("A form entry during an update of 5,000 hospitals, p95", _p95(times), "s", 1.5)
    yield Figure("  the slowest", max(times), "s")
    yield Figure("  during the import that registers them, p95", _p95(first), "s")
    yield Figure("  with no import, median", median(alone), "s")
