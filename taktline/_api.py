"""The functions that `taktline` exports. Their keywords are the flags of the commands of the same names."""

import datetime as dt
import logging
import math
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from service.common.errors import TooLarge
from service.common.schemas import Name, Schema, parse
from service.readers.demand.launch_rows import LaunchTable
from service.readers.formats.source import Source
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import remedies_for
from service.readers.results import SequenceTable
from service.readers.tasks.read import read_tasks
from service.solving import sequencing
from service.solving.actions import balance_table, loads_in
from service.solving.demand import is_table, units_of
from service.solving.flow.options import FlowOptions
from service.solving.launch.table import read_table_for, sequence_rows
from service.solving.quantities import parse_duration
from service.solving.rebalancing import read_start, start_from_column, start_from_result
from service.solving.rules import RulesIn, read_rules
from service.solving.schemas import BalanceOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequence_result import SequenceResult
from solvers.control import COMPILING, Control, SolveProgress
from solvers.errors import InputError as InputError
from solvers.model.placement import Placement
from solvers.model.product import TODAYS_STATION, Product
from solvers.result import Result

File = str | PathLike[str]

log = logging.getLogger("taktline")


def balance(
    tasks: Source,
    *,
    stations: int | tuple[int, int] | str | None = None,
    cycle_time: float | str | None = None,
    operators: int | None = None,
    parallel: int | None = None,
    copies: Mapping[str | int, int] | None = None,
    shape: str | None = None,
    crew: int | None = None,
    demand: "Mapping[str, int] | int | Source | None" = None,
    shift_length: float | str | None = None,
    method: str | None = None,
    parameters: Mapping[str, float] | None = None,
    basis: str | None = None,
    smooth: str | None = None,
    tolerance: float | str | None = None,
    alternatives: int | None = None,
    rules: Mapping[str, Any] | File | None = None,
    start: Result | Mapping[str, Any] | File | None = None,
    max_moves: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    sheet: str | Sequence[str] | None = None,
    columns: Sequence[str] = (),
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    precedence: "Source | None" = None,
    demand_line: str | None = None,
    date_order: str | None = None,
) -> Result:
    """Assign the tasks of a table to stations.

    Give `stations` for the shortest cycle time, `cycle_time` for the fewest stations, or both to ask whether the tasks
    fit. With neither, the cycle time is the table's own, or else the takt of `demand` over `shift_length`.

    Args:
        tasks: A pandas table, or the path of a task table or a benchmark file.
        stations: How many there are. A range, `(4, 6)` or `"4-6"`, asks for the least idle time.
        cycle_time: A number in the table's unit, or text with its own unit: `"1.5min"`.
        operators: How many people there are. It asks for the shortest cycle time, as `stations` does.
        parallel: The most copies of a station. Each has one operator and takes every k-th unit, so a task may be
            longer than the cycle time. With a cycle time, the operators are then minimised. Default 1.
        copies: The copies of stations where they are fixed, by code or number: `{"S3": 2}`.
        shape: `"straight"` (default); `"u"`, where units come back past the same operators; or `"two-sided"`, where a
            left and a right operator share a unit, by the task attribute `side`.
        crew: The most operators who work on the same unit at a station. With a cycle time, the operators are then
            minimised, and after them the stations. Default 1.
        demand: Units by model, as a mapping, `"M1=20,M2=30"`, a table or a path. For one model a number is enough.
            By default the table's own demand is used, or else all models count alike.
        shift_length: The working time in which the demand must be built: hours, or text like `"7h30min"`. Default 8.
        method: `"two-stage"` (default), or the name of a published method.
        parameters: The parameters of a published method, by name.
        basis: How a task's times on the models become one: `"weighted"` by demand (default), `"mean"` or `"peak"`.
        smooth: What stage 2 evens out: `"ssal"` (default), `"smoothness"`, `"mad"`, `"system-loss"`, `"relatedness"`,
            a weighted sum such as `"ssal=1,relatedness=0.5"`, or `"none"`.
        tolerance: The percentage of the cycle time that stage 2 may spend. Default 0.5.
        alternatives: How many distinct layouts to return, best first. Default 1.
        rules: Plant rules, as a mapping or the path of a JSON or TOML file.
        start: A layout to rebalance: a result, its JSON, a path to that, or `"station"` for the table's own column.
        max_moves: The most tasks that may change station from `start`.
        time_limit: Seconds for both stages, after which the best layout so far is returned. Default 10.
        threads: Threads to search on. Default: one for each core.
        seed: The seed of the random choices. Default 0.
        sheet: The sheet to read, where a workbook has several. A list of sheets joins them as models.
        columns: What columns hold, each as `"ROLE=HEADER"`, where the reader's guess is wrong.
        time_unit: The unit of the table's times: `"s"`, `"min"`, `"h"`, `"cmin"`, `"tmu"` or `"dmh"`.
        decimal: The table's decimal mark, `"."` or `","`.
        encoding: The encoding of a text file.
        header_row: The row of the table's header, from 1, or 0 where it has none.
        precedence: In place of the table's own: `"rows"` keeps the order of the rows, `"sequence"` follows a sequence
            column, and `"none"` allows any order. A path or a pandas table holds the precedence itself.
        demand_line: Whose rows to read, where a demand table has those of several lines or teams.
        date_order: `"dmy"` or `"mdy"`, for a date such as 03/04/2026 in a demand table.

    Returns:
        The layout with its figures and what is proved. If there is no layout, the result has no `stations`, and its
        `status` and `reason` say why.

    Raises:
        InputError: The input cannot be used. Its `faults` list every reason.
    """
    options = BalanceOptions.given(
        stations=stations,
        cycle_time=cycle_time,
        operators=operators,
        parallel=parallel,
        copies=copies,
        shape=shape,
        crew=crew,
        shift_length=shift_length,
        method=method,
        parameters=parameters,
        basis=basis,
        smooth=smooth,
        tolerance=tolerance,
        alternatives=alternatives,
        max_moves=max_moves,
        time_limit=time_limit,
        threads=threads,
        seed=seed,
    )
    with _worded_for_python():
        reading = ReadOptions(sheet, (), time_unit, decimal, None, date_order, header_row, precedence)
        reading = _with_texts(reading, columns, encoding, demand_line)
        table = read_tasks(tasks, reading)
        log.info("%s", table.summary)
        if demand is None and demand_line is not None and not table.demand:
            raise InputError("demand_line needs a demand table with a column for the line", "demand_line")
        with reading.for_demand() as own:
            units = None if demand is None else units_of(demand, table.product.models, _warn, own)
        return balance_table(table, units, options, _rules(rules), _start(start, table.product), _control())


