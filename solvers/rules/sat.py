"""CP-SAT, for the questions that the compiled searches leave open."""

import importlib
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solvers.control import Clock
from solvers.core.instance import Instance, Ints, Search
from solvers.core.windows import Windows, capacities, windows
from solvers.core.workers import POLL_SECONDS
from solvers.model.placement import Placement
from solvers.search.moves import Costs, use_of

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar

LIBRARY = "ortools.sat.python.cp_model"
LOADING_SECONDS = 1.5  # importing cannot be interrupted, so it is not begun with less time than this
MOST_CHOICES = 60_000  # of a station for a task; past it, a model takes too long to build and too much memory


@dataclass(frozen=True, eq=False)
class Feasibility:
    """A layout, a proof that there is none, or neither."""

    assignment: Ints | None = None
    refuted: bool = False
    copies: Ints | None = None  # [station], where the line may have them
    placement: Placement | None = None  # in place of the other two, where they cannot describe the layout


def decide(
    instance: Instance,
    stations: int,
    cycle: int,
    search: Search,
    moves: tuple[Costs, int] | None = None,
    effort: float | None = None,
) -> Feasibility:
    """Is there a layout, within `moves` (each place's cost, and the limit)? `effort` is in deterministic seconds."""
    free = windows(instance, stations, cycle)
    if free is None:
        return Feasibility(refuted=True)
    if moves:
        free &= moves[0] <= moves[1]
    if free.sum() > MOST_CHOICES or not in_time(search.clock):
        return Feasibility()
    model: CpModel = importlib.import_module(LIBRARY).CpModel()
    choices = _choices(model, instance, free, search.clock)
    use, caps = use_of(instance), capacities(instance, cycle)
    for station in range(stations):
        tasks = np.flatnonzero(free[:, station])
        for capacity in np.flatnonzero(use[tasks].sum(axis=0) > caps):
            if search.clock.expired:
                return Feasibility()
            _at_most(model, [choices[task][station] for task in tasks], use[tasks, capacity], caps[capacity])
    if search.clock.expired:
        return Feasibility()
    if moves:
        _at_most(model, [choice for row in choices for choice in row.values()], moves[0][free], moves[1])
    return _solve(model, choices, search, effort)


def _choices(model: "CpModel", instance: Instance, free: Windows, clock: Clock) -> list[dict[int, "IntVar"]]:
    """For each task a variable by station, with exactly one of them true, and in precedence order."""
    from ortools.sat.python.cp_model import LinearExpr

    choices, positions = [], []
    for row in free:
        if clock.expired:
            return []
        own = {station: model.new_bool_var("") for station in np.flatnonzero(row).tolist()}
        model.add_exactly_one(own.values())
        positions.append(model.new_int_var(min(own, default=0), max(own, default=0), ""))
        model.add(positions[-1] == LinearExpr.weighted_sum(list(own.values()), list(own)))
        choices.append(own)
    for earlier, later in instance.arcs.tolist():
        model.add(positions[earlier] <= positions[later])
    return choices


def _at_most(model: "CpModel", choices: list["IntVar"], amounts: Ints | Costs, most: int) -> None:
    from ortools.sat.python.cp_model import LinearExpr

    model.add(LinearExpr.weighted_sum(choices, amounts.tolist()) <= int(most))


def _solve(model: "CpModel", choices: list[dict[int, "IntVar"]], search: Search, effort: float | None) -> Feasibility:
    solver, answer = solve(model, search, effort)
    if not answer:
        return Feasibility(refuted=answer is not None)
    chosen = [next(station for station, choice in row.items() if solver.value(choice)) for row in choices]
    return Feasibility(np.array(chosen, np.int64))


def in_time(clock: Clock) -> bool:
    """Whether the library is loaded, or there is time to load it."""
    return LIBRARY in sys.modules or clock.left >= LOADING_SECONDS


def solve(
    model: "CpModel", search: Search, effort: float | None, halt: Sequence[int] | Ints = (0,), **parameters: int
) -> tuple["CpSolver", bool | None]:
    """The solver, and whether the model has a solution; None if that stays open."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = search.threads
    solver.parameters.random_seed = search.seed % 2**31
    solver.parameters.max_time_in_seconds = search.clock.left
    solver.parameters.catch_sigint_signal = False  # Ctrl-C belongs to the caller, and reaches us through the clock
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    if effort is not None:
        solver.parameters.max_deterministic_time = effort
    with ThreadPoolExecutor(1, "taktline-sat") as pool:
        running = pool.submit(solver.solve, model)
        try:
            while not (search.clock.expired or halt[0]) and wait([running], POLL_SECONDS).not_done:
                pass
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], POLL_SECONDS)
    return solver, {cp_model.OPTIMAL: True, cp_model.FEASIBLE: True, cp_model.INFEASIBLE: False}.get(running.result())
