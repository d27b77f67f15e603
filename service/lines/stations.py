"""Stations go by code, so that taking one out renames none and moves no rule."""

from collections.abc import Sequence

from service.solving.rules import RulesIn
from service.solving.sequence_options import SequenceOptions
from solvers.errors import Fault
from solvers.model.names import StationNames
from solvers.model.rules import StationRef


def rules_by_code(rules: RulesIn, codes: Sequence[str]) -> RulesIn:
    """The same rules with a code for each station number. Unknown stations stay as they are."""
    names = StationNames(codes, len(codes) or None)
    return rules.model_copy(
        update={
            "fixed": {task: _code(names, station) for task, station in rules.fixed.items()},
            "allowed": {task: [_code(names, each) for each in some] for task, some in rules.allowed.items()},
            "resources": {name: [_code(names, each) for each in some] for name, some in rules.resources.items()},
        }
    )


def windows_by_code(options: SequenceOptions, codes: Sequence[str]) -> SequenceOptions:
    if not options.windows:
        return options
    names = StationNames(codes, len(codes) or None)
    return options.model_copy(update={"windows": {_code(names, at): size for at, size in options.windows.items()}})


def window_faults(options: SequenceOptions, codes: Sequence[str]) -> list[Fault]:
    names = StationNames(codes, len(codes) or None)
    return [Fault(names.unknown(at), f"windows.{at}", "windows") for at in options.windows if names.find(at) is None]


def _code(names: StationNames, station: StationRef) -> StationRef:
    position = names.find(station)
    return station if position is None else names.codes[position]
