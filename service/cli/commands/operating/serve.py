"""`taktline serve`."""

import re
from typing import Annotated

import typer

commands = typer.Typer()

USUAL_PORT = 8000


def _port(given: object) -> int:
    """Kubernetes sets the variable to the address of a Service named taktline, which is not meant for us."""
    text = str(USUAL_PORT if re.match("(tcp|udp|sctp)://", str(given)) else given).strip()
    if not re.fullmatch("[0-9]{1,5}", text) or int(text) > 65535:
        raise typer.BadParameter(f"'{text[:40]}' is not a number from 0 to 65535")
    return int(text)


Host = Annotated[str, typer.Option(envvar="TAKTLINE_HOST", help="Any address but loopback needs a key to exist.")]
Port = Annotated[int, typer.Option(envvar="TAKTLINE_PORT", parser=_port, metavar="PORT", help="0 picks a free one.")]
Demo = Annotated[bool, typer.Option("--demo", help="Fill an empty database with example lines and weeks of plans.")]
WithWorker = Annotated[bool, typer.Option(help="Also run jobs and deliver webhooks.")]


@commands.command()
def serve(host: Host = "127.0.0.1", port: Port = USUAL_PORT, demo: Demo = False, worker: WithWorker = True) -> None:
    """Serve the pages and the HTTP API, with a worker inside."""
    from service import server
    from service.common.db.database import Database
    from service.common.logs import configure_logs
    from service.common.settings import load_settings
    from service.jobs.setup import set_up
    from service.web.demo import fill_with_demo

    settings = load_settings()
    configure_logs(settings)
    with Database(settings.database_url) as database:
        set_up(database, settings)
        with server.listen(database, host, port) as listener:
            if demo:
                fill_with_demo(database)
            server.serve(settings, database, listener, with_worker=worker)
