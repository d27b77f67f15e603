"""What commands and functions have in common: parameters with a type, a default and perhaps a position."""

import itertools
import math
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

# Besides itself and Any, a type is covered by these.
WIDER = {"int": {"float"}, "literal": {"str"}}


def members(annotation):
    """The alternatives of a union."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def type_names(annotation):
    """Unions multiplied out, so that a wider type is a larger set: `list[int | str]` is `list[int]` and `list[str]`."""
    return sorted({name for member in members(annotation) for name in _names(member)})


def _names(annotation):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return map(repr, arguments)
    if origin and origin.__module__.startswith("numpy"):  # whose type arguments change from release to release
        return ["ndarray"]
    if origin:
        inner = itertools.product(*(type_names(argument) for argument in arguments if argument is not ...))
        return [f"{origin.__name__}[{', '.join(names)}]" for names in inner]
    if annotation is NoneType:
        return ["None"]
    return ["object" if is_ours(annotation) else annotation.__name__]


def is_ours(annotation):
    """Such a class is not exported, so its attributes are promised and its name is not."""
    return getattr(annotation, "__module__", "").partition(".")[0] in ("taktline", "service", "solvers", "sequencing")


def not_covered(names, by):
    return [name for name in names if not {name, "Any", *WIDER.get("literal" if name[0] == "'" else name, ())} & {*by}]


def breaks(old, new):
    """Both map the name of a command or function to its parameters, by name."""
    for owner, parameters in old.items():
        if owner not in new:
            yield f"{owner} is gone"
            continue
        for name, before in parameters.items():
            yield from (f"{owner} {name} {how}" for how in _changes(before, new[owner].get(name)))
        for name, after in new[owner].items():
            if after.get("required") and not parameters.get(name, {}).get("required"):
                yield f"{owner} {name} is now required"


def _changes(old, new):
    if new is None:
        yield "is gone"
        return
    if lost := not_covered(old["takes"], by=new["takes"]):
        yield f"no longer takes {', '.join(lost)}"
    for trait in ("position", "default", "variable"):
        if trait in old and old[trait] != new.get(trait):
            yield f"has another {trait}"
    if "min" in new and new["min"] > old.get("min", -math.inf):
        yield "has a tighter minimum"
    if "max" in new and new["max"] < old.get("max", math.inf):
        yield "has a tighter maximum"