def sequence(
    line: "Result | Source",
    *,
    demand: "Mapping[str, int] | int | Source | None" = None,
    method: str | None = None,
    pace: float | str | None = None,
    model_options: Mapping[str, Sequence[str]] | None = None,
    spacing: Mapping[str, str] | None = None,
    batches: Mapping[str, Mapping[str, int]] | None = None,
    soft_spacing: Mapping[str, str] | None = None,
    changeovers: Mapping[str, Any] | Sequence[str] | None = None,
    criteria: Sequence[str] | str | None = None,
    start: str | dt.datetime | dt.time | None = None,
    front: Sequence[str] | None = None,
    window: float | str | None = None,
    windows: Mapping[str, float | str] | None = None,
    bottleneck_tolerance: float | str | None = None,
    transport: str | None = None,
    on_overload: str | None = None,
    buffers: int | Mapping[str, int] | None = None,
    variation: float | str | None = None,
    runs: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    sheet: str | None = None,
    columns: Sequence[str] = (),
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    demand_line: str | None = None,
    date_order: str | None = None,
) -> SequenceResult:
    """Find the order in which to launch a shift's units.

    Args:
        line: A result of `balance`, or a pandas table or a file with a row for each model: `model`, `demand`, and
            then a column for each station or option. With an `order` or a `serial` column a row is an order or a
            unit, and may have `due`, `earliest` and `priority`.
        demand: Units by model, in place of the line's own demand. It takes the same forms as in `balance`.
        method: `"bottleneck"` (default), `"bottleneck-greedy"`, `"overload"`, `"level"`, or `"finish"`, which is the
            default on a line that indexes, runs free or stops.
        pace: The time between launches. Default: a result's cycle time, or a table's highest weighted load. An
            indexed or a free line has none unless it is given.
        model_options: The options that each model has, such as `{"M1": ["sunroof"]}`. A table's are kept.
        spacing: By option or model, `"p/q"` for at most p in any q consecutive units: `{"sunroof": "1/3"}`.
        batches: By model, how many may follow one another: `{"M1": {"least": 2, "most": 5}}`. `"*"` is every model.
            An option's name limits the run of each of its values.
        soft_spacing: Rules like those of `spacing`, which count only in `soft_excess`.
        changeovers: The options whose changes are counted, or `"model"`: `["colour"]`. Or by name, the time of a
            change, `{"colour": "120s"}`, or such times from one value to another: `{"colour": {"red": {"white": 90}}}`.
        criteria: What is minimised before the method's own, in order. Default: `late`, `excess`, `changeovers`,
            `soft_excess`. There is also `violations`.
        start: The time of the first launch, where the table's due times are times of day or dates.
        front: The models of the first units, in order.
        window: How long an operator can stay with a unit: a time, or a percentage of the pace. Default `"120%"`.
        windows: The windows of single stations, by code or number.
        bottleneck_tolerance: Stations within this percentage of the highest load are bottlenecks. Default 2.
        transport: How units move: `"moving"` (default), `"indexed"` or `"free"`.
        on_overload: On a moving line, `"help"` (default) or `"stop"`.
        buffers: On a free line, the places after each station, or by station: `{"S3": 2}`.
        variation: The standard deviation of a task with no `sd`, or of a table's load, such as `"10%"` of its time.
        runs: How often the shift is run where times vary. Default: up to 1,000.
        time_limit: Seconds after which the best order so far is returned. Default 10.
        threads: Threads to search on. At most two are used.
        seed: The seed of the random choices. Default 0.
        sheet: The sheet to read. Like `columns` and `header_row`, it is about `line` where that is a table, and else
            about the table of `demand`.
        columns: What columns hold, each as `"ROLE=HEADER"`, where the reader's guess is wrong.
        time_unit: The unit of the table's times: `"s"`, `"min"`, `"h"`, `"cmin"`, `"tmu"` or `"dmh"`.
        decimal: The table's decimal mark, `"."` or `","`.
        encoding: The encoding of a text file.
        header_row: The row of the table's header, from 1, or 0 where it has none.
        demand_line: Whose rows to read, where the table of `demand` has those of several lines or teams.
        date_order: `"dmy"` or `"mdy"`, for a date such as 03/04/2026.

    Returns:
        The model of each unit in launch order, with the order's figures and what is proved. For orders or units it
        also has `launches`, `launch_times` and `late_orders`. With a transport or a spread it has an `outlook`.

    Raises:
        InputError: The input cannot be used. Its `faults` list every reason.
    """
    run = BalanceOptions.given(time_limit=time_limit, threads=threads, seed=seed)
    if not isinstance(start, str | dt.datetime | dt.time | None):
        raise InputError(f'start is a time of day such as "06:00", or a date and time, not {start!r}', "start")
    if isinstance(front, str):
        front = [model.strip() for model in front.split(",")]
    if isinstance(windows, Mapping):
        windows = {str(station): length for station, length in windows.items()}
    if isinstance(changeovers, str | list | tuple):
        changeovers = dict.fromkeys([changeovers] if isinstance(changeovers, str) else map(str, changeovers), True)
    if isinstance(criteria, str):
        criteria = criteria.replace("-", "_").replace(",", " ").split()
    settings: dict[str, Any] = {"sequence": method, "spacing": spacing, "batches": batches, "front": front}
    settings |= {"window": window, "windows": windows, "bottleneck_tolerance": bottleneck_tolerance}
    settings |= {"soft_spacing": soft_spacing, "changeovers": changeovers, "criteria": criteria}
    options = parse(SequenceOptions, {name: value for name, value in settings.items() if value is not None})
    moving = {"transport": transport, "on_overload": on_overload, "buffers": buffers}
    flow = parse(FlowOptions, moving | {"variation": variation, "runs": runs})
    with _worded_for_python():
        reading = ReadOptions(sheet, (), time_unit, decimal, None, date_order, header_row)
        reading = _with_texts(reading, columns, encoding, demand_line)
        _refuse_unused(reading, line, demand)
        table, mix = _table_and_mix(line, options, reading, flow, start)
        if demand is not None and isinstance(table, LaunchTable):
            raise InputError("the rows of this table give its units, so it takes no other demand", "demand")
        if demand is not None:
            with reading.for_demand() if table else nullcontext(reading) as own:
                units = units_of(demand, list(mix.demand), _warn, own)
            mix = replace(mix, demand=dict.fromkeys(mix.demand, 0) | units)
    if pace is not None:
        is_number = isinstance(pace, Real) and math.isfinite(pace)
        mix = replace(mix, pace=parse_duration(pace if is_number else str(pace), mix.time_unit))
    if model_options is not None:
        having = parse(_ModelOptions, {"model_options": model_options}).of(mix.demand)
        if table is not None:  # its columns are options only where a rule names them, so they must stay
            having = {m: list(dict.fromkeys([*its, *having.get(m, ())])) for m, its in mix.model_options.items()}
        mix = replace(mix, model_options=having)
    return sequence_rows(table, mix, options, run, _control())


