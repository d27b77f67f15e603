"""The history as CSV."""

from collections.abc import Iterator
from itertools import islice

from service.common.csv_text import csv_lines
from service.common.db.database import Database
from service.common.db.paging import MOST_ITEMS, Page, Paging, every_item
from service.plans.history.search import PlanFilter, list_plans
from service.plans.schemas import PlanSummary
from service.plans.tables import METRIC_COLUMNS

COLUMNS = (
    *("line", "version", "state", "date", "shift", "product", "revision", "origin", "method", "status", "time_unit"),
    *("cycle_time", "station_count", "units", "fits", *METRIC_COLUMNS),
    *("note", "created_at", "created_by", "released_at", "released_by", "ended_at"),
)


def plans_as_csv(database: Database, wanted: PlanFilter) -> Iterator[str]:
    """Every plan that matches, in chunks. Each page has a transaction of its own, so a slow reader holds none."""

    def read_page(paging: Paging) -> Page[PlanSummary]:
        with database.read() as session:
            return list_plans(session, wanted, paging)

    plans = (plan.model_dump(mode="json") | plan.metrics for plan in every_item(read_page))
    lines = csv_lines(COLUMNS, ([plan[name] for name in COLUMNS] for plan in plans))
    while chunk := "".join(islice(lines, MOST_ITEMS)):
        yield chunk
