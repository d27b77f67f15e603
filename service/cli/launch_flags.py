"""The flags for the rules of a launch order, which `sequence`, `plan` and `lines set` share."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from service.cli.options import flag, given, pairs

Repeated = list[str] | None
METHODS_HELP = "bottleneck (default), bottleneck-greedy, overload, level, or finish (default if the line waits)."


@dataclass(frozen=True)
class LaunchFlags:
    rule: Annotated[
        Repeated, flag("--rule", "NAME=p/q", "At most p units of an option or a model in any q. Repeatable.")
    ] = None
    soft_rule: Annotated[
        Repeated, flag("--soft-rule", "NAME=p/q", "A rule that gives way to changeovers. Repeatable.")
    ] = None
    batch: Annotated[
        Repeated,
        flag(
            "--batch", "[NAME=]LO-HI", "Units of a model, or of an option's value, in a row: 2-5, 2- or -5. Repeatable."
        ),
    ] = None
    changeover: Annotated[
        Repeated,
        flag("--changeover", "NAME[=TIME|FILE]", "Count or time the changes of an option, or of `model`. Repeatable."),
    ] = None
    criteria: Annotated[
        str | None, flag("--criteria", "A,B", "What to minimise, in order (late,excess,changeovers,soft_excess).")
    ] = None

    @property
    def files(self) -> list[str]:
        """What may name a from-to table."""
        return [text.partition("=")[2].strip() for text in self.changeover or ()]

    def settings(self) -> dict[str, Any]:
        """The fields of `SequenceOptions` that these flags give."""
        from service.solving.quantities import parse_batch

        changeovers = pairs(
            (text if "=" in text else f"{text}=counted" for text in self.changeover or ()), "--changeover"
        )
        return given(
            spacing=pairs(self.rule, "--rule") or None,
            soft_spacing=pairs(self.soft_rule, "--soft-rule") or None,
            batches={name: parse_batch(text) for name, text in by_name(self.batch, "--batch").items()} or None,
            changeovers={name: _changeover(text) for name, text in changeovers.items()} or None,
            criteria=None if self.criteria is None else self.criteria.replace("-", "_").replace(",", " ").split(),
        )


def by_name(texts: Repeated, flag_name: str) -> dict[str, str]:
    """A value without a name is for all, under `*`."""
    return pairs((text if "=" in text else f"*={text}" for text in texts or ()), flag_name)


def _changeover(text: str) -> object:
    """A name that ends like a file's is a from-to table."""
    from service.readers.demand.changeover_table import read_changeover_table
    from service.solving.rules import parse_settings, read_document

    if not re.search(r"\.[A-Za-z]{3,4}$", text):
        return text == "counted" or text
    if Path(text).suffix.lower() in (".json", ".toml"):
        return parse_settings(read_document(Path(text)), Path(text).name)
    return read_changeover_table(Path(text))
