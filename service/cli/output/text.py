"""Printing for people and for programs. Results go to stdout, remarks to stderr; users' text is never markup."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import typer

from solvers.words import plain

if TYPE_CHECKING:
    from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_UNWRAPPED = 100_000


def printable(text: str) -> str:
    """Text without the control characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", text)


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _UNWRAPPED
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def say(text: str = "") -> None:
    typer.echo(printable(text))


def remark(text: str) -> None:
    typer.echo(printable(text), err=True)


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        remark(f"Warning: {warning}")


def print_json(document: object) -> None:
    typer.echo(json.dumps(document, default=str))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers are set to the right; None is an empty cell."""
    from rich.table import Table

    cells = list(rows)
    table = Table(box=None, pad_edge=False)
    for column, header in enumerate(headers):
        numeric = all(isinstance(row[column], int | float | None) for row in cells)
        table.add_column(printable(header), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*("" if c is None else plain(c) if isinstance(c, float) else printable(str(c)) for c in row))
    print_trimmed(table)


def print_trimmed(renderable: object) -> None:
    """Print something of Rich's without the blanks that pad its lines."""
    out = console()
    with out.capture() as captured:
        out.print(renderable)
    typer.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_filled_columns(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A table without the columns that have nothing in them."""
    kept = [at for at in range(len(headers)) if not rows or any(row[at] not in (None, "") for row in rows)]
    print_table([headers[at] for at in kept], ([row[at] for at in kept] for row in rows))
