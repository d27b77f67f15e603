"""`taktline compile`."""

import os
from typing import Annotated

import typer

commands = typer.Typer()

Background = Annotated[bool, typer.Option("--background", help="Give way to other programs that want the cores.")]


@commands.command("compile")
def compile_searches(background: Background = False) -> None:
    """Compile every search now, so that every later run has its full speed."""
    if background and hasattr(os, "nice"):
        os.nice(10)
    from service.cli.output.text import say
    from service.common.errors import Unavailable
    from service.solving.compiling import compile_all

    if not compile_all():
        raise Unavailable("not every search could be compiled and stored: see the warning above")
    say("Every search is compiled.")
