"""The plant can always go on: a trial plans every shift, counts the units, and is rolled back."""

import datetime as dt
from collections import Counter
from contextlib import suppress

from sqlalchemy import select

from service.access.actor import Actor
from service.common.db.paging import Paging
from service.common.errors import NoLayout
from service.lines.actions import get_line
from service.orders.standing import list_orders
from service.plans import actions
from service.plans.lookup import released_plan
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.units.tables import UnitRow
from solvers.errors import InputError
from tests.plant.machine.choices import EVERY_SHIFT, QUICK, SHIFTS
from tests.support.shop import when


class Undo(Exception):
    """Ends a trial, whose transaction is then rolled back."""


def planning_every_shift_makes_each_order_whole(plant):
    """In a trial: every shift can be planned and released, and then no order has a unit too few or too many."""
    with suppress(Undo), plant.database.write() as session:
        for shift in plant.worked:
            replan(plant, session, shift)
        if plant.book:
            fill_from_the_book(plant, session)
        built, queued = count_units(plant, session)
        for shift in plant.worked:
            for name, each in plant.demand[shift].items():
                if unworked_queue_of(plant, session, name) is None:
                    assert queued[name] == max(0, each["quantity"] - built[name]), (name, built, queued)
        if plant.worked == SHIFTS:
            wanted = {name for orders in (plant.book, *plant.demand.values()) for name in orders}
            assert set(queued) <= wanted | ({None} if plant.has_restored_demand else set())
        raise Undo


def replan(plant, session, shift):
    for rebalance in (False, True):  # the advice where the product has changed under the layout
        request = PlanRequest.model_validate({**when(shift), **QUICK, "release": True, "rebalance": rebalance})
        try:
            inputs = actions.prepare(session, plant.shop.line, request)
        except NoLayout:
            assert not rebalance
            continue
        except InputError as refusal:
            if not ("nothing to launch" in str(refusal) or (not plant.demand[shift] and "no demand" in str(refusal))):
                raise
            # The way forward for a shift with nothing left to build. Even an empty queue may get units back.
            line = get_line(session, plant.shop.line)
            if plan := released_plan(session, line.id, dt.date.fromisoformat(shift[0]), shift[1]):
                actions.withdraw(session, Actor("tester"), line.code, plan.version)
            return
        actions.save(session, Actor("tester"), actions.solve(inputs))
        return


def fill_from_the_book(plant, session):
    """There is room for every open unit."""
    asked = {**EVERY_SHIFT, **QUICK, "from_orders": True, "release": True}
    for rebalance in (False, True):
        try:
            request = PlanRequest.model_validate(asked | {"rebalance": rebalance})
            solved = actions.solve(actions.prepare(session, plant.shop.line, request))
        except NoLayout:
            assert not rebalance
            continue
        except InputError as refusal:
            if "nothing left to launch" not in str(refusal):
                raise
        else:
            actions.save(session, Actor("tester"), solved)
            assert solved.report.unplaced_orders == []
        break
    line = get_line(session, plant.shop.line)
    assert [each.id for each in list_orders(session, line, Paging()).items if each.open] == []


def units_of(plant, session):
    session.expire_all()
    return session.scalars(select(UnitRow).filter_by(line_id=get_line(session, plant.shop.line).id)).all()


def count_units(plant, session):
    """By order, the sound units that have been launched, and those that wait."""
    units = [unit for unit in units_of(plant, session) if unit.state != "scrapped"]
    released = select(PlanRow.date, PlanRow.shift).filter_by(line_id=units[0].line_id, state="released")
    queues = set(map(tuple, session.execute(released)))
    return (
        Counter(unit.order_id for unit in units if unit.launched_at),
        Counter(
            unit.order_id
            for unit in units
            if not (unit.launched_at or unit.dropped) and (unit.date, unit.shift) in queues
        ),
    )


def unworked_queue_of(plant, session, name):
    """A shift that has left the calendar and still has units of this order, which the trial cannot plan."""
    places = {(str(unit.date), unit.shift) for unit in units_of(plant, session) if unit.order_id == name}
    return next(iter(places - set(plant.worked)), None)
