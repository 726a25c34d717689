"""A web server on this machine that stands in for an outside service."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit


class Request(NamedTuple):
    path: str
    query: dict
    headers: dict
    body: bytes


class Response(NamedTuple):
    content: object = ""
    """Text is sent as it is, and anything else as JSON."""
    status: int = 200
    headers: tuple = ()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, body = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(url.path, dict(parse_qsl(url.query)), dict(self.headers), body)
        self.server.requests.append(request)
        answer = self.server.answer(request)
        content, status, headers = answer if isinstance(answer, Response) else Response(answer)
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write((content if isinstance(content, str) else json.dumps(content)).encode())

    do_POST = do_GET

    def log_message(self, *_):
        """Keep the test output clean."""


@contextmanager
def serving(answer):
    """Yield a server with a `url` and a list of `requests`. `answer(request)` gives a Response or just its content."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answer, server.requests, server.url = answer, [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        try:
            yield server
        finally:
            server.shutdown()


def in_turn(*answers):
    """Give these answers one after another, and then the last for ever."""
    waiting = list(answers)
    return lambda _: waiting.pop(0) if len(waiting) > 1 else waiting[0]


def forbid_sending(monkeypatch):
    """Take away the transport, so that a test may name a real host."""

    def fail(*_, **__):
        raise AssertionError("something tried to connect")

    for target in ("requests.adapters.HTTPAdapter.send", "socket.socket.connect", "socket.getaddrinfo"):
        monkeypatch.setattr(target, fail)
