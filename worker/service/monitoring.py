"""Serves /metrics, /healthz and /readyz."""

import logging
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from prometheus_client import CollectorRegistry, generate_latest

from lexnorm_core import LexnormError

log = logging.getLogger(__name__)

Check = Callable[[], bool]


@contextmanager
def monitoring_server(
    host: str, port: int, registry: CollectorRegistry, healthy: Check, ready: Check
) -> Iterator[None]:
    """Runs the server in a thread for the length of the block."""
    checks = {"/healthz": healthy, "/readyz": ready}

    def answer(path: str) -> tuple[int, bytes]:
        if path == "/metrics":
            return 200, generate_latest(registry)
        if path not in checks:
            return 404, b"try /metrics, /healthz or /readyz\n"
        if checks[path]():
            return 200, b"ok\n"
        return 503, b"unavailable\n"

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            status, body = answer(self.path.partition("?")[0])
            self.send_response(status)
            self.send_header("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: Any) -> None:
            """Logs nothing, because probes would fill the log."""

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

    try:
        server = Server((host, port), Handler)
    except OSError as error:
        raise LexnormError(
            f"cannot serve metrics on {host}:{port}: {error.strerror}. Choose another --metrics-port"
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        log.info("Metrics are at http://%s:%d/metrics", host, server.server_port)
        try:
            yield
        finally:
            server.shutdown()
