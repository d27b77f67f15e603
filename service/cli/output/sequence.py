"""A launch order as a report for people."""

import json
import textwrap
from collections.abc import Iterator
from itertools import groupby, islice

import typer

from service.cli.output.text import print_json, print_table, say
from service.solving.labels import in_sentence, unit_of
from service.solving.launch.table import LaunchList
from service.solving.sequence_result import SequenceResult, most_help
from solvers.model.design import copy_codes
from solvers.words import counted, plain

RUNS_SHOWN = 240
VIOLATIONS_SHOWN = 10
HELP_SHOWN = 5
LATE_SHOWN = 20
STATIONS_NAMED = 8
WIDTH = 100


def print_sequence(order: SequenceResult, walk: bool = False) -> None:
    for line in (*_order(order), _figures(order), *_plant_figures(order), _proof(order), *_violations(order)):
        say(line)
    if isinstance(order, LaunchList) and order.late_orders:
        _print_late(order)
    if order.metrics["work_overload"]:
        _print_help(order)
    if walk and order.stations:
        say()
        for line in _walk(order):
            say(line)


def print_as_json(order: SequenceResult, walk: bool = False) -> None:
    """The walk is written a unit at a time, since it can have a hundred million figures."""
    if not walk:
        print_json(order.to_dict())
        return
    typer.echo(json.dumps(order.to_dict()).removesuffix("}") + ', "walk": [', nl=False)
    for number, step in enumerate(order.walk()):
        figures = {name: values.tolist() for name, values in step._asdict().items()}
        typer.echo((", " if number else "") + json.dumps(figures), nl=False)
    typer.echo("]}")


def _order(order: SequenceResult) -> Iterator[str]:
    names, size = (
        (order.launches, len(order.launches)) if isinstance(order, LaunchList) else (order.sequence, order.lot_size)
    )
    units = len(names)
    yield f"Launch order: {counted(units, 'unit')}" + (f", this lot {units // size:,} times" if size < units else "")
    runs = [(model, len(list(run))) for model, run in islice(groupby(names[:size]), RUNS_SHOWN)]
    words = " ".join(f"{model}×{count}" if count > 3 else " ".join([model] * count) for model, count in runs)
    yield from textwrap.wrap(words, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    if rest := size - sum(count for _, count in runs):
        yield f"  and {rest:,} more; --json lists them all."


def _figures(order: SequenceResult) -> str:
    metrics, unit, codes = order.metrics, order.time_unit, order.bottlenecks
    level = f"{int(metrics['level_deviation'] * 1000 + 1e-9) / 1000:g}"  # cut, so that 0.9996 does not read as 1
    rules = counted(int(metrics["violations"]), "violation")
    if not order.stations:
        return f"Level deviation {level}, {rules}."
    where = ", ".join(codes) if len(codes) <= STATIONS_NAMED else f"{len(codes):,} stations"
    return (
        f"Bottleneck deviation {plain(metrics['bottleneck_deviation'])} {unit} (at {where}), level deviation {level}, "
        f"work overload {plain(metrics['work_overload'])} {unit}, {rules}."
    )


def _plant_figures(order: SequenceResult) -> Iterator[str]:
    """Those that are not 0. Plans of older versions have none."""
    keys = ("late", "lateness", "excess", "soft_excess", "changeover_count", "changeover_time", "waiting")
    figures = ", ".join(
        f"{in_sentence(key)} {plain(order.metrics[key])} {unit_of(key, order.time_unit)}".rstrip()
        for key in keys
        if order.metrics.get(key)
    )
    if figures:
        yield f"{figures[0].upper()}{figures[1:]}."


def _proof(order: SequenceResult) -> str:
    method = order.sequence_method
    if order.sequence_status == "optimal":
        ties = method == "bottleneck" and order.metrics["work_overload"] and order.lot_size < len(order.sequence)
        return f"The order is proved best ({method}{'; its overload is the least of any such lot' if ties else ''})."
    if method == "bottleneck-greedy":
        return f"The order is that of a rule of thumb ({method})."
    figures = {**order.metrics, "level_rule": order.metrics["level_deviation"] >= 1}
    proved = [in_sentence(name) for name in order.sequence_proved if figures[name]]
    return f"The order is the best found ({method})." + (f" Proved least: {', '.join(proved)}." if proved else "")


def _violations(order: SequenceResult) -> Iterator[str]:
    yield from (f"  {violation['message']}" for violation in order.sequence_violations[:VIOLATIONS_SHOWN])
    if (rest := order.metrics["violations"] - VIOLATIONS_SHOWN) > 0:
        yield f"  and {rest:,} more."


def _print_late(order: LaunchList) -> None:
    unit, late = order.time_unit, order.late_orders
    say("\nLate orders, with times from the first launch:")
    rows = [(each["order"], each["due"], each["end"], each["late_by"]) for each in late[:LATE_SHOWN]]
    print_table(["Order", f"Due ({unit})", f"Ends ({unit})", f"Late by ({unit})"], rows)
    if len(late) > LATE_SHOWN:
        say(f"  and {len(late) - LATE_SHOWN:,} more; --json lists them all.")


def _print_help(order: SequenceResult) -> None:
    unit = order.time_unit
    say(f"\nWhere operators need most help, at a pace of {plain(order.pace or 0)} {unit}:")
    rows = [(*needed, order.station_overloads[needed.station]) for needed in most_help(order, HELP_SHOWN)]
    print_table(["Position", "Model", "Station", f"Overload ({unit})", f"Station's shift total ({unit})"], rows)


def _walk(order: SequenceResult) -> Iterator[str]:
    """Lines of fixed widths, so that the table need not be held."""
    codes = [copy_codes(station["code"], station["copies"])[-1] for station in order.stations]
    model_width, code_width = (max(map(len, names)) for names in (["Model", *order.sequence], ["Station", *codes]))

    def line(position: object, model: str, code: str, *figures: str) -> str:
        return f"{position:>8}  {model:{model_width}}  {code:{code_width}}" + "".join(f"{f:>12}" for f in figures)

    yield line("Position", "Model", "Station", "Offset", "Idle", "Overload")
    for position, (model, step) in enumerate(zip(order.sequence, order.walk(), strict=True), 1):
        codes = [order.operator_at(station, position) for station in range(len(codes))]
        yield "\n".join(line(position, model, code, *map(plain, row)) for code, *row in zip(codes, *step, strict=True))
