"""The `taktline` command: its subcommands, and the exit code of each kind of failure."""

import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from service.common.errors import Refusal
from solvers.errors import InputError

BAD_INPUT = 2
# Imports make many objects and no garbage. A server collects more often, so that each pause is short.
GC_THRESHOLD, SERVING_GC_THRESHOLD = 1_000_000, 200_000

# In the order of the help page. Each has `commands`, a Typer: with a name it is a group, without one it is merged in.
COMMAND_MODULES = (
    *("balance", "plan", "sequence", "inspect", "compare", "export", "examples", "serve", "worker", "compile"),
    *("products", "lines", "demand", "orders", "plans", "dispatch", "audit", "webhooks", "keys", "db"),
)
OPERATING = ("serve", "worker", "compile", "audit", "webhooks", "keys", "db")
# These modules import the database, which takes a second. So the help page lists their commands from here.
LOADED_ON_USE = {
    "products": {"products": "Import, show and archive products."},
    "lines": {"lines": "Set up lines: stations, calendar and rules."},
    "demand": {"demand": "Set, import and list the demand of a line's shifts."},
    "orders": {"orders": "Keep a line's order book."},
    "plans": {"plans": "List stored plans, newest first, or work on one."},
    "dispatch": {
        "dispatch": "Show the released queue of a shift.",
        "progress": "Compare what a shift has built with its plan.",
        "units": "List a line's units, and report what happened to them.",
    },
    "audit": {"audit": "Show who did what, and when; newest first."},
    "webhooks": {"webhooks": "Have events sent to an MES, and see what arrived."},
    "keys": {"keys": "Make, list and revoke API keys."},
    "db": {"db": "Upgrade, back up, restore and copy the database."},
}


class Commands(TyperGroup):
    """Turns what a user can put right into a message and an exit code."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _fail(_listed(error), BAD_INPUT) from error
        except Refusal as error:
            raise _fail(str(error), error.exit_code) from error
        except UnicodeEncodeError as error:  # Python keeps an argument's stray bytes as halves of surrogate pairs
            if not "\ud800" <= error.object[error.start] <= "\udfff":
                raise
            raise _fail(f"{error.object[:200]!a} is not text in this terminal's encoding", BAD_INPUT) from error
        except OSError as error:
            if error.filename is None:
                raise
            raise _fail(f"{error.filename}: {error.strerror}", BAD_INPUT) from error


def _listed(error: InputError) -> str:
    if len(error.faults) == 1:
        return str(error)
    return f"{len(error.faults):,} problems\n  " + str(error).replace("\n", "\n  ")


def _fail(message: str, exit_code: int) -> typer.Exit:
    from service.cli.output.text import printable

    typer.echo(f"{typer.style('Error:', fg='red', bold=True)} {printable(message)}", err=True)
    return typer.Exit(exit_code)


def _print_version(asked: bool) -> None:
    if asked:
        from service.common.installation import program_version

        typer.echo(f"taktline {program_version()}")
        raise typer.Exit


def taktline(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Balance, sequence and dispatch mixed-model assembly lines.

    \b
    Try: taktline plan examples/webcam.csv --stations 4 --demand M1=20,M2=30,M3=40,M4=10
    """


def make_app(modules: Sequence[str] = COMMAND_MODULES) -> typer.Typer:
    app = typer.Typer(
        name="taktline",
        cls=Commands,
        callback=taktline,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,  # plain help needs no Rich, which takes longer to import than all the rest
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    for name in modules:
        folder = "commands.operating" if name in OPERATING else "commands"
        app.add_typer(import_module(f"service.cli.{folder}.{name}").commands)
    return app


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """Only the module of the command that is named, or else all that the help page needs."""
    named = next((argument for argument in arguments if not argument.startswith("-")), None)
    if modules := [module for module in COMMAND_MODULES if named in LOADED_ON_USE.get(module, [module])]:
        return make_app(modules)
    app = make_app([module for module in COMMAND_MODULES if module not in LOADED_ON_USE])
    for commands in LOADED_ON_USE.values():
        for name, summary in commands.items():
            app.add_typer(typer.Typer(name=name, help=summary))
    return app


def run() -> None:
    # A task's name must not end the program where the output is not UTF-8, as in a pipe on Windows.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    gc.set_threshold(SERVING_GC_THRESHOLD if sys.argv[1:2] in (["serve"], ["worker"]) else GC_THRESHOLD)
    try:
        app_for(sys.argv[1:])(prog_name="taktline")
    finally:
        gc.freeze()  # spares the collection at exit
