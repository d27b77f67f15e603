"""Text that JSON and URLs can carry but a database cannot store: NUL, and half of a surrogate pair."""

import json
import re
from collections.abc import Iterator

from fastapi import Request

from solvers.errors import Fault, InputError

UNSTORABLE = re.compile("[\0\ud800-\udfff]")
SUSPECT_JSON = re.compile(rb"\\u0000|\\u[dD][89a-fA-F]|\xed[\xa0-\xbf]|\0")
MESSAGE = "text cannot hold a NUL character or half of a surrogate pair"


def refuse_unstorable_text(request: Request, body: bytes) -> None:
    fields = [*request.path_params.items(), *request.query_params.multi_items()]
    if "json" in request.headers.get("content-type", "json") and SUSPECT_JSON.search(body):
        try:
            fields += _texts(json.loads(body), "")
        except (ValueError, RecursionError):
            raise InputError("the body is not valid JSON") from None
    names = [UNSTORABLE.sub("?", name) for name, text in fields if UNSTORABLE.search(str(text))]
    if names:
        raise InputError(Fault(MESSAGE, name, name) for name in names)


def _texts(value: object, path: str) -> Iterator[tuple[str, str]]:
    """Every string of a JSON document, keys too, with its dotted path."""
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            inner = f"{path}.{key}" if path else str(key)
            yield inner, str(key)
            yield from _texts(item, inner)
