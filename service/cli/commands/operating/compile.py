"""`taktline compile`."""

import os
from typing import Annotated

import typer

commands = typer.Typer()

Background = Annotated[bool, typer.Option("--background", help="Give way to other programs that want the cores.")]


@commands.command("compile")
def compile_searches(background: Background = False) -> None:
    """Compile every search now, so that no later run waits for it."""
    if background and hasattr(os, "nice"):
        os.nice(10)
    from service.cli.output.text import say
    from service.solving.compiling import compile_all

    compile_all()
    say("Every search is compiled.")
