"""A stored plan as a run of its line. Its times are worked out again, never stored."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sequencing.level import level_order
from sequencing.transport.run import Resumption, ShiftRun
from service.lines.working_time import Span, WorkingShift
from service.plans.fit import Fit, fit_of, fit_of_run
from service.plans.release.replanning import ReplanConstraints, constraints_of
from service.plans.tables import PlanRow
from service.plans.waits import LaunchCondition, by_index, under_conditions
from service.solving.flow.options import FlowOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, flow_line
from service.solving.sequence_result import busy_times
from service.solving.sequencing import shift_loads
from solvers.model.times import MICROS
from solvers.result import Result


def flow_of(plan: PlanRow) -> FlowOptions:
    """The settings that the plan was made with."""
    return FlowOptions().overlaid(plan.document["outlook"] | {"runs": None})


def windows_of(plan: PlanRow) -> SequenceOptions:
    line, own = plan.document["settings"]["sequencing"], plan.document["options"]
    return SequenceOptions(window=own.get("window", line["window"]), windows=line["windows"] | own.get("windows", {}))


def loads_of(plan: PlanRow) -> ShiftLoads:
    document, micros = plan.document, MICROS[plan.document["time_unit"]]
    stations, is_set = document["stations"], document["options"].get("pace") is not None

    def in_micros(times: Mapping[str, float]) -> list[int]:
        return [round(times[model] * micros) for model in document["mix"]]

    return ShiftLoads(
        demand=document["mix"],
        loads={each["code"]: in_micros(busy_times(each)) for each in stations},
        back={each["code"]: in_micros(each["back_loads"]) for each in stations if "back_loads" in each},
        pace=plan.pace if is_set else None,
        time_unit=document["time_unit"],
        copies={each["code"]: each["copies"] for each in stations if each["copies"] > 1},
        cycle=Fraction(document["cycle_time"]) * micros if is_set else plan.pace,
        flow=flow_of(plan),
    )


def conditions_in(plan: PlanRow) -> dict[int, LaunchCondition]:
    """By position from 0."""
    return {each["position"] - 1: LaunchCondition(**each) for each in plan.document["launch_conditions"]}


def run_in_order(mix: ShiftLoads, options: SequenceOptions, models: Sequence[str], resumption: Resumption) -> ShiftRun:
    """A model that the mix does not know counts as its most usual one."""
    index = {model: at for at, model in enumerate(mix.demand)}
    usual = index[max(mix.demand, key=mix.demand.__getitem__)]
    run = ShiftRun.of(flow_line(mix, options), np.array([index.get(model, usual) for model in models], np.int64))
    return replace(run, resumption=resumption)


def run_of(plan: PlanRow, mix: ShiftLoads | None = None) -> ShiftRun:
    """With `mix`, the plan's launch order on that line."""
    resumption = constraints_of(plan).resumption(plan.working_shift)
    run = run_in_order(mix or loads_of(plan), windows_of(plan), plan.sequence, resumption)
    return under_conditions(run, conditions_in(plan))


def planned_times(plan: PlanRow) -> list[Span]:
    constraints, hours = constraints_of(plan), plan.working_shift
    if flow_of(plan).is_helped:
        return constraints.planned_times(hours, plan.pace, plan.places, plan.units, by_index(plan.waits))
    return constraints.times_in(hours, run_of(plan))


def expected_fit(
    result: Result,
    hours: WorkingShift,
    asked_pace: float | str | None,
    constraints: ReplanConstraints,
    flow: FlowOptions,
    options: SequenceOptions,
    plan: PlanRow | None,
) -> tuple[Fraction, Fit]:
    """The pace and the fit of a layout that is not sequenced yet. A new order would wait about as long as `plan`.

    Where the order matters it is that of the plan, or a level one for another mix. Sequencing can only do better.
    """
    pace, fit = fit_of(result, hours, asked_pace, constraints, by_index(plan.waits) if plan else None)
    if flow.is_helped:
        return pace, fit
    mix, names = shift_loads(result, pace=None if asked_pace is None else pace, flow=flow), list(result.demand)
    if plan and plan.document["mix"] == result.demand:
        models = plan.sequence
    else:
        front = [names.index(model) for model in constraints.front]
        models = [names[at] for at in level_order(list(result.demand.values()), front)]
    run = run_in_order(mix, options, models, constraints.resumption(hours))
    return pace, fit_of_run(under_conditions(run, conditions_in(plan) if plan else {}), hours, result.time_unit)
