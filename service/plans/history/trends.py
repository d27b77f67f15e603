"""How a line's figures moved by day, week or month."""

import datetime as dt
from typing import Literal

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.schemas import Day, Reply, Schema
from service.lines.actions import get_line
from service.plans.history.search import within
from service.plans.tables import PlanRow, State
from solvers.evaluate.metrics import DECIMALS
from solvers.model.times import MICROS, TimeUnit

Period = Literal["day", "week", "month"]

FREQUENCIES = {"day": "D", "week": "W-SUN", "month": "M"}
TIMES = ["cycle_time", "ssal"]
FIGURES = ["line_efficiency", "operators", *TIMES]


class TrendQuery(Schema):
    period: Period = Field(default="day", description="A week starts on Monday.")
    state: State = Field(default="released", description="The plans that count.")
    first: Day | None = Field(default=None, alias="from")
    last: Day | None = Field(default=None, alias="to")


class TrendPoint(Reply):
    """Figures are means over the period's plans."""

    start: dt.date = Field(description="The period's first day.")
    plans: int
    units: int
    line_efficiency: float
    cycle_time: float
    ssal: float
    operators: float


class Trends(Reply):
    line: str
    period: Period
    time_unit: TimeUnit
    points: list[TrendPoint] = Field(description="In order; a period without plans has none.")


def trends(session: Session, line_code: str, query: TrendQuery) -> Trends:
    import pandas as pd

    line = get_line(session, line_code)
    sums = (func.sum(getattr(PlanRow, name)) for name in ("units", *FIGURES))
    daily = (
        select(PlanRow.date, PlanRow.time_unit, func.count(), *sums)
        .where(PlanRow.line_id == line.id, PlanRow.state == query.state, *within(PlanRow.date, query.first, query.last))
        .group_by(PlanRow.date, PlanRow.time_unit)
    )
    days = pd.DataFrame(session.execute(daily).all(), columns=["date", "time_unit", "plans", "units", *FIGURES])
    # The product may have changed its unit on the way.
    days[TIMES] = days[TIMES].mul(days["time_unit"].map(MICROS) / MICROS[line.time_unit], axis="index")
    periods = days.groupby(pd.PeriodIndex(days["date"], freq=FREQUENCIES[query.period]))
    table = periods[["plans", "units", *FIGURES]].sum()
    table[FIGURES] = table[FIGURES].div(table["plans"], axis="index").round(DECIMALS)
    table["start"] = pd.PeriodIndex(table.index).asfreq("D", how="S").astype(str)
    points = [TrendPoint.model_validate(point) for point in table.to_dict("records")]
    return Trends(line=line.code, period=query.period, time_unit=line.time_unit, points=points)
