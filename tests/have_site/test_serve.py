import signal
import socket
import subprocess

import httpx
import pytest

from tests.publishing import publishing
from tests.reporting import at, document, icu
from tests.running import wait_for


def free_icu(site):
    return site.export().get("mercy", {}).get("readings", {}).get("beds.adult_icu", {})


@pytest.mark.system
def test_serve_alone_polls_feeds_and_stops_cleanly_while_one_hangs(site, capfd):
    with publishing() as hospital, site.serving() as server:
        site.run("addfeed", hospital.hang())
        site.run("addfeed", hospital.publish(document(icu(4, at(9)))), "--every", 1)
        wait_for(lambda: len(hospital.asked()) > 1)
        assert free_icu(site)["available"] == 4
        assert len(hospital.asked("/hang")) == 1
        server.send_signal(signal.SIGINT)
        assert server.wait(20) == 0
    assert capfd.readouterr() == (f"Haveboard is at {site.url}/\n", "")


@pytest.mark.system
def test_serve_stops_cleanly_while_a_request_is_unfinished(site):
    with site.serving() as server, socket.create_connection(("127.0.0.1", site.port)) as client:
        client.sendall(b"POST /healthz HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n")
        server.terminate()
        assert server.wait(20) == 0


def test_a_port_in_use_is_a_clear_error_even_if_its_holder_would_share(site):
    with socket.create_server(("127.0.0.1", site.port), reuse_port=True):
        error = site.run("serve", "--port", site.port, status=1).stderr
    assert f"127.0.0.1:{site.port}: Address already in use" in error


@pytest.mark.system
def test_port_0_and_a_host_name_answer_as_soon_as_they_are_announced_and_are_not_shared(site):
    command = [*site.program, "serve", "--host", "localhost", "--port", "0"]
    with subprocess.Popen(command, env=site.env, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = httpx.URL(server.stdout.readline().split()[-1])
            assert httpx.get(url.join("/accounts/login/"), trust_env=False).status_code == 200
            assert "already in use" in site.run("serve", "--port", url.port, status=1).stderr
        finally:
            server.terminate()
