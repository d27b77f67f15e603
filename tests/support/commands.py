"""`taktline` in this process, which saves the seconds that a new one spends on imports."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import typer

from service.cli.main import app

SHORT_SEARCH = {"time_limit": 0.2, "threads": 1}


@cache
def root_command():
    return typer.main.get_command(app)


def every_command(command=None, name="taktline"):
    """Pairs such as ("taktline plans show", its command)."""
    command = command or root_command()
    yield name, command
    for word, below in getattr(command, "commands", {}).items():
        yield from every_command(below, f"{name} {word}")


def taktline(*arguments):
    """What it prints, if it succeeds. A search is short unless the arguments give it a time limit."""
    printed, remarks = io.StringIO(), io.StringIO()
    with redirect_stdout(printed), redirect_stderr(remarks):
        try:
            root_command().main(list(arguments), "taktline", default_map=_short_searches(root_command()))
        except SystemExit as end:
            said = printed.getvalue() + remarks.getvalue()
            assert not end.code, f"taktline {' '.join(arguments)} exited with {end.code}:\n{said}"
    return printed.getvalue()


def _short_searches(command):
    return SHORT_SEARCH | {word: _short_searches(below) for word, below in getattr(command, "commands", {}).items()}
