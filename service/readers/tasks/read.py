"""Read a product from any file that holds one."""

from service.common.errors import TooLarge
from service.readers.documents.benchmarks import read_alb, read_in2
from service.readers.formats.book import Book, open_book
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.results import TaskTable
from service.readers.tasks.choice import choose
from service.readers.tasks.sheets import read_choice
from solvers.model.limits import MOST_TASKS

_TEXT_READERS = {"alb": read_alb, "in2": read_in2}


def read_tasks(source: Source, options: ReadOptions = NO_OPTIONS) -> TaskTable:
    """The file's product, checked. Every fault is reported at once, each with its place."""
    return read_book(open_book(source, options, FIRST_ROWS), source, options)


def read_book(book: Book, source: Source, options: ReadOptions) -> TaskTable:
    """`book` holds the first rows of `source`. The rest are read only if they can be within the limits."""
    if book.reading.format == "json":
        from service.readers.documents.product_json import read_json  # loads pydantic

        return read_json(book.text, options, book.reading)
    if book.reading.format in _TEXT_READERS:
        return _TEXT_READERS[book.reading.format](book.text, options, book.reading)
    choice = choose(book, options)
    if choice.tasks.sheet.cut:
        models = choice.tasks.taken("model") or choice.tasks.headed("model")
        if not any(len(set(column.cells)) > 1 for column in models):
            raise TooLarge(f"{book.reading.file} has more than the limit of {MOST_TASKS:,} tasks")
    if any(sheet.cut for sheet in book.sheets):
        book.sheets, book.reading.left_out = open_book(source, options).sheets, []
        choice = choose(book, options)
    return read_choice(choice, options, book.reading)
