"""The one entry point of balancing. It refuses what no search supports, and hands the rest to the right one."""

from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

from solvers import two_stage
from solvers.classic import METHODS
from solvers.control import Control, SolveProgress
from solvers.core.instance import Outcome
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.core.run import BalanceRun
from solvers.errors import Fault, InputError
from solvers.kernels.waiting import listening
from solvers.model.design import SHAPED, SHARED, LineKind, shape_of
from solvers.model.limits import MOST_STATIONS
from solvers.model.options import DEFAULT_METHOD, KIND_IN_WORDS, Options, staffing_faults
from solvers.model.placement import Placement
from solvers.result import Result

METHOD_NAMES = (DEFAULT_METHOD, *METHODS)
PUBLISHED_SHARE = 0.5  # of the time limit, for a published method that stage 2 follows


def balance(problem: BalanceProblem, options: Options, control: Control | None = None) -> Result:
    """Assign the problem's tasks to stations. Loading kernels does not count against the time limit."""
    control = control or Control()
    if faults := list(option_faults(options)):
        raise InputError(faults)
    with listening(lambda: control.on_progress(SolveProgress("compiling"))):
        return _balance(problem, in_plain_terms(options), control)


def _balance(problem: BalanceProblem, options: Options, control: Control) -> Result:
    if search := _constrained_search(options):
        return search.solve(problem, options, control)  # type: ignore[no-any-return]
    if options.method != DEFAULT_METHOD:
        METHODS[options.method].settings(options.parameters)  # refuses a bad one, even where no search will run
    prepare(options)
    run = BalanceRun.start(problem, options, control)
    refuse_overflow(int(run.instance.times.sum()), run.goal.stations[1] if run.goal.stations else 1)
    outcome = run.too_long() or _search(run)
    if outcome.stations > MOST_STATIONS:
        raise InputError(f"this cycle time needs {outcome.stations:,} stations, past the limit of {MOST_STATIONS:,}")
    return run.result(outcome)


def methods_for(kind: LineKind) -> list[str]:
    return [DEFAULT_METHOD, *(name for name, method in METHODS.items() if kind in method.line_kinds)]


def in_plain_terms(options: Options) -> Options:
    """The kind of line no longer depends on `start`. With one operator a station, N operators are N stations, unless
    it is open which of today's stations close."""
    kind = options.line_kind
    if start := options.start:
        plain = Placement.straight(start.by_station, start.codes)
        start = plain if start.design.kind in SHAPED and kind not in SHAPED else start.read_as(kind)
        options = replace(options, start=start, shape=shape_of(kind), crew=options.most_crew)
    if options.operators is None or kind == "parallel" or kind in SHARED:
        return options
    today = options.start.codes if options.start else ()
    if options.stations is None and today and options.operators < len(options.station_codes or today):
        return options
    return replace(options, stations=options.operators, operators=None)


def chooses_operators(options: Options) -> bool:
    """Whether the line needs the search that counts operators, which is also the only one that keeps `kinds`."""
    copied = options.line_kind == "parallel" or (options.start is not None and options.start.design.kind == "parallel")
    return copied or bool(options.rules.kinds) or in_plain_terms(options).operators is not None


def prepare(options: Options | None = None) -> None:
    """Load the kernels that these options need."""

    options = options or Options()
    if options.method == DEFAULT_METHOD and options.line_kind in SHAPED:
        from solvers.shapes import setting as shapes

        shapes.prepare()
        return
    if options.method == DEFAULT_METHOD and chooses_operators(options):
        from solvers.parallel import setting

        setting.prepare(options.needs_stage_2)
        return
    if options.method != DEFAULT_METHOD:
        METHODS[options.method].prepare()
    if options.method == DEFAULT_METHOD or options.smooth:
        two_stage.prepare(options.needs_stage_2)


def option_faults(options: Options) -> Iterator[Fault]:
    """Options that make no sense together."""
    if options.method not in METHOD_NAMES:
        yield Fault(f"unknown method {options.method}; choose from {', '.join(METHOD_NAMES)}", "method")
    elif options.method != DEFAULT_METHOD and (options.rules or options.start):
        what = "honour plant rules" if options.rules else "start from an existing layout"
        yield Fault(f"the published method {options.method} cannot {what}; use {DEFAULT_METHOD}", "method")
    elif options.method not in methods_for(options.line_kind):
        line = KIND_IN_WORDS[options.line_kind]
        yield Fault(f"the published method {options.method} cannot balance {line}; use {DEFAULT_METHOD}", "method")
    if options.method == DEFAULT_METHOD and options.parameters:
        yield Fault(f"{DEFAULT_METHOD} takes no parameter {', '.join(options.parameters)}", "parameters")
    if not (options.stations or options.operators or options.cycle_time or options.start):
        yield Fault("give the number of stations, a cycle time, or a demand to take the takt from", "stations")
    yield from staffing_faults(options)
    if isinstance(options.stations, tuple) and options.cycle_time is not None:
        yield Fault("a range of stations leaves the cycle time open; give one number, or no cycle time", "stations")
    if "system-loss" in (options.smooth or {}) and options.cycle_time is None:
        yield Fault("system-loss needs a given cycle time: at the highest load a station has no idle time", "smooth")
    if options.max_moves is not None and options.start is None:
        yield Fault("a limit on moves needs a layout to start from", "max_moves")


def _constrained_search(options: Options) -> ModuleType | None:
    """The module for shapes, copies, a layout to start from, or rules. Most runs need none, so it is loaded on use."""
    if options.method == DEFAULT_METHOD and options.line_kind in SHAPED:
        from solvers.shapes import solve as shapes

        return shapes
    if options.method == DEFAULT_METHOD and chooses_operators(options):
        from solvers.parallel import solve as staffing

        return staffing
    if options.start:
        from solvers.rebalance import solve as rebalancing

        return rebalancing
    if options.rules:
        from solvers.rules import solve as under_rules

        return under_rules
    return None


def _search(run: BalanceRun) -> Outcome:
    search = run.search
    if run.options.method == DEFAULT_METHOD:
        return two_stage.solve(run.instance, run.goal, search)
    method = METHODS[run.options.method]
    if not search.smooth:
        return method.solve(run.instance, run.goal, search)
    outcome = method.solve(run.instance, run.goal, search.part(PUBLISHED_SHARE))
    return two_stage.smooth(run.instance, run.goal, search, outcome)
