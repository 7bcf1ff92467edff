"""Serves the page and one run's documents. It takes no path from a request, and writes nothing."""

import ipaddress
import socket
import sys
import threading
import time
from collections import deque
from functools import cached_property
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import urlsplit

from bidswarm.dashboard.bundle import page
from bidswarm.dashboard.documents import Documents
from network.errors import InputError

HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Server(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, listener: socket.socket, documents: Documents, *names: str) -> None:
        """Requests must be addressed to this machine, or to one of `names`."""
        super().__init__(listener.getsockname(), Handler, bind_and_activate=False)
        self.socket.close()
        self.socket, self.documents, self.reading = listener, documents, threading.Lock()
        self.names = {"localhost", "127.0.0.1", "::1", *map(str.lower, names)}
        if not ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
            self.names.add(socket.gethostname().lower())
        self.answered_s: deque[float] = deque(maxlen=1)

    @cached_property
    def page(self) -> bytes:
        return page()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(error := sys.exception(), OSError):  # Or the viewer just left.
            print(f"bidswarm: internal error in the dashboard: {error!r}", file=sys.stderr)


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60

    def do_GET(self) -> None:
        path = self.path.partition("?")[0]
        if not self._is_for_this_server():
            self._answer(HTTPStatus.FORBIDDEN, b"the Host header names another server")
        elif path == "/":
            self._answer(HTTPStatus.OK, self.server.page, "text/html")
        else:
            self._answer_with_document(path.removeprefix("/"))

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _is_for_this_server(self) -> bool:
        """Another site can point its own name at this address, and then read as if it were us."""
        try:
            host = urlsplit(f"//{self.headers.get('Host', '')}").hostname
        except ValueError:
            return False
        return host in self.server.names or host == self.connection.getsockname()[0]

    def _answer_with_document(self, name: str) -> None:
        try:
            with self.server.reading:
                document = self.server.documents.get(name)
        except (InputError, OSError) as error:
            self._answer(HTTPStatus.INTERNAL_SERVER_ERROR, str(error).encode(errors="replace"))
            return
        if document is None:
            self._answer(HTTPStatus.NOT_FOUND, b"this run has no such document")
        else:
            self._answer(HTTPStatus.OK, document, "application/json")

    def _answer(self, status: HTTPStatus, body: bytes, kind: str = "text/plain") -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        for name, value in HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        self.server.answered_s.append(time.monotonic())
