"""A mock receiver of webhooks on loopback, which can be down, and keeps its port."""

import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.postgres import free_port


class Receiver:
    """Answers with each of `replies` (a status and headers) in turn, and then with 204."""

    def __init__(self, tls=None):
        self.port, self.tls = free_port(), tls  # the files of a certificate and its key
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self.port}/hooks"
        self.calls = []  # (body, headers)
        self.replies = []

    def __enter__(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                receiver.calls.append((self.rfile.read(int(self.headers["content-length"])), dict(self.headers)))
                status, headers = receiver.replies.pop(0) if receiver.replies else (204, {})
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        if self.tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*self.tls)
            self.server.socket = context.wrap_socket(self.server.socket, server_side=True)
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.server.shutdown()
        self.server.server_close()
