"""Precedence in the way that the user names: the order of the rows, a sequence column, a second file, or none."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from service.common.errors import TooLarge
from service.readers.cells.numerals import BadCell, is_dash, number
from service.readers.cells.references import Names
from service.readers.formats.book import open_book
from service.readers.formats.source import Source
from service.readers.limits import MOST_PAIRS
from service.readers.options import ORDERS, ReadOptions
from service.readers.remedies import option, some_column
from service.readers.results import Reading, TaskTable
from service.readers.tables.finding import tables_in
from service.readers.tables.restarts import restarts
from service.readers.tables.table import Column, Table
from service.readers.tasks.precedence.links import Link, Links, with_links
from service.readers.tasks.precedence.tables import link_tables, read_link_table
from solvers.errors import Fault, InputError
from solvers.model.validate import faults_in


def order_in(options: ReadOptions) -> str | None:
    """`rows`, `sequence`, `none` or `file`. None where the table's own precedence counts."""
    if options.precedence is None:
        return None
    return options.precedence if isinstance(options.precedence, str) and options.precedence in ORDERS else "file"


def sequence_column(table: Table) -> Column:
    """The column to follow. Where its numbers repeat, it is taken at once, so that they are not taken for ids."""
    numeric = [column for column in table.headed("sequence") + table.headed("id", "task") if column.holds_times()]
    numeric.sort(
        key=lambda column: column.meaning.role != "sequence" or len(set(column.sample())) == len(column.sample())
    )
    column = table.first("sequence") or next(iter(numeric), None)
    if column is None:
        raise InputError([table.header_fault(f"no column gives a sequence; name one with {some_column('sequence')}")])
    if len(set(column.sample())) < len(column.sample()) and not column.role and not table.headed("model"):
        column.take("sequence")
    return column


def links_in_order(table: Table, column: Column | None, ids: Sequence[str], links: Links) -> None:
    """Each task follows those of the step before. Without `column`, each row is a step."""
    if column is None:
        steps = [[name] for name in dict.fromkeys(ids) if name]
        links.reading.notes.append("each task follows the one in the row above")
    else:
        steps = _steps(table, column, ids, links)
        links.reading.notes.append(f"the tasks follow {column}, and those with equal numbers may be done in any order")
    if sum(len(first) * len(second) for first, second in pairwise(steps)) > MOST_PAIRS:
        raise TooLarge(f"{links.reading.file} has more than the limit of {MOST_PAIRS:,} precedence pairs")
    for first, second in pairwise(steps):
        for before, after in product(first, second):
            links.add(before, after, None)


def _steps(table: Table, column: Column, ids: Sequence[str], links: Links) -> list[list[str]]:
    stations = restarts(table, column) or [""] * len(ids)
    rank = {station: at for at, station in enumerate(dict.fromkeys(stations))}
    step_of: dict[str, tuple[int, float]] = {}
    for at, row in enumerate(table.rows):
        cell = column.cell_in(row)
        if not ids[at] or ids[at] in step_of:
            continue
        if is_dash(cell):
            links.faults.append(table.fault(f"task {ids[at]} has no place in the sequence", at, column))
            continue
        try:
            step_of[ids[at]] = rank[stations[at]], number(cell, links.reading.decimal)
        except BadCell as why:
            links.faults.append(table.fault(f"the place of task {ids[at]} in the sequence: {why}", at, column))
    steps: dict[tuple[int, float], list[str]] = {}
    for name, step in step_of.items():
        steps.setdefault(step, []).append(name)
    return [steps[step] for step in sorted(steps)]


def with_given_order(table: TaskTable, options: ReadOptions, by_rows: bool = False) -> TaskTable:
    """The product with the precedence of a second file, or with none. With `by_rows`, its tasks' order counts too."""
    order, tasks, reading = order_in(options), table.product.tasks, table.reading
    if order == "sequence" and by_rows:
        raise InputError(f"{reading.file} is no table, so it has no sequence column to follow", "precedence")
    if order == "file" and options.precedence is not None:
        names = Names([task.id for task in tasks], [task.name for task in tasks])
        found = _links_in_file(options.precedence, Links(names, table.product.models, reading), options)
    elif by_rows and order:
        found = [Link(first.id, second.id, None) for first, second in pairwise(tasks) if order == "rows"]
    else:
        return table
    if not table.product.has_no_order and len(tasks) > 1:
        say_replaced(reading)
    ordered = with_links(table.product, found)
    if faults := faults_in(ordered):
        raise InputError(faults)
    return replace(table, product=ordered)


def say_replaced(reading: Reading) -> None:
    reading.warn(f"the file's own precedence is not used, because {option('precedence')} is given")


def _links_in_file(source: Source, links: Links, options: ReadOptions) -> list[Link]:
    try:
        book = open_book(source, ReadOptions(encoding=options.encoding))
    except InputError as error:
        words = ", ".join(f"'{order}'" for order in ORDERS)
        raise InputError(f"{option('precedence')} is {words} or a file, but {error}", "precedence") from None
    file, reading = book.reading.file, links.reading
    links.reading = book.reading
    try:
        tables = [table for sheet in book.sheets for table in tables_in(sheet) if table.rows]
        for table in tables if len(tables) == 1 else link_tables(tables, links):
            read_link_table(table, links)
    except InputError as error:
        links.faults += error.faults
    if links.faults:
        raise InputError(
            Fault(fault.message, "precedence", f"{file}, {fault.place or 'anywhere'}") for fault in links.faults
        )
    if not links.found:
        forms = "pairs of tasks, tasks with their predecessors, or a matrix"
        raise InputError(f"{file} holds no precedence; it needs a table with {forms}", "precedence")
    reading.notes.append(f"the precedence is in {file}")
    for warning in book.reading.warnings:
        reading.warn(f"{file}: {warning}")
    return links.found
