"""What every request and reply is built from."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from service.common.plain_words import message_of
from solvers.errors import Fault, InputError

FIRST_YEAR, LAST_YEAR = 1900, 2999  # far from where arithmetic on dates overflows
Dated = TypeVar("Dated", date, datetime)
UNION_MEMBER = re.compile(r"(function-\w+|list|dict|tuple|literal)\[.*|constrained-\w+|bool|int|float|str")
Model = TypeVar("Model", bound=BaseModel)
LONGEST_NAME = 200
_NOT_IN_A_CODE = re.compile(r"[/\\\x00-\x1f\x7f-\x9f\ud800-\udfff]|^\s|\s$|^\.*$")


def _within_years(value: Dated) -> Dated:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    return value


Day = Annotated[date, AfterValidator(_within_years)]
Moment = Annotated[AwareDatetime, AfterValidator(_within_years), AfterValidator(lambda at: at.astimezone(UTC))]
Serial = Annotated[int, Field(ge=1, le=2**31 - 1)]


class Schema(BaseModel):
    """A misspelt field is refused, not ignored."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, from_attributes=True, populate_by_name=True)


class Reply(Schema):
    """What the service sends. Its schema stays open, so that a field added later breaks no client."""

    model_config = ConfigDict(extra="ignore")


def _path_of(error: Mapping[str, Any]) -> str | None:
    """Without the names that pydantic gives to the members of a union."""
    parts = [str(part) for part in error["loc"]]
    return ".".join(parts[:1] + [part for part in parts[1:] if not UNION_MEMBER.fullmatch(part)]) or None


def faults_of(errors: Iterable[Mapping[str, Any]]) -> list[Fault]:
    """Pydantic's errors as faults, each with the dotted path of its field.

    A field that may have several types gets an error for each. Where one is in our own words, it alone is kept.
    """
    faults, placed = [], [(_path_of(error), error) for error in errors]
    explained = {path for path, error in placed if error["type"] == "value_error"}
    for path, error in placed:
        if path in explained and error["type"] != "value_error":
            continue
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            for fault in cause.faults:
                faults.append(Fault(fault.message, path or fault.field, fault.place or path or fault.field))
        else:
            faults.append(Fault(message_of(error), path, path))
    return faults


def parse(schema: type[Model], values: object, source: str | None = None) -> Model:
    """Validate what did not come as a request body: flags, forms and files. `source` names the file."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        unknown = {"msg": f"unknown key; choose from {', '.join(schema.model_fields)}"}
        faults = faults_of(
            e | unknown if source and e["type"] == "extra_forbidden" else e for e in map(dict, error.errors())
        )
    raise InputError(replace(each, place=", ".join(filter(None, [source, each.place])) or None) for each in faults)


def instant_text(instant: dt.datetime) -> str:
    """As pydantic writes an instant, so that the command line and the API agree."""
    return instant.astimezone(dt.UTC).isoformat().replace("+00:00", "Z")


class EditableSchema(Schema):
    """A body that may be a reply sent back with changes: the keys that only the service sets are passed over."""

    read_only: ClassVar[frozenset[str]]

    @model_validator(mode="before")
    @classmethod
    def _drop_read_only(cls, body: Any) -> Any:
        return {key: body[key] for key in body if key not in cls.read_only} if isinstance(body, dict) else body


def cell_text(value: Any) -> Any:
    """Task 6 may be written 6, and a spreadsheet makes that 6.0."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return str(value).removesuffix(".0")
    return value.strip() if isinstance(value, str) else value


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$"), BeforeValidator(cell_text)]


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """For `object_pairs_hook`: a JSON parser would silently drop the first of two equal keys."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f'"{key}" is given twice')
        found[key] = value
    return found


def check_code(code: str, field: str | None = None) -> str:
    if len(code) > LONGEST_NAME or _NOT_IN_A_CODE.search(code):
        rule = f"use 1 to {LONGEST_NAME} characters, with no slash, no control character and no blank at either end"
        raise InputError(f"{code[:LONGEST_NAME]!r} cannot be a code: {rule}", field)
    return code


Code = Annotated[
    str, Field(min_length=1, max_length=LONGEST_NAME, coerce_numbers_to_str=True), AfterValidator(check_code)
]
