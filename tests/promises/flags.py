"""The promise to scripts: commands, their flags and their arguments."""

from typing import get_args

from tests.promises import signatures
from tests.support.commands import every_command

breaks = signatures.breaks


def take():
    return {name: parameters_of(command) for name, command in every_command()}


def parameters_of(command):
    """An argument goes by its position, since nobody types its name."""
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    return {
        **{f"argument {position}": _described(each) for position, each in enumerate(arguments, 1)},
        **{flag: _described(each) for each in options for flag in (*each.opts, *each.secondary_opts)},
    }


def _described(parameter):
    traits = {
        "takes": _takes(parameter),
        "required": parameter.required or None,
        "default": None if parameter.default is None else str(parameter.default),
        "variable": parameter.envvar,
        "min": getattr(parameter, "min", None),
        "max": getattr(parameter, "max", None),
    }
    return {trait: value for trait, value in traits.items() if value is not None}


def _takes(parameter):
    if getattr(parameter, "is_flag", False):
        return ["no value"]
    annotation = parameter.type_descriptor.annotation
    repeats = parameter.multiple or parameter.nargs == -1
    kind = get_args(annotation)[0] if repeats else annotation
    # Whatever can be typed as a whole number can be typed as a number, and as text.
    values = {int: ["whole numbers"], float: ["whole numbers", "numbers"]}.get(
        kind, ["whole numbers", "numbers", "text"]
    )
    return [*values, "several"] if repeats else values
