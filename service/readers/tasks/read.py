"""Read a product from any file that holds one."""

from dataclasses import replace

from service.common.errors import TooLarge
from service.readers.documents.benchmarks import read_alb, read_in2
from service.readers.formats.book import Book, open_book
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import option, some_column
from service.readers.results import Reading, TaskTable
from service.readers.tasks.choice import Choice, choose
from service.readers.tasks.joining import joined
from service.readers.tasks.own_demand import with_demand_table
from service.readers.tasks.precedence.given import with_given_order
from service.readers.tasks.sheets import read_choice
from solvers.errors import InputError
from solvers.model.limits import MOST_TASKS

_TEXT_READERS = {"alb": read_alb, "in2": read_in2}


def read_tasks(source: Source, options: ReadOptions = NO_OPTIONS) -> TaskTable:
    """The file's product, checked. Every fault is reported at once, each with its place."""
    return read_book(open_book(source, options, FIRST_ROWS), source, options)


def read_book(book: Book, source: Source, options: ReadOptions) -> TaskTable:
    """`book` holds the first rows of `source`. The rest are read only if they can be within the limits."""
    if book.text:
        return with_given_order(_read_document(book, options), options, by_rows=True)
    choices = _choices(book, options)
    for tasks in (choice.tasks for choice in choices if choice.tasks.sheet.cut):
        if not any(len(set(column.cells)) > 1 for column in tasks.taken("model") or tasks.headed("model")):
            raise TooLarge(f"{book.reading.file} has more than the limit of {MOST_TASKS:,} tasks")
    if any(sheet.cut for sheet in book.sheets):
        book.sheets = open_book(source, options).sheets
        choices = _choices(book, options)
    table = with_given_order(_read_choices(choices, options, book.reading), options)
    if table.product.has_no_order and options.precedence is None:
        book.reading.warn(
            f"no precedence was found, so tasks may be done in any order; keep the order of the rows with "
            f"{option('precedence', 'rows')}, or name a column with {some_column('predecessors')}"
        )
    return table


def _read_document(book: Book, options: ReadOptions) -> TaskTable:
    if options.sheets or options.columns:
        book.reading.warn(f"{book.reading.file} is no table, so {option('sheet')} and {option('column')} are not used")
    if book.reading.format == "json":
        from service.readers.documents.product_json import read_json  # loads pydantic

        return read_json(book.text, options, book.reading)
    return _TEXT_READERS[book.reading.format](book.text, options, book.reading)


def _choices(book: Book, options: ReadOptions) -> list[Choice]:
    """One for each sheet that the user named, or else the one that holds the tasks."""
    if len(options.sheets) < 2:
        return [choose(book, options)]
    if not any(sheet.name for sheet in book.sheets):
        raise InputError(f"{book.reading.file} has no sheets to join", "sheet")
    choices = []
    for name in options.sheets:
        choices.append(choose(book, replace(options, sheet=name)))
        if [choice.tasks.sheet.name for choice in choices].count(choices[-1].tasks.sheet.name) > 1:
            raise InputError(f"the sheet '{name}' is named twice", "sheet")
    return choices


def _read_choices(choices: list[Choice], options: ReadOptions, reading: Reading) -> TaskTable:
    if len(choices) == 1:
        table = read_choice(choices[0], options, reading)
    else:
        parts = [read_choice(choice, options, Reading(reading.file, reading.format)) for choice in choices]
        table = joined(parts, reading)
    used = {str(each) for choice in choices for each in (choice.tasks, *choice.others)}
    rivals = [rival for rival in choices[0].rivals if str(rival) not in used]
    reading.left_out += dict.fromkeys(f"{rival} (of other tasks)" for rival in rivals)
    return with_demand_table(table, choices[0].others, bool(rivals), options)
