"""Decide what each column of a task table is: by option, then by header, then by content."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from service.readers.cells.durations import unit_in_cell
from service.readers.cells.headers import (
    LINK_ROLES,
    RULE_ROLES,
    names_a_model,
    names_the_machine,
    names_the_side,
    unit_named,
)
from service.readers.cells.numerals import is_time
from service.readers.cells.references import Names
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import Cell, text
from service.readers.results import Reading
from service.readers.tables.id_column import choose_ids, ids_of, is_wordy
from service.readers.tables.restarts import qualify_ids
from service.readers.tables.table import SAMPLE, Column, Table, taking
from service.readers.tasks.precedence.matrix import take_matrix
from service.readers.tasks.times.columns import choose_times
from service.readers.tasks.times.factors import FACTORS, TIMES, settle_factors, take_factors
from service.readers.tasks.times.stacked import unstack_readings
from solvers.model.product import MACHINE_TYPE, SIDE
from solvers.model.sides import sides_meant

ROLES = (
    *("task", "name", *TIMES, *FACTORS, "model", *LINK_ROLES, "sequence"),
    *("station", "work_type", MACHINE_TYPE, SIDE, *RULE_ROLES, "attribute", "ignore"),
)
WORK_TYPES = ("VA", "NVA", "waste")


def assign_roles(table: Table, known_models: Collection[str], reading: Reading) -> None:
    """`known_models` are the models that the file's demand names."""
    _take_by_header(table)
    take_factors(table)
    unstack_readings(table, reading)
    choose_ids(table, reading)
    qualify_ids(table, reading)
    names = Names(ids_of(table))
    take_matrix(table, names, reading)
    if not table.taken(*LINK_ROLES, "matrix_before", "matrix_after"):
        _take_links_by_content(table, names, reading)
    choose_times(table, known_models, reading)
    settle_factors(table, reading)
    _take_model(table)
    _take_name(table)
    for column in table.free():
        sample = column.sample()
        if sample and not table.first("work_type") and all(work_type(cell) for cell in sample):
            column.take("work_type", "content")
        else:
            column.take("attribute" if column.header and sample else "ignore")


def work_type(cell: Cell) -> str | None:
    return next((kind for kind in WORK_TYPES if kind in means(text(cell))), None)


def _take_by_header(table: Table) -> None:
    for column in table.headed("attribute", "text"):
        if column.meaning.explicit:
            column.take("attribute")
    for role in (*RULE_ROLES, "station", "work_type"):
        columns = [column for column in table.headed(role) if column.sample()]
        if role == "station":  # a header above a column for each station
            columns = [column for column in columns if not column.meaning.group or not column.holds_times()]
        if role == "work_type":  # "Value added" may also head seconds
            columns = [column for column in columns if not column.holds_times()]
        if columns and not table.first(role):
            columns[0].take(role)
    _link_stations(table)
    _take_machine(table)
    _take_side(table)
    if not any(column.by == "option" for column in table.taken(*LINK_ROLES)):
        for column in table.headed(*LINK_ROLES):
            column.take(str(column.meaning.role))
    for left, column in pairwise(table.columns):  # a list that runs on through the next cells
        if left.role in LINK_ROLES and table.header_row and not column.header and column.index == left.index + 1:
            column.take(column.role or str(left.role), "content")
    for column in table.headed("unit"):
        sample = column.sample()  # `m` alone may be metres
        mostly_units = 2 * sum(map(bool, map(unit_in_cell, sample))) > len(sample)
        if mostly_units and any(unit_named(text(cell)) for cell in sample):
            column.take("unit")


def _link_stations(table: Table) -> None:
    """Where each row is a station and nothing names a task, `Previous station` is the precedence."""
    stations = table.first("station")
    if not stations or table.taken("task") or table.headed("task", "id"):
        return
    for column in table.headed("attribute") if len(set(stations.sample())) == len(stations.sample()) else ():
        senses = mentions(column.header)
        if "station" in senses and (role := next((role for role in LINK_ROLES if role in senses), None)):
            column.meaning = replace(column.meaning, role=role, rest="")


