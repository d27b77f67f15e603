"""`taktline worker`."""

from typing import Annotated

import typer

from service.cli.output.text import remark
from service.common.errors import Refusal, Unavailable

commands = typer.Typer()

Check = Annotated[bool, typer.Option("--check", help="Only test for a live worker on this host: exit 0, or else 1.")]


@commands.command()
def worker(check: Check = False) -> None:
    """Run jobs and deliver webhooks, beside any number of other workers and servers."""
    if check:
        raise typer.Exit(0 if _is_alive_here() else 1)
    _work()


def _work() -> None:
    from service.common.db.database import Database
    from service.common.logs import configure_logs
    from service.common.settings import load_settings
    from service.jobs.setup import set_up
    from service.jobs.worker import work_until_stopped

    settings = load_settings()
    configure_logs(settings)
    with Database(settings.database_url) as database:
        set_up(database, settings)
        work_until_stopped(database, settings)


def _is_alive_here() -> bool:
    import socket

    from service.common.db.database import Database
    from service.common.db.migrate import known_revisions, revision_of
    from service.common.settings import load_settings
    from service.jobs.heartbeats import live_workers

    try:
        with Database(load_settings().database_url) as database:  # a check neither creates nor migrates it
            if database.file and not database.file.exists():
                raise Unavailable(f"there is no database {database}")
            with database.read() as session:
                if revision_of(session.connection()) != known_revisions()[-1]:
                    raise Unavailable(
                        f"the database {database} is not up to date, so no worker of this version uses it"
                    )
                alive = socket.gethostname() in live_workers(session).values()
    except Refusal as refusal:
        remark(str(refusal))
        return False
    remark("A worker is alive on this host." if alive else "No worker is alive on this host.")
    return alive
