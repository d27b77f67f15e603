"""What each station of a layout does on each model."""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.plans.tables import LayoutStationRow, LayoutTaskRow
from service.products.actions import load_product
from solvers.model.product import Task


@dataclass(frozen=True)
class StationWork:
    number: int
    code: str
    tasks: tuple[Task, ...]  # in working order
    columns: Mapping[str, int]  # where each model is in a task's times

    def on(self, model: str) -> list[tuple[Task, int]]:
        """The tasks that the model does not skip, each with its microseconds."""
        column = self.columns[model]
        return [(task, task.times[column]) for task in self.tasks if task.times[column]]


def line_work(session: Session, layout_id: int, revision_id: int) -> list[StationWork]:
    product = load_product(session, revision_id)
    tasks = {task.id: task for task in product.tasks}
    columns = {model: column for column, model in enumerate(product.models)}
    stations = select(LayoutStationRow.number, LayoutStationRow.code).filter_by(layout_id=layout_id)
    codes = {row.number: row.code for row in session.execute(stations.order_by(LayoutStationRow.number))}
    groups: dict[int, list[Task]] = {number: [] for number in codes}
    placed = select(LayoutTaskRow.station, LayoutTaskRow.task).filter_by(layout_id=layout_id)
    for number, task in session.execute(placed.order_by(LayoutTaskRow.position)):
        groups[number].append(tasks[task])
    return [StationWork(number, code, tuple(groups[number]), columns) for number, code in codes.items()]


def station_work(session: Session, layout_id: int, revision_id: int, station: str) -> StationWork:
    """`station` is a code or, failing that, a number."""
    stations = line_work(session, layout_id, revision_id)
    found = {str(work.number): work for work in stations} | {work.code: work for work in stations}
    if station not in found:
        raise NotFound(f"the plan has no station {station}; they run from {stations[0].code} to {stations[-1].code}")
    return found[station]
