"""A small line with a released shift, and the moves of its planner and its MES. Each move is one transaction."""

import datetime as dt
import itertools
from collections import Counter

from service.access.actor import Actor
from service.dispatch import actions as dispatch
from service.dispatch.intake import take_events
from service.dispatch.progress import plan_progress
from service.dispatch.schemas import QueueQuery
from service.dispatch.units import read_unit
from service.lines.actions import active_line, save_line
from service.lines.demand.actions import save_demand
from service.lines.demand.schemas import DemandIn
from service.lines.schemas import LineIn
from service.plans.actions import make_plans, read_plan, release, withdraw
from service.plans.lookup import find_plan
from service.plans.requests import PlanRequest
from service.products.actions import save_product
from service.readers.documents.product_schema import ProductIn

MONDAY, TUESDAY, WEDNESDAY = (dt.date(2026, 3, day) for day in (2, 3, 4))
ACTOR = Actor("tester")

# A chain on three stations at a cycle time of 60 s, which leaves one layout.
PRODUCT = {
    "models": ["A", "B", "C"],
    "tasks": [
        {"id": "frame", "name": "Mount the frame", "times": {"A": 50, "B": 55, "C": 45}},
        {"id": "motor", "name": "Fit the motor", "times": {"A": 40, "B": 35, "C": 45}, "predecessors": ["frame"]},
        {"id": "lamp", "name": "Fit the lamp", "times": {"A": 0, "B": 12.5, "C": 10}, "predecessors": ["motor"]},
        {"id": "test", "name": "Test", "times": {"A": 58, "B": 58, "C": 58}, "predecessors": ["lamp"]},
    ],
}
LINE = {"product": "bike", "stations": 3, "cycle_time": 60}


def minute(number, date=MONDAY):
    """So many minutes into the shift."""
    return dt.datetime.combine(date, dt.time(8), dt.UTC) + dt.timedelta(minutes=number)


def ids(items):
    return [item.unit for item in items]


def models(items):
    return Counter(item.model for item in items)


def order(name, model, quantity, **more):
    return {"id": name, "model": model, "quantity": quantity, **more}


class Floor:
    def __init__(self, database, line="L1", product=PRODUCT, **settings):
        self.database, self.line = database, line
        self.event_ids = itertools.count()
        self.save_product(product)
        with database.write() as session:
            save_line(session, ACTOR, line, LineIn.model_validate(LINE | settings))

    def save_product(self, product):
        with self.database.write() as session:
            save_product(session, ACTOR, "bike", ProductIn.model_validate(product).to_product())

    def demand(self, *orders, date=MONDAY, **units):
        body = DemandIn.model_validate({"orders": orders} if orders else {"units": units})
        with self.database.write() as session:
            save_demand(session, ACTOR, active_line(session, self.line), date, "day", body)

    def draft(self, date=MONDAY, **options):
        request = PlanRequest.model_validate({"date": date, "sequence": "level", "threads": 1, **options})
        return make_plans(self.database, ACTOR, self.line, request)[0]

    def replan(self, date=MONDAY, **options):
        """Plan, release, and return the queue."""
        self.draft(date, release=True, **options)
        return self.queue(date)

    def release(self, version, force=False):
        with self.database.write() as session:
            release(session, ACTOR, self.line, version, force)

    def withdraw(self, version):
        with self.database.write() as session:
            withdraw(session, ACTOR, self.line, version)

    def send(self, *events):
        with self.database.write() as session:
            return take_events(session, ACTOR, self.line, events)

    def report(self, kind, items, first=0, date=MONDAY):
        """One event for each item, a minute apart."""
        events = [
            {"id": f"e{next(self.event_ids)}", "unit": item.unit, "type": kind, "at": minute(number, date)}
            for number, item in enumerate(items, first)
        ]
        assert self.send(*events).accepted == len(events)

    def queue(self, date=MONDAY, **query):
        with self.database.read() as session:
            plan = dispatch.find_released(session, self.line, date)
            return dispatch.read_queue(session, plan, QueueQuery(**query)).items

    def plan(self, version):
        with self.database.read() as session:
            return read_plan(session, self.line, version).document

    def progress(self, version, at=None):
        with self.database.read() as session:
            return plan_progress(session, find_plan(session, self.line, version), at)

    def unit(self, item):
        with self.database.read() as session:
            return read_unit(session, self.line, item.unit)


def released_floor(database, **settings):
    """Monday has twelve units released as version 1."""
    floor = Floor(database, **settings)
    floor.demand(order("a", "A", 6), order("b", "B", 4), order("c", "C", 2))
    floor.replan()
    return floor
