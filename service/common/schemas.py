"""What every request and reply is built from."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

from solvers.errors import Fault, InputError

FIRST_YEAR, LAST_YEAR = 1900, 2999  # far from where arithmetic on dates overflows
Dated = TypeVar("Dated", date, datetime)
Model = TypeVar("Model", bound=BaseModel)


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


def faults_of(errors: Iterable[Mapping[str, Any]]) -> list[Fault]:
    """Pydantic's errors as faults, each with the dotted path of its field."""
    faults = []
    for error in errors:
        path = ".".join(str(part) for part in error["loc"]) or None
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            for fault in cause.faults:
                faults.append(Fault(fault.message, path or fault.field, fault.place or path or fault.field))
        else:
            faults.append(Fault(error["msg"].removeprefix("Value error, "), path, path))
    return faults


def parse(schema: type[Model], values: object) -> Model:
    """Validate what did not come as a request body: flags, forms and files."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        raise InputError(faults_of(error.errors())) from None
