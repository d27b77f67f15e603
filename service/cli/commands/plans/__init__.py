"""`taktline plans`: the history, and what can be done with a version."""

from service.cli.commands.plans import drafts, versions
from service.cli.commands.plans.history import commands

__all__ = ["commands"]

commands.add_typer(versions.commands)
commands.add_typer(drafts.commands)
