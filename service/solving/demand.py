"""A mix of models, however the user gives it: as text, a number, a mapping, or a table."""

import re
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from service.readers.demand.read import read_demand
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import option
from solvers.errors import Fault, InputError
from solvers.model.validate import demand_faults
from solvers.words import some_of

_NUMBER = re.compile(r"[-+]?[0-9]{1,18}(\.[0-9]{0,18})?")
# The separator is the one after a value, so a model's name may hold a comma.
_ENTRY = re.compile(r"\s*([^=]+?)\s*=\s*([^,;]*?)\s*(?:[,;]|$)")


def units_of(
    demand: Any,
    models: Sequence[str],
    warn: Callable[[Iterable[str]], None],
    options: ReadOptions = NO_OPTIONS,
) -> dict[str, int]:
    """Units by model from `M1=20,M2=30`, a number for a single model, a mapping, or a demand table or its path.

    A table for several shifts is added up. `warn` hears the reader's doubts.
    """
    entries: list[tuple[Any, Any]]
    in_table = is_table(demand)
    if options.demand_line is not None and not in_table:
        raise InputError(f"{option('demand_line')} needs a demand table with a column for the line", "demand_line")
    if isinstance(demand, Real) or (isinstance(demand, str) and _NUMBER.fullmatch(demand.strip())):
        entries = [(_only(models), demand)]
    elif isinstance(demand, str) and not in_table:
        entries = _entries(demand)
    elif in_table:
        table = read_demand(demand, models, options)
        warn(table.reading.warnings)
        entries = list(table.units.items())
    elif hasattr(demand, "items"):  # a pandas Series is no Mapping
        entries = list(demand.items())
    else:
        raise InputError("the demand must be a mapping of models to units, a number, or a table", "demand")
    return _checked(entries, models)


def _only(models: Sequence[str]) -> str:
    if len(models) > 1:
        raise InputError(f"give the demand by model, as in {models[0]}=20; the models are {some_of(models)}", "demand")
    return models[0]


def is_table(demand: object) -> bool:
    if isinstance(demand, str):
        return names_a_file(demand)
    return hasattr(demand, "columns") or isinstance(demand, PathLike)


def names_a_file(text: str) -> bool:
    try:
        return Path(text).is_file() or ("=" not in text and Path(text).suffix[1:].isalpha())
    except OSError:  # too long to be a name
        return False


def _entries(text: str) -> list[tuple[str, Any]]:
    entries, at = [], 0
    while match := _ENTRY.match(text, at):
        entries.append((match[1], match[2]))
        at = match.end()
    if text[at:].strip() or not entries:
        raise InputError(f"cannot read the demand '{text[at:].strip()}': write M1=20,M2=30 or name a file", "demand")
    return entries


def _checked(entries: Sequence[tuple[Any, Any]], models: Sequence[str]) -> dict[str, int]:
    units: dict[str, int] = {}
    faults = []
    for name, value in entries:
        model, text = str(name), str(value).strip()
        if model in units:
            faults.append(Fault(f"demand for {model} is given twice", f"demand.{model}"))
        elif _NUMBER.fullmatch(text) and float(text).is_integer():
            units[model] = int(text.partition(".")[0])
        else:
            faults.append(Fault(f"demand for {model} is '{text}'; it must be a whole number", f"demand.{model}"))
    # While some figure is unreadable, it is not known that all are zero.
    faults += [fault for fault in demand_faults(models, units) if fault.field != "demand" or not faults]
    if faults:
        raise InputError(faults)
    return units
