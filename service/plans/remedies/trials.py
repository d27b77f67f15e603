"""The remedies for a plan. Each that changes the layout or the pace is planned briefly, to tell what it would bring."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.errors import Refusal
from service.common.schemas import parse
from service.lines.actions import get_line
from service.lines.working_time import day
from service.plans import actions
from service.plans.editing import drafts, workbench
from service.plans.fit import Fit
from service.plans.lateness import span_in_words
from service.plans.lookup import find_plan
from service.plans.making.inputs import PlanInputs
from service.plans.release.replanning import constraints_of
from service.plans.remedies.overtime import with_overtime
from service.plans.remedies.postponing import postponement
from service.plans.requests import PlanRequest, TradeOffRequest
from service.plans.tables import PlanRow
from service.plans.view import PlanView, view_of
from service.solving.labels import figure
from solvers.errors import InputError
from solvers.model.limits import MOST_OPERATORS
from solvers.model.times import MICROS
from solvers.words import counted

TRIAL_SECONDS = 0.8
AT_THE_TAKT = {"pace": "takt"}
Kind = Literal["moves", "operators", "overtime", "postpone", "takt"]


@dataclass(frozen=True)
class Remedy:
    """`count` is the moves or the operators. A remedy that is not `enough` helps, but the shift would still not fit."""

    kind: Kind
    title: str
    effect: str
    enough: bool = True
    count: int | None = None


def rebalancing(plan: PlanRow, kind: Kind, count: object, **more: object) -> PlanRequest:
    """The request for the remedy `moves` or `operators`. None of the cycle time is spent on smoothness."""
    staff = {"max_moves": count} if kind == "moves" else {"operators": count}
    return parse(PlanRequest, {"from": plan.version, "tolerance": "0%", **staff, **more})


def remedies(database: Database, line_code: str, version: int) -> list[Remedy]:
    """The cheapest first. No transaction is open during a trial."""
    with database.read() as session:
        row = find_plan(session, line_code, version)
        plan, under_way = view_of(row), constraints_of(row).under_way
        if plan.fit.fits:
            return []
        in_the_calendar = list(_in_the_calendar(session, row, plan))
        layout = None if under_way else workbench.editable_layout(session, line_code, version)

    def tried(prepare: Callable[[Session], PlanInputs]) -> Mapping[str, Any] | None:
        with suppress(Refusal, InputError):
            with database.read() as session:
                inputs = prepare(session)
            return actions.solve(inputs).plans[0].document
        return None

    def rebalanced(kind: Kind, count: int) -> Mapping[str, Any] | None:
        request = rebalancing(row, kind, count, time_limit=TRIAL_SECONDS)
        return tried(lambda session: actions.prepare(session, line_code, request))

    found = list(_new_layouts(plan, layout, rebalanced)) if layout else []
    paced = plan.outlook.is_helped and not under_way and plan.options.get("pace") != "takt"
    if paced and (trial := tried(lambda each: drafts.prepare_again(each, line_code, version, AT_THE_TAKT).inputs)):
        in_the_calendar += _at_the_takt(trial)
    return found + in_the_calendar


def _in_the_calendar(session: Session, row: PlanRow, plan: PlanView) -> Iterator[Remedy]:
    line = get_line(session, plan.line)
    if longer := with_overtime(line, row):
        end = longer[1]
        more = span_in_words((end - row.working_shift.end).total_seconds())
        yield Remedy("overtime", f"Work {more} of overtime", f"The shift ends at {end.astimezone(plan.zone):%H:%M}.")
    if moved := postponement(session, line, row):
        fit, name = moved.there.fit, f"{moved.to.name} of {day(moved.to.date)}"
        then = "" if fit is None else ", and fits" if fit.fits else f", {fit.units_over:,} too many"
        effect = f"Shift {name} then has {counted(moved.there.units, 'unit')}{then}."
        yield Remedy("postpone", f"Move {counted(moved.units.total(), 'unit')} to the next shift", effect)


def _new_layouts(
    plan: PlanView, layout: workbench.EditableLayout, rebalanced: Callable[[Kind, int], Mapping[str, Any] | None]
) -> Iterator[Remedy]:
    """The fewest moves that reach the cycle time that is needed. If none do, the best, and then more operators."""
    target = plan.cycle_time * plan.fit.working_time / plan.fit.time_needed
    steps = []
    with suppress(InputError):
        curve = workbench.find_trade_off(layout, TradeOffRequest(time_limit=TRIAL_SECONDS))
        steps = [(step.result.cycle_time, step.max_moves) for step in curve.steps if step.result.cycle_time]
    cycle, moves = next((step for step in steps if step[0] <= target), min(steps, default=(math.inf, 0)))
    if cycle < plan.cycle_time and (trial := rebalanced("moves", moves)):
        title = (
            f"Rebalance with up to {counted(moves, 'move')}" if moves else "Run at the cycle time that the layout needs"
        )
        yield (remedy := _remedy("moves", title, trial, moves))
        if remedy.enough:
            return
    guess = plan.fit.operators_needed or math.ceil(plan.operators * min(cycle, plan.cycle_time) / target)
    first = max(guess, plan.operators + 1)
    for count in range(first, min(first + 2, MOST_OPERATORS + 1)):
        trial = rebalanced("operators", count)
        if trial and trial["fit"]["fits"]:
            more = trial["operators"] - plan.operators
            title = f"Add {counted(more, 'operator')}" if more > 0 else "Rebalance for the same people"
            yield _remedy("operators", title, trial, count)
            return


def _remedy(kind: Kind, title: str, trial: Mapping[str, Any], count: int) -> Remedy:
    fit, unit, moved = Fit(**trial["fit"]), trial["time_unit"], len(trial["moves"] or ())
    spare = span_in_words(fit.time_to_spare * MICROS[unit] / MICROS["s"]) if fit.fits else ""
    outcome = f"fits, with {spare} to spare" if fit.fits else f"still has {counted(fit.units_over, 'unit')} too many"
    changes = f"{counted(trial['operators'], 'operator')} and {counted(moved, 'task')} moved"
    effect = f"With {changes}, the cycle time is {figure(trial['cycle_time'])} {unit}. The shift {outcome}."
    return Remedy(kind, title, effect, fit.fits, count)


def _at_the_takt(trial: Mapping[str, Any]) -> Iterator[Remedy]:
    unit = trial["time_unit"]
    if trial["fit"]["fits"]:
        overload = trial["metrics"]["work_overload"] * MICROS[unit] / MICROS["s"]
        cost = f"Helpers must do {span_in_words(overload)} of work." if overload else "Nobody needs help."
        yield Remedy("takt", "Launch at the takt", f"A unit every {figure(trial['takt'])} {unit}. {cost}")
