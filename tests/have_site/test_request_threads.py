import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from have_site.request_threads import SMALL_REPORT_BYTES, STALLED_SECONDS, choose_thread
from tests.reporting import at, document, icu


def post(length, path="/api/v1/reports"):
    return {"path": path, "headers": [(b"content-length", b"%d" % length)] if length else []}


def test_only_reports_that_are_known_to_be_small_share_a_thread():
    shared = choose_thread(post(100))
    assert shared is not None
    assert choose_thread(post(SMALL_REPORT_BYTES, "/api/v1/reports/")) is shared
    assert choose_thread(post(SMALL_REPORT_BYTES + 1)) is None
    assert choose_thread(post(None)) is None
    assert choose_thread(post(100, "/api/v1/status")) is None


def test_no_report_queues_behind_one_that_has_stalled(monkeypatch):
    shared, started, released = choose_thread(post(100)), threading.Event(), threading.Event()
    later = time.monotonic() + STALLED_SECONDS + 60
    stalled = shared.submit(lambda: (started.set(), released.wait(60)))
    started.wait(60)
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: later)
        chosen = choose_thread(post(100))
    released.set()
    stalled.result()
    assert chosen is None
    assert not shared.is_stalled(later)


@pytest.mark.system
def test_reports_that_share_a_thread_keep_their_own_sender_and_static_files_are_served(site):
    headers = [site.bearer(), {"Authorization": "Bearer revoked"}, {}] * 4
    with site.serving(), httpx.Client(base_url=site.url, trust_env=False, timeout=60) as client:

        def send(number):
            content = document(icu(number, at(number)))
            return client.post("/api/v1/reports", content=content, headers=headers[number])

        with ThreadPoolExecutor(len(headers)) as senders:
            answers = list(senders.map(send, range(len(headers))))
        script = client.get("/static/js/board/live.js")
        assert client.get("/static/none.js").status_code == 404
    assert [answer.status_code for answer in answers] == [200, 401, 401] * 4
    assert site.export()["mercy"]["readings"]["beds.adult_icu"]["available"] == 9
    assert "javascript" in script.headers["Content-Type"]
    assert "Content-Security-Policy" in script.headers
