"""`taktline inspect`: what was read from a file, and how."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.options import File, Json, TaskFlags, flag, flag_groups, refuse_to_overwrite
from service.cli.output.text import print_json

commands = typer.Typer()

Out = Annotated[Path | None, flag("--out", "FILE", "Also write what was read as a clean .xlsx, .csv or .json table.")]


@commands.command()
@flag_groups
def inspect(*, file: File, reading: TaskFlags, out: Out = None, as_json: Json = False) -> None:
    """Show what is read from a task table, and every guess that it took.

    The roles for --column are task, name, time (repeat it for each model), time_part, station_time, observation,
    rating, allowance, frequency, batch, model, predecessors, successors, sequence, station, work_type,
    fixed, allowed, together, apart, needs, attribute and ignore.
    """
    from service.cli.inputs import read_options
    from service.cli.output.reading import print_reading
    from service.readers.preview import inspection
    from service.readers.tasks.read import read_tasks

    refuse_to_overwrite(out, file, reading.precedence)
    table = read_tasks(file, read_options(reading))
    if out is not None:
        from service.reports.export import export_product, format_of, save

        save(out, export_product(table.product, format_of(out)))
    if as_json:
        print_json(inspection(table))
    else:
        print_reading(table)
