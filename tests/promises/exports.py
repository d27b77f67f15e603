"""The promise to Python users: what `taktline` exports, and the public attributes of what that returns or raises."""

import dataclasses
import inspect
from collections.abc import Mapping
from os import PathLike
from typing import get_args, get_origin, get_type_hints

from tests.promises import signatures
from tests.promises.signatures import is_ours, members, not_covered, type_names


def take():
    import taktline

    return described({name: getattr(taktline, name) for name in taktline.__all__})


def described(exported):
    found = {"calls": {}, "values": {}}
    for name, thing in exported.items():
        if inspect.isclass(thing):
            _add_error(found, name, thing)
        else:
            _add_call(found, name, thing)
    return found


def breaks(old, new):
    yield from signatures.breaks(old["calls"], new["calls"])
    for path, before in old["values"].items():
        if path not in new["values"]:
            yield f"{path} is gone"
        elif surplus := not_covered(new["values"][path], by=before):
            yield f"{path} may now be {', '.join(surplus)}"


def _hints(thing):
    """With the names that the package imports only for type checkers."""
    from pandas import DataFrame

    from service.readers.formats import source

    names = {"DataFrame": DataFrame, "NamedBytes": source.NamedBytes, "PathLike": PathLike}
    return get_type_hints(thing, localns=names | {"Source": eval(source.Source, dict(names))})  # the alias is text


def _add_error(found, name, error):
    """Users catch it, by any of its bases, and read its attributes."""
    for base in error.__mro__:
        if issubclass(base, Exception):
            found["values"][f"{name} as {base.__name__}"] = []
    for attribute, value in vars(error("a fault")).items():
        _add_value(found, f"{name}.{attribute}", tuple[type(value[0]), ...] if type(value) is tuple else type(value))


def _add_call(found, path, function):
    hints = _hints(function)
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    found["calls"][path] = {
        each.name: {
            "takes": type_names(hints[each.name]),
            **({"required": True} if each.default is each.empty else {"default": repr(each.default)}),
            **({} if each.kind is each.KEYWORD_ONLY else {"position": position}),
        }
        for position, each in enumerate(parameters)
    }
    _add_value(found, f"{path}()", hints["return"])


def _add_value(found, path, annotation):
    found["values"][path] = type_names(annotation)
    for member in members(annotation):
        if is_ours(member):
            _add_attributes(found, path, member)
        elif inner := [argument for argument in get_args(member) if is_ours(argument)]:
            _add_attributes(found, f"{path}{'.*' if get_origin(member) is Mapping else '[]'}", inner[0])


def _add_attributes(found, path, kind):
    """A field that is hidden from `repr` is the program's own."""
    hidden = (
        {field.name for field in dataclasses.fields(kind) if not field.repr} if dataclasses.is_dataclass(kind) else ()
    )
    for name, annotation in _hints(kind).items():
        if name not in hidden and not name.startswith("_"):
            _add_value(found, f"{path}.{name}", annotation)
    for name, member in inspect.getmembers(kind):
        if name.startswith("_"):
            continue
        if isinstance(member, property):
            _add_value(found, f"{path}.{name}", _hints(member.fget)["return"])
        elif inspect.isfunction(member):
            _add_call(found, f"{path}.{name}", member)
