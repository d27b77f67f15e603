"""Bad input, reported all at once with the place of each fault."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_FAULTS_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input.

    `field` is a dotted path in the request (`tasks.3.times.M1`); `place` is where a person finds it in a file.
    """

    message: str
    field: str | None = None
    place: str | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """The input cannot be used as it is; `faults` lists every reason."""

    def __init__(self, faults: str | Iterable[Fault], field: str | None = None) -> None:
        self.faults = (Fault(faults, field),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MOST_FAULTS_SHOWN:,} more")
        return "\n".join(lines)
