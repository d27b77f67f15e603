"""Choosing a reply's format by the `Accept` header."""

import re
from collections.abc import Sequence

from service.common.errors import NotAcceptable

_QUALITY = re.compile(r";\s*q=([01](?:\.[0-9]*)?|\.[0-9]+)")


def preferred(accept: str | None, offered: Sequence[str]) -> str:
    """The offered type with the highest quality; on a tie the one named most exactly, and then the first offered."""
    qualities = {}
    for entry in (accept or "*/*").lower().split(","):
        quality = _QUALITY.search(entry)
        qualities[entry.partition(";")[0].strip()] = float(quality[1]) if quality else 1.0

    def rank(media_type: str) -> tuple[float, int]:
        patterns = (media_type, f"{media_type.partition('/')[0]}/*", "*/*")
        return next(((qualities[name], -vague) for vague, name in enumerate(patterns) if name in qualities), (0.0, 0))

    best = max(offered, key=rank)
    if not rank(best)[0]:
        raise NotAcceptable(f"`Accept` must allow one of {', '.join(offered)}")
    return best
