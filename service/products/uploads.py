"""A spreadsheet sent as a form, with the fields that overrule the reader's guesses."""

from collections.abc import AsyncIterator
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import Depends, File, Form, UploadFile

from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions, sheet_names
from service.readers.remedies import remedies_for
from solvers.errors import InputError
from solvers.model.times import TimeUnit


def _file(file: Annotated[UploadFile, File(description="A spreadsheet or text table.")]) -> NamedBytes:
    return NamedBytes(file.filename or "the upload", file.file.read())


async def _options(
    sheet: Annotated[list[str] | str | None, Form(description="Repeat it to join sheets of tasks as models.")] = None,
    column: Annotated[list[str] | None, Form(description="`ROLE=HEADER`; may be repeated.")] = None,
    time_unit: Annotated[TimeUnit | None, Form()] = None,
    decimal: Annotated[Literal[".", ","] | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
    date_order: Annotated[Literal["dmy", "mdy"] | None, Form()] = None,
    header_row: Annotated[int | None, Form(ge=0, description="The row of the header, or 0 for none.")] = None,
) -> AsyncIterator[ReadOptions]:
    """Asynchronous, so that the route inherits the wording of remedies from it."""
    with remedies_for("http"):
        sheets = [name for name in sheet_names(sheet) if name]
        yield ReadOptions(sheets, column or (), time_unit, decimal, encoding, date_order, header_row)


UploadOptions = Annotated[ReadOptions, Depends(_options)]


def _task_options(
    options: UploadOptions,
    precedence: Annotated[
        Literal["rows", "sequence", "none"] | None,
        Form(description="Keep the order of the rows, follow a sequence column, or allow any order."),
    ] = None,
    precedence_file: Annotated[UploadFile | None, File(description="A second file that has the precedence.")] = None,
) -> ReadOptions:
    if precedence_file is None:
        return replace(options, precedence=precedence)
    if precedence:
        raise InputError("give either precedence or precedence_file", "precedence")
    return replace(options, precedence=_file(precedence_file))


def _demand_options(
    options: UploadOptions,
    demand_line: Annotated[
        str | None, Form(description="Whose rows to read, where the file has several lines.")
    ] = None,
) -> ReadOptions:
    return replace(options, demand_line=demand_line)


Upload = Annotated[NamedBytes, Depends(_file)]
TaskOptions = Annotated[ReadOptions, Depends(_task_options)]
DemandOptions = Annotated[ReadOptions, Depends(_demand_options)]
