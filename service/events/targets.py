"""Which URLs may be called: only those under a prefix that the operator has listed."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

from solvers.errors import InputError

# Narrower than what a URL may be, so that no two parsers can disagree about the host.
_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+|\[[0-9a-f:]+\])(?::(?P<port>[0-9]{1,5}))?"
    r"(?P<path>/[\w.~%!$&'()*+,=:@/-]*)?(?:\?[\w.~%!$&'()*+,;=:@/?-]*)?",
    re.ASCII | re.IGNORECASE,
)


class _Target(NamedTuple):
    origin: tuple[str, str, int]
    steps: list[str]


def _parse(url: str) -> _Target | None:
    parts = _URL.fullmatch(url)
    if not parts:
        return None
    scheme = parts["scheme"].lower()
    port = int(parts["port"] or (443 if scheme == "https" else 80))
    steps = re.split(r"[/\\]", unquote(parts["path"] or "").rstrip("/"))
    if port > 65535 or {".", ".."} & set(steps):
        return None
    return _Target((scheme, parts["host"].lower(), port), steps)


def check_target(url: str, allowed: Sequence[str]) -> None:
    """Refuse a URL unless it has the scheme, host and port of an allowed one, and its path or one below."""
    target = _parse(url)
    if target is None:
        raise InputError("the URL must be a plain http or https address, without a user, a fragment or '..'", "url")
    for prefix in filter(None, map(_parse, allowed)):
        if prefix.origin == target.origin and prefix.steps == target.steps[: len(prefix.steps)]:
            return
    raise InputError("the URL is not under any of TAKTLINE_WEBHOOK_TARGETS, such as https://mes.example/hooks", "url")