class _ReadingTexts(Schema):
    """The keywords that a flag would always give as text."""

    columns: list[str] | None
    encoding: str | None
    demand_line: Name | None


def _with_texts(reading: ReadOptions, columns: object, encoding: object, demand_line: object) -> ReadOptions:
    columns = [columns] if isinstance(columns, str) else columns
    said = parse(_ReadingTexts, {"columns": columns, "encoding": encoding, "demand_line": demand_line})
    return replace(reading, columns=said.columns or (), encoding=said.encoding, demand_line=said.demand_line)


def _refuse_unused(reading: ReadOptions, line: "Result | Source", demand: object) -> None:
    if reading.demand_line is not None and not is_table(demand):
        raise InputError("demand_line needs a demand table with a column for the line", "demand_line")
    if isinstance(line, Result):
        for name, value in vars(reading).items():
            if value != getattr(NO_OPTIONS, name) and (name == "time_unit" or not is_table(demand)):
                raise InputError(f"{name} is about a table to read, but the line is a result", name)


class _ModelOptions(Schema):
    model_options: dict[str, list[str]]

    def of(self, models: Collection[str]) -> dict[str, list[str]]:
        if unknown := [model for model in self.model_options if model not in models]:
            raise InputError(f"options are given for unknown model {', '.join(unknown)}", "model_options")
        return self.model_options


