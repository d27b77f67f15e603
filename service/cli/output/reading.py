"""How a file was read, for people."""

from collections.abc import Iterator

from service.cli.output.text import print_table, say, warn
from service.readers.results import TaskTable
from solvers.model.product import Product
from solvers.model.times import in_unit
from solvers.model.validate import precedence
from solvers.words import counted, plain, some_of

MOST_SHOWN = 40  # tasks, columns or things left out
MOST_MODELS_SHOWN = 8

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_ROLES = {
    "task": "task id",
    "time_part": "part of the time",
    "observation": "stopwatch reading",
    "station_time": "time at today's station",
    "batch": "pieces per cycle",
    "needed_by": "marks the tasks of a model",
    "matrix_before": "precedence matrix",
    "matrix_after": "precedence matrix",
    "station": "today's station",
    "work_type": "work type",
    "unit": "unit of the time",
    "ignore": "left out",
}


def print_reading(table: TaskTable) -> None:
    reading = table.reading
    for label, value in _facts(table):
        say(f"{label:<12}{value}")
    if reading.columns:
        say()
        uses = [(use.letter, use.header, _ROLES.get(use.role, use.role), use.by) for use in reading.columns]
        print_table(["Column", "Header", "Taken as", "Decided by"], uses[:MOST_SHOWN])
        _say_rest(len(uses), "column")
    if reading.left_out:
        say("\nLeft out")
        for line in reading.left_out[:MOST_SHOWN]:
            say(f"  {line}")
        _say_rest(len(reading.left_out), "item")
    say()
    _print_tasks(table.product)
    warn(table.warnings)


def _facts(table: TaskTable) -> Iterator[tuple[str, str]]:
    reading, product, unit = table.reading, table.product, table.product.time_unit
    dialect = [
        reading.format,
        reading.encoding,
        _SEPARATORS.get(reading.separator or ""),
        reading.decimal == "," and "decimal comma",
    ]
    yield "File", f"{reading.file} ({', '.join(part for part in dialect if part)})"
    if reading.sheet:
        yield "Sheet", some_of(reading.joined_sheets or [reading.sheet])
    if reading.columns:
        yield "Header", f"row {reading.header_row}" if reading.header_row else "none"
    yield "Unit", f"{unit}, from {reading.unit_from}"
    if reading.formula:
        yield "Formula", reading.formula
    yield "Tasks", f"{len(product.tasks):,}, with {counted(len(precedence(product)), 'precedence pair')}"
    work = [
        f"{plain(in_unit(sum(times), unit))} {unit}"
        for times in zip(*(task.times for task in product.tasks), strict=True)
    ]
    yield (
        "Work",
        some_of([f"{model} {time}" for model, time in zip(product.models, work, strict=True)]) if work[1:] else work[0],
    )
    if table.cycle_time:
        yield "Cycle time", f"{plain(table.cycle_time)} {unit}"
    if table.stations:
        yield "Stations", str(table.stations)
    if table.demand:
        yield "Demand", some_of([f"{model} {units:,}" for model, units in table.demand.items()])
    for note in reading.notes:
        yield "Note", note


def _print_tasks(product: Product) -> None:
    models, unit = product.models[:MOST_MODELS_SHOWN], product.time_unit
    rows = [
        [
            task.id,
            " ".join(task.name.split())[:50],
            *(in_unit(time, unit) for time in task.times[:MOST_MODELS_SHOWN]),
            some_of(
                [
                    *task.predecessors,
                    *(f"{name} ({model})" for model, names in task.predecessors_by_model.items() for name in names),
                ]
            ),
        ]
        for task in product.tasks[:MOST_SHOWN]
    ]
    print_table(["Task", "Name", *(models if len(models) > 1 else ["Time"]), "Predecessors"], rows)
    _say_rest(len(product.tasks), "task")


def _say_rest(count: int, noun: str) -> None:
    if count > MOST_SHOWN:
        say(f"... and {counted(count - MOST_SHOWN, f'more {noun}')}; --json has them all")
