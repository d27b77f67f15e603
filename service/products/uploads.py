"""A spreadsheet sent as a form, with the fields that overrule the reader's guesses."""

from typing import Annotated, Literal

from fastapi import Depends, File, Form, UploadFile

from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions
from solvers.model.times import TimeUnit


def _file(file: Annotated[UploadFile, File(description="A spreadsheet or text table.")]) -> NamedBytes:
    return NamedBytes(file.filename or "the upload", file.file.read())


def _options(
    sheet: Annotated[str | None, Form()] = None,
    column: Annotated[list[str] | None, Form(description="`ROLE=HEADER`; may be repeated.")] = None,
    time_unit: Annotated[TimeUnit | None, Form()] = None,
    decimal: Annotated[Literal[".", ","] | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
    date_order: Annotated[Literal["dmy", "mdy"] | None, Form()] = None,
) -> ReadOptions:
    return ReadOptions(sheet, column or (), time_unit, decimal, encoding, date_order)


Upload = Annotated[NamedBytes, Depends(_file)]
UploadOptions = Annotated[ReadOptions, Depends(_options)]
