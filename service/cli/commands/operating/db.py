"""`taktline db`."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.output.text import say
from service.common.db.database import Database
from service.common.db.migrate import backup_before_migrating, known_revisions
from service.common.db.transfer import back_up, sqlite_at
from service.common.settings import load_settings
from service.jobs.setup import set_up, set_up_from

commands = typer.Typer(name="db", help="Upgrade, back up, restore and copy the database.", no_args_is_help=True)

Backup = Annotated[Path, typer.Argument(metavar="FILE", help="The backup: one SQLite file, from either database.")]
Target = Annotated[str, typer.Argument(metavar="URL", help="Such as postgresql://USER@HOST/NAME; PGPASSWORD is read.")]
Replace = Annotated[bool, typer.Option("--replace", help="Overwrite a database that holds data.")]


@commands.command()
def upgrade() -> None:
    """Create or migrate the database. If it has no keys, TAKTLINE_ADMIN_KEY becomes the first."""
    settings, newest = load_settings(), known_revisions()[-1]
    with Database(settings.database_url) as database:
        found = set_up(database, settings)
    if found == newest:
        say(f"{database} is up to date, at revision {newest}.")
    elif found is None:
        say(f"Created {database} at revision {newest}.")
    else:
        say(f"Migrated {database} from revision {found} to {newest}.")
        if database.file:
            say(f"It is kept as it was in {backup_before_migrating(database.file, found)}.")


@commands.command()
def backup(file: Backup) -> None:
    """Write a consistent backup. The service may keep running."""
    with Database(load_settings().database_url) as database:
        back_up(database, file)
    say(f"Backed up {database} to {file}.")


@commands.command()
def restore(file: Backup, replace: Replace = False) -> None:
    """Restore a backup, and migrate it if it is older. Stop the service first."""
    with sqlite_at(file) as source, Database(load_settings().database_url) as database:
        set_up_from(source, database, replace, is_backup=True)
    say(f"Restored {database} from {file}.")


@commands.command()
def copy(url: Target, replace: Replace = False) -> None:
    """Copy the database to another, as from SQLite to PostgreSQL. This one is left as it is."""
    with Database(load_settings().database_url) as database, Database(url) as target:
        set_up_from(database, target, replace)
    say(f"Copied {database} to {target}. Set TAKTLINE_DATABASE_URL to use it.")
