"""A posted form as the values that the actions take."""

import json
import re
from typing import Annotated, Any

from fastapi import Depends, Request
from starlette.datastructures import FormData, UploadFile

from service.common.http.text import MESSAGE, UNSTORABLE
from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions
from solvers.errors import InputError

MOST_FIELDS = 100_000  # a page of task times, or a week of 24 shifts and 500 models
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'\s]\d{3})+")


async def read_form(request: Request) -> FormData:
    await request.body()  # kept for the route, which reads it again
    form = await request.form(max_fields=MOST_FIELDS)
    for name, value in form.multi_items():
        if UNSTORABLE.search(name + (value if isinstance(value, str) else value.filename or "")):
            raise InputError(MESSAGE)
    return form


class Fields:
    """What does not parse is passed on as text, for the action's own schema to refuse in its own words."""

    def __init__(self, form: FormData) -> None:
        self.form = form

    def __contains__(self, name: str) -> bool:
        return name in self.form

    def text(self, name: str) -> str:
        value = self.form.get(name)
        return value.strip() if isinstance(value, str) else ""

    def texts(self, name: str) -> list[str]:
        return [value for value in self.form.getlist(name) if isinstance(value, str) and value]

    def given(self, *names: str) -> dict[str, Any]:
        """Those that are filled in."""
        return {name: self.text(name) for name in names if self.text(name)}

    def number(self, name: str) -> float | str | None:
        """With a decimal point or comma."""
        text = self.text(name)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise InputError(
                f"{text} can be read two ways: write {text.replace(',', '')} or {text.replace(',', '.')}", name
            )
        return float(text.replace(",", ".")) if re.fullmatch(r"-?(\d+[.,]?\d*|[.,]\d+)(e-\d+)?", text) else text or None

    def count(self, name: str) -> int | str | None:
        """Thousands may be grouped, as they are when copied from a spreadsheet."""
        text = self.text(name)
        digits = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else re.sub(r"[.,]00?$", "", text)
        return int(digits) if re.fullmatch(r"-?\d{1,18}", digits) else text or None

    def json(self, name: str, default: object = None) -> Any:
        try:
            return json.loads(self.text(name)) if self.text(name) else default
        except (ValueError, RecursionError):
            raise InputError(f"{name} is not valid JSON", name) from None

    def file(self) -> NamedBytes:
        if (file := self.optional_file("file")) is None:
            raise InputError("choose a file first", "file")
        return file

    def reading_options(self) -> ReadOptions:
        """Of a file of demand or orders."""
        return ReadOptions(**self.given("sheet", "date_order", "demand_line", "decimal", "encoding"))

    def optional_file(self, name: str) -> NamedBytes | None:
        upload = self.form.get(name)
        if not isinstance(upload, UploadFile) or not upload.filename:
            return None
        return NamedBytes(upload.filename, upload.file.read())


def listed(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,;]", text) if item.strip()]


async def _fields(request: Request) -> Fields:
    return Fields(await request.form())


Posted = Annotated[Fields, Depends(_fields)]
