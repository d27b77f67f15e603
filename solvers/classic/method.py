"""A published method as callers see it: its name, its parameters, and a way to run it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING

from solvers.errors import Fault, InputError
from solvers.model.design import LineKind

if TYPE_CHECKING:
    from solvers.core.instance import Goal, Instance, Outcome, Search


@dataclass(frozen=True)
class Parameter:
    """A number that tunes a method. Without a default, the method works it out from the problem."""

    meaning: str
    default: float | None
    least: float
    most: float
    whole: bool = True

    def accepts(self, value: float) -> bool:
        return self.least <= value <= self.most and (not self.whole or value == int(value))

    def __str__(self) -> str:
        return f"a {'whole ' if self.whole else ''}number from {self.least:,} to {self.most:,}"


@dataclass(frozen=True)
class Method:
    """`heuristic` is `module.Class` in this package, imported on first use so that listing methods loads no kernel."""

    name: str
    summary: str
    heuristic: str
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    line_kinds: tuple[LineKind, ...] = ("straight",)

    @property
    def defaults(self) -> dict[str, float]:
        return {name: known.default for name, known in self.parameters.items() if known.default is not None}

    def settings(self, given: Mapping[str, float]) -> dict[str, float]:
        """The given parameters over the defaults; an unknown or senseless one is refused by name."""
        faults = [
            Fault(message, f"parameters.{name}")
            for name, value in given.items()
            if (message := self._complaint(name, value))
        ]
        if faults:
            raise InputError(faults)
        return {**self.defaults, **given}

    def prepare(self) -> None:
        """Load the kernels, so that this does not count against a time limit."""
        import_module(f"{__package__}.{self.heuristic.partition('.')[0]}")
        import_module(f"{__package__}.filler").load_kernels()

    def solve(self, instance: "Instance", goal: "Goal", search: "Search") -> "Outcome":
        from solvers.classic.goals import pursue

        settings = self.settings(search.parameters)
        module, _, name = self.heuristic.partition(".")
        heuristic = getattr(import_module(f"{__package__}.{module}"), name)
        return pursue(heuristic(self.name, instance, goal, search, settings))

    def _complaint(self, name: str, value: float) -> str | None:
        if name not in self.parameters:
            return f"{self.name} has no parameter '{name}'; it takes {', '.join(self.parameters) or 'none'}"
        if not self.parameters[name].accepts(value):
            return f"the parameter '{name}' of {self.name} must be {self.parameters[name]}, not {value}"
        return None
