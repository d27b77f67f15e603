"""Running the app, a worker or both, until a signal asks for a clean stop."""

import gc
import logging
import socket
import sys
from contextlib import nullcontext
from types import FrameType

import uvicorn
from fastapi import FastAPI

from service.access.actions import keys_exist
from service.access.guards import is_loopback
from service.app import create_app
from service.common.db.database import Database
from service.common.errors import Forbidden
from service.common.settings import Settings
from service.jobs.compiling import compiling_in_background
from service.jobs.worker import on_stop_signals, working
from solvers.errors import InputError

GRACE_SECONDS = 10
# A request gives up the interpreter dozens of times, and each time a busy job may keep it for this long.
SWITCH_SECONDS = 0.0005

log = logging.getLogger(__name__)


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        super().__init__(
            uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=GRACE_SECONDS)
        )
        self.app = app

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.app.state.stopping = True  # requests that wait for a job answer 202 at once
        super().handle_exit(sig, frame)


def listen(database: Database, host: str, port: int) -> socket.socket:
    with database.read() as session:
        if not is_loopback(host) and not keys_exist(session):
            raise Forbidden(
                f"without a key, anyone who reaches {host or 'this machine'} could change plans: "
                "make one first, with `taktline keys create NAME --role admin`"
            )
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}; choose another --host or --port") from None
    # Connections inherit it. Asyncio does not set it on such a socket, and each reply would wait 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(settings: Settings, database: Database, listener: socket.socket, with_worker: bool) -> None:
    server = Server(create_app(settings, database))
    sys.setswitchinterval(SWITCH_SECONDS)
    host, port = listener.getsockname()[:2]
    # Uvicorn raises its signal again when it has stopped, which would end the process before the worker has left.
    with (
        on_stop_signals(lambda: setattr(server, "should_exit", True)),
        working(database, settings) if with_worker else nullcontext(),
        compiling_in_background(settings),
    ):
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        log.info("serving %s on %s (API docs at %s/docs); Ctrl-C stops", database, address, address)
        gc.freeze()  # or each full collection walks all that has been imported, while requests wait
        server.run([listener])