def _take_machine(table: Table) -> None:
    """The same header may stand over the machine's seconds."""
    headed = [column for column in table.free() if names_the_machine(column.header) and column.sample()]
    if not table.first(MACHINE_TYPE) and (columns := [column for column in headed if not column.holds_times()]):
        min(columns, key=lambda column: column.header != MACHINE_TYPE).take(MACHINE_TYPE)


def _take_side(table: Table) -> None:
    """The same word may head page numbers, so most of the cells must name a side."""
    columns = []
    for column in (column for column in table.free() if names_the_side(column.header)):
        sides = sides_meant(map(text, column.sample()))
        columns += [column] * (2 * sides.count(None) < len(sides))
    if columns and not table.first(SIDE):
        min(columns, key=lambda column: column.header != SIDE).take(SIDE)


def _take_links_by_content(table: Table, names: Names, reading: Reading) -> None:
    """A column whose cells name other tasks, mostly earlier ones or mostly later ones."""
    columns = [column for column in table.headed(None, "before", "after") if not column.meaning.kind]
    columns += [column for column in table.headed("before", "after") if column not in columns]
    found = {column: role for column in columns if (role := _direction(table, column, names))}
    for column, role in found.items():
        if len(set(found.values())) > 1 or (len(found) > 1 and column.header) or _may_be_times(table, column):
            others = [taking("times", "time", column), taking("something else", "attribute", column)]
            raise table.ask(f"{column} holds either", [taking(role, role, column), *others], column)
    for column, role in found.items():
        column.take(role, "content")
        reading.warn(
            f"{column} names other tasks and was taken as their {role}; if not, give {column.flag('attribute')}"
        )


def _direction(table: Table, column: Column, names: Names) -> str | None:
    if names_a_model(column.label) or column.meaning.grouped or column.meaning.unit:
        return None
    earlier = later = other = 0
    named: set[str] = set()
    for own, cell in zip(names.ids[:SAMPLE], column.cells, strict=False):
        for name in names.listed(cell) if own else ():
            step = names.position[name] - names.position[own] if name in names.position else 0
            earlier, later, other = earlier + (step < 0), later + (step > 0), other + (step == 0)
            named.add(name)
    if not all(map(_is_single_number, column.sample())):
        return None if earlier + later <= 3 * other else "predecessors" if earlier >= later else "successors"
    varied = 3 * len(named) >= min(len(names.position), SAMPLE)
    if other or not varied or bool(earlier) == bool(later):
        return None
    return "predecessors" if earlier else "successors"


def _is_single_number(cell: Cell) -> bool:
    return is_time(cell) and "," not in text(cell)


def _may_be_times(table: Table, column: Column) -> bool:
    """Single numbers beside other models' columns could be one more model."""
    if table.headed("time", "cycle_time") or table.taken("time") or column.meaning.role:
        return False
    headed_ids = any(ids.by != "content" for ids in table.taken("task"))
    return headed_ids and bool(column.header) and all(map(_is_single_number, column.sample()))


def _take_model(table: Table) -> None:
    """A column of model names goes with one column of times."""
    columns = [column for column in table.headed("model") if column.sample()]
    if len(table.taken("time")) <= 1 and columns and not table.first("model"):
        max(columns, key=lambda column: len(set(column.cells))).take("model")
    if table.first("model"):
        for column in table.headed("demand")[:1]:
            if "demand" in means(column.header) and _one_per_model(table.taken("model")[0], column):
                column.take("demand")


def _one_per_model(models: Column, column: Column) -> bool:
    pairs = {pair for pair in zip(models.cells, column.cells, strict=True) if "" not in pair}
    return len(pairs) == len({model for model, _ in pairs}) > 1


def _take_name(table: Table) -> None:
    def rank(column: Column) -> tuple[bool, bool, bool, bool]:
        sample = column.sample()
        constant = len(set(sample)) == 1 < len(sample)
        return column.holds_times(), constant, not is_wordy(column), column.meaning.role != "name"

    if table.first("name"):
        return
    if headed := [column for column in table.headed("name", "task") if any(column.cells)]:
        min(headed, key=rank).take("name")
    elif all(ids.by == "content" for ids in table.taken("task")):
        for column in [column for column in table.headed(None) if is_wordy(column)][:1]:
            column.take("name", "content")
