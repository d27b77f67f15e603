"""What a user can say to overrule the reader's guesses."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.model.times import MICROS


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the flag of the same name, as the user wrote it."""

    sheet: str | None = None
    columns: Sequence[str] = ()  # `ROLE=HEADER`; a column's letter may stand for its header
    time_unit: str | None = None
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    date_order: str | None = None  # "dmy" or "mdy"

    def __post_init__(self) -> None:
        for name, choices in (("time_unit", tuple(MICROS)), ("decimal", (".", ",")), ("date_order", ("dmy", "mdy"))):
            value = getattr(self, name)
            if value is not None and value not in choices:
                listed = ", ".join(f"'{choice}'" for choice in choices)
                raise InputError(f"--{name.replace('_', '-')} is one of {listed}, not '{value}'", name)


NO_OPTIONS = ReadOptions()
