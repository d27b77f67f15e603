"""Data to try the pages with: the example line, and for `serve --demo` a small plant with some weeks behind it.

The plans are really solved. The demand, the progress on the floor and the bicycle's and T-shirt's times are made up.
"""

import datetime as dt
import logging
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.db.tables import now
from service.common.errors import Conflict
from service.common.installation import shipped
from service.common.schemas import parse
from service.dispatch.actions import find_released, read_queue
from service.dispatch.intake import take_events
from service.dispatch.schemas import QueueQuery
from service.lines.actions import change_line
from service.lines.demand.actions import store_demand
from service.lines.demand.schemas import DemandIn
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans.actions import make_plans
from service.plans.making.from_table import adopt
from service.plans.requests import PlanRequest
from service.products.tables import ProductRow
from service.readers.tasks.read import read_tasks
from service.web.pages.lines.line import ALTERNATIVES, plan_for_today

WEEKS_BEHIND = 2
TIME_LIMIT = 1.0  # seconds, for a week of one line
DAY, WEEK = dt.timedelta(days=1), dt.timedelta(days=7)
PLANNER = Actor("demo")

EARLY = {"name": "early", "start": "06:00", "end": "14:00", "breaks": [{"start": "10:00", "end": "10:30"}]}
LATE = {"name": "late", "start": "14:00", "end": "22:00", "breaks": [{"start": "18:00", "end": "18:30"}]}
NIGHT = {"name": "night", "start": "22:00", "end": "06:00", "breaks": [{"start": "02:00", "end": "02:30"}]}
DAYTIME = {"name": "day", "start": "07:00", "end": "15:30", "breaks": [{"start": "12:00", "end": "12:30"}]}
MONDAY_TO_FRIDAY = ["mon", "tue", "wed", "thu", "fri"]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Recipe:
    """A shift's demand strays from `demand` by a few `step`s. The floor runs `lag` behind the plan."""

    code: str
    file: Path
    settings: Mapping[str, Any]
    demand: Mapping[str, int]
    step: int
    lag: dt.timedelta = dt.timedelta()


WEBCAM = Recipe(
    "webcam",
    shipped("examples") / "webcam.csv",
    {"stations": 4, "calendar": {"shifts": [EARLY, LATE], "working_days": MONDAY_TO_FRIDAY}},
    {"M1": 80, "M2": 120, "M3": 160, "M4": 40},
    step=20,
    lag=dt.timedelta(minutes=6),
)
BICYCLE = Recipe(
    "e-bike",
    Path(__file__).with_name("demo_bicycle.csv"),
    {
        "stations": 7,
        "calendar": {"shifts": [EARLY, LATE, NIGHT], "availability": 0.95},
        "rules": {"fixed": {"23": 7}, "together": [["1", "2"]]},
        "sequencing": {"spacing": {"Cargo": "1/3"}},
    },
    {"City": 80, "Trekking": 60, "Cargo": 30},
    step=10,
)
TURBOCHARGER = Recipe(
    "turbocharger",
    shipped("examples") / "turbocharger.csv",
    {"cycle_time": 180, "calendar": {"shifts": [DAYTIME], "working_days": MONDAY_TO_FRIDAY}},
    {"default": 150},
    step=10,
)
T_SHIRT = Recipe(
    "t-shirt",
    shipped("examples") / "tshirt.csv",
    {
        "cycle_time": 0.4,
        "parallel": 3,
        "calendar": {"shifts": [DAYTIME], "working_days": MONDAY_TO_FRIDAY},
        "rules": {"kinds": {"machine_type": 1}},
    },
    {"default": 1100},
    step=50,
)


def add_example(session: Session, actor: Actor) -> tuple[str, PlanRequest]:
    """The web camera line with a demand for today, and the request that plans it."""
    if not _is_empty(session):
        raise Conflict("the example is only added to an empty database")
    line = _add_line(session, actor, WEBCAM, {"stations": WEBCAM.settings["stations"]})
    return line.code, plan_for_today(session, actor, line, WEBCAM.demand, ALTERNATIVES)


def fill_with_demo(database: Database) -> None:
    """A database that has anything in it is left as it is, so that the same command can be run again."""
    with database.read() as session:
        if not _is_empty(session):
            log.info("the database is not empty, so no demo data is added")
            return
    for recipe in (BICYCLE, WEBCAM, TURBOCHARGER, T_SHIRT):
        log.info("planning some weeks of the demo line %s", recipe.code)
        _run_line(database, recipe)


def _is_empty(session: Session) -> bool:
    return session.scalar(select(ProductRow.id).limit(1)) is None


def _add_line(session: Session, actor: Actor, recipe: Recipe, settings: Mapping[str, Any]) -> Line:
    adopt(session, actor, recipe.code, read_tasks(recipe.file), recipe.code)
    return change_line(session, actor, recipe.code, parse(LineChange, settings))


def _run_line(database: Database, recipe: Recipe) -> None:
    """The line is balanced at the start and again this week. Next week has demand, and is left to plan."""
    with database.write() as session:
        line = _add_line(session, PLANNER, recipe, recipe.settings)
        today = line.calendar.today()
        monday = today - today.weekday() * DAY
        first = monday - WEEKS_BEHIND * WEEK
        _add_demand(session, line, recipe, first, monday + 2 * WEEK - DAY)
    for start in (monday - weeks * WEEK for weeks in range(WEEKS_BEHIND, -1, -1)):
        week = {"date": start, "until": start + WEEK - DAY, "rebalance": start == monday}
        make_plans(
            database, PLANNER, line.code, parse(PlanRequest, {**week, "release": True, "time_limit": TIME_LIMIT})
        )
    with database.write() as session:
        take_events(session, PLANNER, line.code, list(_events(session, line, max(first, today - DAY), recipe.lag)))


def _add_demand(session: Session, line: Line, recipe: Recipe, first: dt.date, last: dt.date) -> None:
    chance = random.Random(recipe.code)
    for shift in line.calendar.shifts_between(first, last):
        units = {model: usual + recipe.step * chance.choice((-1, 0, 0, 1, 1)) for model, usual in recipe.demand.items()}
        store_demand(session, PLANNER, line, shift.date, shift.name, DemandIn(units=units))


def _events(session: Session, line: Line, since: dt.date, lag: dt.timedelta) -> Iterator[dict[str, Any]]:
    """What an MES would have reported by now."""
    present, today = now(), line.calendar.today()
    for shift in line.calendar.shifts_between(since, today):
        for item in read_queue(session, find_released(session, line.code, shift.date, shift.name), QueueQuery()).items:
            for kind, at in (("started", item.planned_start + lag), ("completed", item.planned_end + lag)):
                if at <= present:
                    yield {"id": f"{item.unit}-{kind}", "unit": item.unit, "type": kind, "at": at}
