"""A hospital's web server, on loopback, for tests of feeds and webhooks."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Publisher(ThreadingHTTPServer):
    request_queue_size = 1024

    def __init__(self, host):
        super().__init__((host, 0), _Handler)
        self.url = f"http://{host}:{self.server_port}"
        self.answers = {}
        self.requests = []
        self.closing = threading.Event()

    def publish(self, body=b"", *, path="/status", status=200, headers=None):
        """Answers 304 to a request that names the ETag. Gives the address."""
        headers = headers or {}

        def answer(handler):
            unchanged = "ETag" in headers and handler.headers["If-None-Match"] == headers["ETag"]
            handler.send_response_only(304 if unchanged else status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                handler.send_header(name, value)
            handler.end_headers()
            handler.wfile.write(b"" if unchanged else body)

        return self.answer_with(answer, path)

    def hang(self, path="/hang"):
        return self.answer_with(lambda handler: self.closing.wait(), path)

    def drip(self, path="/drip"):
        def answer(handler):
            handler.send_response(200)
            handler.end_headers()
            while not self.closing.wait(0.05):
                handler.wfile.write(b" ")

        return self.answer_with(answer, path)

    def answer_with(self, answer, path):
        self.answers[path] = answer
        return self.url + path

    def asked(self, path="/status"):
        """The headers of each request for the path."""
        return [headers for asked, headers in self.requests if asked == path]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        with suppress(ConnectionError):
            self.server.answers[self.path](self)

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.do_GET()

    def log_message(self, *args):
        pass


@contextmanager
def publishing(host="127.0.0.1", tls=None):
    with Publisher(host) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
