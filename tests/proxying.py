"""An operator's HTTP proxy, which tunnels only to the loopback servers that a test names."""

import select
import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        self.server.targets.append(self.path)
        if self.headers["Proxy-Authorization"] != self.server.authorization:
            return self.send_error(407)
        if self.path not in self.server.routes:
            return self.send_error(403)
        with socket.socket() as far, suppress(ConnectionError):
            far.connect(self.server.routes[self.path].server_address)
            self.send_response(200)
            self.end_headers()
            other = {far: self.connection, self.connection: far}
            while ready := select.select(list(other), [], [], 10)[0]:
                if not (data := ready[0].recv(65536)):
                    break
                other[ready[0]].sendall(data)
        return None

    def log_message(self, *args):
        pass


@contextmanager
def proxying():
    """`routes` maps each allowed "address:port" to a server. `targets` lists those asked for."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.routes, server.targets, server.authorization = {}, [], None
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
