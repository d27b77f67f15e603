"""What pydantic refuses, in a planner's words. The API and the command line keep pydantic's own."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from solvers.words import counted

# By the error's type. The braces name values of its context.
_WORDS = {
    kind: words
    for kinds, words in {
        "missing": "fill this in",
        "int_type int_parsing int_from_float int_parsing_size": "give a whole number",
        "float_type float_parsing finite_number": "give a number",
        "bool_type bool_parsing": "give true or false",
        "string_type": "give a text",
        "date_type date_parsing date_from_datetime_parsing date_from_datetime_inexact": "give a date",
        "datetime_type datetime_parsing datetime_from_date_parsing": "give a date and a time",
        "list_type tuple_type": "give a list",
        "dict_type model_type model_attributes_type": "give names with their values",
        "literal_error enum": "give {expected}",
        "greater_than": "give more than {gt:,}",
        "greater_than_equal": "give at least {ge:,}",
        "less_than": "give less than {lt:,}",
        "less_than_equal": "give at most {le:,}",
    }.items()
    for kind in kinds.split()
}
_is_plain = ContextVar("plain_words", default=False)


@contextmanager
def in_plain_words() -> Iterator[None]:
    token = _is_plain.set(True)
    try:
        yield
    finally:
        _is_plain.reset(token)


def message_of(error: Mapping[str, Any]) -> str:
    context = error.get("ctx", {})
    if error["type"] == "value_error" and "error" in context:
        return str(context["error"])
    return (_is_plain.get() and _plainly(error["type"], context)) or str(error["msg"])


def _plainly(kind: str, context: Mapping[str, Any]) -> str:
    noun = "character" if kind.startswith("string") else "item"
    if kind in ("string_too_short", "too_short"):
        least = context["min_length"]
        return _WORDS["missing"] if (noun, least) == ("character", 1) else f"give at least {counted(least, noun)}"
    if kind in ("string_too_long", "too_long"):
        return f"give at most {counted(context['max_length'], noun)}"
    whole = {name: int(value) for name, value in context.items() if isinstance(value, float) and value.is_integer()}
    return _WORDS.get(kind, "").format_map({**context, **whole})
