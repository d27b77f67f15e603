"""`taktline` in this process, which saves the seconds that a new one spends on imports."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import typer

from tests.support.cli import app


@cache
def root_command():
    return typer.main.get_command(app)


def every_command(command=None, name="taktline"):
    """Pairs such as ("taktline plans show", its command)."""
    command = command or root_command()
    yield name, command
    for word, below in getattr(command, "commands", {}).items():
        yield from every_command(below, f"{name} {word}")


def taktline(*arguments, time_limit=0.2):
    """What it prints, if it succeeds. `time_limit` holds for a search unless the arguments give it one."""
    defaults = _for_all(root_command(), {"time_limit": time_limit, "threads": 1})
    printed, remarks = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(printed), redirect_stderr(remarks):
        try:
            root_command().main(list(arguments), "taktline", default_map=defaults)
        except SystemExit as end:
            said = (printed.buffer.getvalue() + remarks.buffer.getvalue()).decode()
            assert not end.code, f"taktline {' '.join(arguments)} exited with {end.code}:\n{said}"
    return printed.buffer.getvalue().decode()


def _for_all(command, defaults):
    return defaults | {word: _for_all(below, defaults) for word, below in getattr(command, "commands", {}).items()}
