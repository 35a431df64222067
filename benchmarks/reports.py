"""Measure how many single reports a second the API takes, with a national registry."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from http.client import HTTPConnection
from itertools import count
from statistics import quantiles

from tests.running import Site

from .figures import Figure
from .fixtures import loaded_site, make_facilities, make_facility

FACILITIES = 7000
SENDERS = 16
WARM_UP_SECONDS = 5
SECONDS = 30
"""This is long enough for every job that runs more often than once a minute to take its share."""


def make_report(number: int) -> bytes:
    """Return the next hospital's report of 23 readings, in which three bed counts have changed."""
    lap, hospital = divmod(number, FACILITIES)
    now = datetime.now(UTC)
    report = make_facility(hospital, now)
    for name in ("adult_icu", "medical_surgical", "emergency_department"):
        beds = report["readings"][f"beds.{name}"]
        beds["available"] = (beds["available"] + lap + 1) % beds["baseline"]
    report |= {"id": f"hospital-{hospital}", "reported_at": now.isoformat()}
    return json.dumps({"facilities": [report]}).encode()


def send_reports(site: Site, token: str, numbers: Iterator[int], seconds: float) -> list[float]:
    """Keep every sender posting for this long, and return the seconds that each report took."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    deadline = time.perf_counter() + seconds

    def send(_sender: int) -> list[float]:
        times = []
        # The senders share the cores with the server, and httpx would take far more of them.
        with closing(HTTPConnection("127.0.0.1", site.port, timeout=120)) as connection:
            while (start := time.perf_counter()) < deadline:
                connection.request("POST", "/api/v1/reports", make_report(next(numbers)), headers)
                receipt = connection.getresponse().read()
                assert json.loads(receipt).get("accepted") == 1, receipt
                times.append(time.perf_counter() - start)
        return times

    with ThreadPoolExecutor(SENDERS) as senders:
        return [took for times in senders.map(send, range(SENDERS)) for took in times]


def measure(postgres: str) -> Iterator[Figure]:
    with loaded_site(make_facilities(FACILITIES), postgres) as site:
        site.run("adduser", "hub", "--role", "reporter")
        token, numbers = site.run("token", "hub").stdout.strip(), count()
        with site.serving():
            send_reports(site, token, numbers, WARM_UP_SECONDS)
            start = time.perf_counter()
            times = send_reports(site, token, numbers, SECONDS)
            rate = len(times) / (time.perf_counter() - start)
    yield Figure("Single reports by API, 7,000 facilities", rate, "/s", at_least=120)
    yield Figure(f"  answered in, p95, with {SENDERS} senders", quantiles(times, n=20)[-1], "s")
