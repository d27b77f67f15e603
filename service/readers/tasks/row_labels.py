"""What the label of a row says about it."""

import re

from service.readers.cells.headers import is_code, is_cycle_time_label, meaning, says_only
from service.readers.cells.numerals import is_time
from service.readers.cells.vocabulary import means, mentions

SUMMARIES = {"total", "average", "summary", "demand"}


def looks_coded(name: str) -> bool:
    """`7`, `B`, `OP-10` and `Op 10` do."""
    numbered = " " not in name and any(map(str.isdigit, name))
    return is_code(name) or is_time(name) or numbered or bool(re.fullmatch(r"\w+ \d+", name))


def mentions_total(label: str) -> bool:
    return "total" in mentions(label)


def says_only_total(label: str) -> bool:
    """`Total` or `Total time`, but not `Total inspection`."""
    return "total" in means(meaning(label).rest) or says_only(label, "total", "time", "standard", "average", "task")


def is_summary(label: str) -> bool:
    """`Average`, `Line efficiency` or `Takt time`. A task may well be called `Cycle` or `CT`."""
    label = label.rstrip(":")
    of_the_line = is_cycle_time_label(label) and label.lower() not in ("cycle", "ct")
    return of_the_line or bool(means(meaning(label).rest or label) & SUMMARIES) or says_only_total(label)


def is_form_label(label: str) -> bool:
    """`Date:` or `Approved by`, as they stand under a form."""
    return label.endswith((":", "：")) or bool(means(re.split("[:：]", label)[0]) & {"signature", "date"})


def names_a_volume(label: str) -> bool:
    """`Units per shift` or `Annual volume`, but not `Assembly of units`."""
    return bool(mentions(label) & {"period", "shift", "date"}) and says_only(
        label, "demand", "period", "shift", "date", "aim"
    )


def names_the_demand(label: str) -> bool:
    """`Demand` or `Units per shift`. A week's or a year's volume would give a wrong takt."""
    return "demand" in means(label) or ("shift" in mentions(label) and says_only(label, "demand", "shift"))


def names_a_figure(label: str) -> bool:
    """`Operators` or `Target output`: every word is one for a figure, and none for work."""
    return says_only(label, "figure", "summary", "demand", "time", "aim")