def _table_and_mix(
    line: "Result | Source",
    options: SequenceOptions,
    reading: ReadOptions,
    flow: FlowOptions,
    start: str | dt.datetime | dt.time | None,
) -> tuple[SequenceTable | None, ShiftLoads]:
    if not isinstance(line, Result):
        table = read_table_for(line, options, reading, start)
        return table, replace(loads_in(table), flow=flow)
    if start is not None:
        raise InputError("a start is for a table with due times or earliest starts", "start")
    return None, sequencing.shift_loads(line, flow=flow)


def _rules(rules: Mapping[str, Any] | File | None) -> RulesIn | None:
    if rules is None:
        return None
    return read_rules(Path(rules)) if isinstance(rules, str | PathLike) else parse(RulesIn, rules, "rules")


def _start(start: Result | Mapping[str, Any] | File | None, product: Product) -> Placement | None:
    if start is None:
        return None
    if isinstance(start, str | PathLike):
        return start_from_column(product) if start == TODAYS_STATION else read_start(Path(start))
    return start_from_result(start.to_dict() if isinstance(start, Result) else start)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        log.warning("%s", warning)


def _control() -> Control:
    announced = threading.Event()

    def announce(progress: SolveProgress) -> None:
        if progress.stage == "compiling" and not announced.is_set():
            announced.set()
            log.warning(COMPILING)

    return Control(on_progress=announce)


@contextmanager
def _worded_for_python() -> Iterator[None]:
    """Python users have one error to catch, and its remedies are keywords."""
    try:
        with remedies_for("python"):
            yield
    except TooLarge as error:
        raise InputError(str(error)) from None
