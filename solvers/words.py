"""Numbers and lists as they stand in a sentence."""

from collections.abc import Sequence

MOST_NAMES_SHOWN = 12


def plain(value: float) -> str:
    """At most three decimals (three digits if it is small), and no trailing zeros."""
    return f"{value:.3g}" if abs(value) < 0.1 else f"{value:,.3f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def some_of(names: Sequence[str]) -> str:
    """A list, cut short if it is long."""
    more = len(names) - MOST_NAMES_SHOWN
    return ", ".join(names[:MOST_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def listed(names: Sequence[object], word: str = "and") -> str:
    """Names for a sentence: "1, 2 and 3"."""
    shown = [str(name) for name in names[:MOST_NAMES_SHOWN]]
    if len(names) > MOST_NAMES_SHOWN:
        shown.append(f"{len(names) - MOST_NAMES_SHOWN:,} more")
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)
