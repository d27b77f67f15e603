"""The remedies for a plan. Each that changes the layout or the pace is planned briefly, to tell what it would bring."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.errors import Refusal
from service.common.schemas import parse
from service.lines.actions import get_line
from service.lines.working_time import day
from service.plans import actions
from service.plans.editing import workbench
from service.plans.fit import Fit
from service.plans.lateness import span_in_words
from service.plans.lookup import find_plan
from service.plans.remedies.overtime import with_overtime
from service.plans.remedies.postponing import postponement
from service.plans.remedies.schemas import Remedy, RemedyKind, RemedyRequest
from service.plans.remedies.taking import is_under_way, prepare_remedy, refuse_if_out_of_date
from service.plans.requests import TradeOffRequest
from service.plans.tables import PlanRow
from service.plans.view import PlanView, view_of
from service.solving.labels import figure
from solvers.errors import InputError
from solvers.model.limits import MOST_OPERATORS
from solvers.model.times import MICROS
from solvers.words import counted

TRIAL_SECONDS = 0.8

Trial = Callable[[RemedyKind, int | None], Mapping[str, Any] | None]  # the JSON of the draft, if there would be one


def remedies(database: Database, line_code: str, version: int, time_limit: float = TRIAL_SECONDS) -> list[Remedy]:
    """The cheapest first, and none for a plan that fits. No transaction is open during a trial."""
    each_trial = parse(TradeOffRequest, {"time_limit": time_limit})
    with database.read() as session:
        row = find_plan(session, line_code, version)
        plan, under_way = view_of(row), is_under_way(session, row)
        if plan.fit.fits:
            return []
        refuse_if_out_of_date(session, get_line(session, line_code), row)
        in_the_calendar = list(_in_the_calendar(session, row, plan))
        layout = None if under_way else workbench.editable_layout(session, line_code, version)

    def tried(kind: RemedyKind, count: int | None) -> Mapping[str, Any] | None:
        remedy = RemedyRequest(kind=kind, count=count, time_limit=time_limit)
        with suppress(Refusal, InputError):
            with database.read() as session:
                draft = prepare_remedy(session, line_code, version, remedy)
            return actions.solve_draft(draft).plans[0].document
        return None

    found = list(_new_layouts(plan, layout, each_trial, tried)) if layout else []
    paced = plan.outlook.is_helped and not under_way and plan.options.get("pace") != "takt"
    if paced and (trial := tried("takt", None)):
        in_the_calendar += _at_the_takt(trial)
    return found + in_the_calendar


def _in_the_calendar(session: Session, row: PlanRow, plan: PlanView) -> Iterator[Remedy]:
    line = get_line(session, plan.line)
    if longer := with_overtime(line, row):
        end = longer[1]
        more = span_in_words((end - row.working_shift.end).total_seconds())
        effect = f"The shift ends at {end.astimezone(plan.zone):%H:%M}."
        yield Remedy(kind="overtime", title=f"Work {more} of overtime", effect=effect)
    if moved := postponement(session, line, row):
        fit, name = moved.there.fit, f"{moved.to.name} of {day(moved.to.date)}"
        then = "" if fit is None else ", and fits" if fit.fits else f", {fit.units_over:,} too many"
        effect = f"Shift {name} then has {counted(moved.there.units, 'unit')}{then}."
        title = f"Move {counted(moved.units.total(), 'unit')} to the next shift"
        yield Remedy(kind="postpone", title=title, effect=effect)


def _new_layouts(
    plan: PlanView, layout: workbench.EditableLayout, request: TradeOffRequest, rebalanced: Trial
) -> Iterator[Remedy]:
    """The fewest moves that reach the cycle time that is needed. If none do, the best, and then more operators."""
    target = plan.cycle_time * plan.fit.working_time / plan.fit.time_needed
    steps = []
    with suppress(InputError):
        curve = workbench.find_trade_off(layout, request)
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


def _remedy(kind: RemedyKind, title: str, trial: Mapping[str, Any], count: int) -> Remedy:
    fit, unit, moved = Fit(**trial["fit"]), trial["time_unit"], len(trial["moves"] or ())
    spare = span_in_words(fit.time_to_spare * MICROS[unit] / MICROS["s"]) if fit.fits else ""
    outcome = f"fits, with {spare} to spare" if fit.fits else f"still has {counted(fit.units_over, 'unit')} too many"
    changes = f"{counted(trial['operators'], 'operator')} and {counted(moved, 'task')} moved"
    effect = f"With {changes}, the cycle time is {figure(trial['cycle_time'])} {unit}. The shift {outcome}."
    return Remedy(kind=kind, title=title, effect=effect, enough=fit.fits, count=count)


def _at_the_takt(trial: Mapping[str, Any]) -> Iterator[Remedy]:
    unit = trial["time_unit"]
    if trial["fit"]["fits"]:
        overload = trial["metrics"]["work_overload"] * MICROS[unit] / MICROS["s"]
        cost = f"Helpers must do {span_in_words(overload)} of work." if overload else "Nobody needs help."
        effect = f"A unit every {figure(trial['takt'])} {unit}. {cost}"
        yield Remedy(kind="takt", title="Launch at the takt", effect=effect)
