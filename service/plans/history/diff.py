"""What changed from one version to another."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, zip_longest
from typing import Any

from pydantic import Field
from sqlalchemy.orm import Session

from service.common.schemas import Reply
from service.plans.lookup import find_plan
from service.plans.tables import PlanRow
from service.products.actions import load_product
from service.solving.labels import is_time
from solvers.errors import InputError
from solvers.evaluate.metrics import DECIMALS
from solvers.model.placement import Move
from solvers.model.product import Product
from solvers.model.times import MICROS, TimeUnit, in_unit

MOST_TIMES_LISTED = 10_000


class TimeChange(Reply):
    task: str
    model: str
    before: float
    after: float


class DemandChange(Reply):
    model: str
    before: int
    after: int


class StaffChange(Reply):
    station: str
    before: int
    after: int


class FigureChange(Reply):
    before: int | float | None
    after: int | float | None
    change: int | float | None


class SequenceChange(Reply):
    positions_changed: int = Field(description="Positions with another model, or in only one of the two.")
    first_change: int | None = Field(description="The first such position, from 1.")


class Diff(Reply):
    """`before` is the version `against`. Times are in `time_unit`."""

    line: str
    version: int
    against: int
    time_unit: TimeUnit
    moves: list[Move] = Field(description="A new task has no `source`, and a removed one no `target`.")
    stations_added: list[str]
    stations_removed: list[str]
    restaffed: list[StaffChange] = Field(description="The stations in both versions whose copies differ.")
    times: list[TimeChange] = Field(description=f"Of tasks in both versions; the first {MOST_TIMES_LISTED:,}.")
    times_changed: int
    demand: list[DemandChange]
    metrics: dict[str, FigureChange] = Field(description="Changed or not.")
    sequence: SequenceChange
    settings: list[str] = Field(description="The line's settings that differ.")


def diff(session: Session, line_code: str, version: int, against: int | None = None) -> Diff:
    """Without `against`, against the version before."""
    new = find_plan(session, line_code, version)
    if against is None and version == 1:
        raise InputError("version 1 has none before it: say which to compare it with", "against")
    old = find_plan(session, line_code, version - 1 if against is None else against)
    before, after = old.placement, new.placement
    product = load_product(session, new.revision_id)
    retimed = _retimed(load_product(session, old.revision_id), product)
    listed = [_time_change(*change, product.time_unit) for change in islice(retimed, MOST_TIMES_LISTED)]
    old_settings, new_settings = old.document["settings"], new.document["settings"]
    return Diff(
        line=line_code,
        version=version,
        against=old.version,
        time_unit=product.time_unit,
        moves=list(before.moves_to(after)),
        stations_added=[code for code in after.codes if code not in before.codes],
        stations_removed=[code for code in before.codes if code not in after.codes],
        restaffed=[StaffChange(**each._asdict()) for each in before.restaffing_to(after) if each.before and each.after],
        times=listed,
        times_changed=len(listed) + sum(1 for _ in retimed),
        demand=_demand_changes(old.demand, new.demand),
        metrics=_figure_changes(_figures(old, product.time_unit), _figures(new, product.time_unit)),
        sequence=_sequence_change(old.sequence, new.sequence),
        settings=[name for name, value in new_settings.items() if old_settings.get(name) != value],
    )


def _retimed(old: Product, new: Product) -> Iterator[tuple[str, str, int, int]]:
    """Task, model and its two times. A model that a product lacks takes no time in it."""
    earlier = {task.id: task for task in old.tasks}
    for task in new.tasks:
        if task.id not in earlier or (old.models == new.models and earlier[task.id].times == task.times):
            continue
        before = dict(zip(old.models, earlier[task.id].times, strict=True))
        after = dict(zip(new.models, task.times, strict=True))
        yield from ((task.id, *change) for change in _differences(before, after))


def _differences(before: Mapping[str, int], after: Mapping[str, int]) -> Iterator[tuple[str, int, int]]:
    pairs = ((model, before.get(model, 0), after.get(model, 0)) for model in {**after, **before})
    return ((model, old, new) for model, old, new in pairs if old != new)


def _time_change(task: str, model: str, before: int, after: int, unit: TimeUnit) -> TimeChange:
    return TimeChange(task=task, model=model, before=in_unit(before, unit), after=in_unit(after, unit))


def _demand_changes(before: Mapping[str, int], after: Mapping[str, int]) -> list[DemandChange]:
    return [DemandChange(model=model, before=old, after=new) for model, old, new in _differences(before, after)]


def _figures(plan: PlanRow, unit: TimeUnit) -> dict[str, Any]:
    document = plan.document
    own = {name: document[name] for name in ("cycle_time", "takt", "pace", "units")}
    scale = MICROS[document["time_unit"]] / MICROS[unit]
    figures = {"stations": plan.stations, "operators": plan.operators, **own, **document["metrics"]}
    return {name: value * scale if is_time(name) else value for name, value in figures.items()}


def _figure_changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, FigureChange]:
    changes = {}
    for name, new in after.items():
        old = before.get(name)
        change = None if old is None or new is None else round(new - old, DECIMALS)
        changes[name] = FigureChange(before=old, after=new, change=change)
    return changes


def _sequence_change(before: Sequence[str], after: Sequence[str]) -> SequenceChange:
    changed = [position for position, (old, new) in enumerate(zip_longest(before, after), 1) if old != new]
    return SequenceChange(positions_changed=len(changed), first_change=changed[0] if changed else None)
