import time

import pytest

from tests.faults.ledger import ICU
from tests.publishing import publishing
from tests.reporting import at, document, icu
from tests.running import wait_for

pytestmark = pytest.mark.services


def test_a_broker_outage_is_one_line_in_the_log_and_work_goes_on_after_it(site, broker, tmp_path):
    def free_icu():
        return site.export().get("mercy", {}).get("readings", {}).get(ICU, {}).get("available")

    site.env["CELERY_BROKER_URL"] = broker.url
    path = tmp_path / "worker.log"
    with publishing() as hospital, path.open("w") as log:
        site.run("addfeed", hospital.publish(document(icu(4, at(9)))), "--every", 1)
        with site.started("worker", stderr=log):
            wait_for(lambda: free_icu() == 4)
            before = path.read_text()
            broker.crash()
            wait_for(lambda: path.read_text() != before)
            time.sleep(6)  # Every job that runs each second or two is missed meanwhile.
            hospital.publish(document(icu(2, at(10))))
            broker.start()
            wait_for(lambda: free_icu() == 2)
            lines = path.read_text().removeprefix(before).splitlines()
    assert "The broker cannot be reached" in lines[0]
    assert len(lines) <= 3, lines
