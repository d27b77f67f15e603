"""What is proved of a layout, in words. Only a gap of 0 is called best."""

from typing import NamedTuple

from service.solving.labels import in_sentence, is_time
from solvers.result import Result
from solvers.words import plain


class Verdict(NamedTuple):
    """`sentence` stands alone. `title` is for a heading or a table's cell, and `detail` goes under it."""

    sentence: str
    title: str
    detail: str
    proved: bool = False


KEPT = Verdict("Kept as it stands, not rebalanced.", "Kept as it stands", "The line was not rebalanced.")
EDITED = Verdict("Edited by hand, so not proved best.", "Edited by hand", "It is no longer proved best.")
FITS = "The tasks fit these stations at this cycle time."
ANY_ORDER = "if the tasks may be done in any order"


def verdict_on(result: Result) -> Verdict:
    if result.origin != "solved":
        return KEPT if result.origin == "kept" else EDITED
    verdict = _verdict_on_search(result)
    if not _has_no_precedence(result):
        return verdict
    sentence, detail = (f"{text.removesuffix('.')}, {ANY_ORDER}." for text in (verdict.sentence, verdict.detail))
    title = "Best, if the order is free" if verdict.proved else verdict.title
    return Verdict(sentence, title, detail)


def _has_no_precedence(result: Result) -> bool:
    """A table with no precedence has more often lost it than never had any, and then the layout cannot be built."""
    tasks = sum(len(station.tasks) for station in result.stations)
    return tasks > 1 and result.metrics.get("flexibility_ratio_direct") == 1


def _verdict_on_search(result: Result) -> Verdict:
    if result.objective == "none":
        return Verdict(FITS, "Balanced", FITS)
    if result.gap is None or result.lower_bound is None:
        return Verdict("Not proved best.", "Balanced", "Not proved best.")
    timed = is_time(result.objective)
    objective = in_sentence(result.objective) if timed else f"number of {in_sentence(result.objective)}"
    bound = plain(result.lower_bound) + (f" {result.time_unit}" if timed else "")
    within = f" with {result.within}" if result.within else ""
    title, floor = gap_in_words(result.status, result.gap), f"{objective} cannot be below {bound}."
    detail = f"With {result.within}, the {floor}" if result.within else f"The {floor}"
    if result.gap == 0 and not timed and (second := result.tie_break):
        if second.best > second.lower_bound:
            title = f"Fewest {result.objective} proved"
            rest = f"The {second.best:,} {second.objective} are not proved fewest: {second.lower_bound:,} might do."
            return Verdict(f"{title}{within}. {rest}", title, f"{detail} {rest}")
        floor, detail = (
            f"{text[:-1]}, nor then that of {second.objective} below {second.best:,}." for text in (floor, detail)
        )
    if result.gap == 0 or result.status != "optimal":
        heading = "Best within these limits" if result.gap == 0 and within else title
        return Verdict(f"{title}{within}: the {floor}", heading, detail, proved=result.gap == 0)
    if result.tolerance and result.tolerance.spent:
        detail += " This layout loads the stations more evenly."
    return Verdict(f"{plain(result.gap)}% above the least possible {objective}{within}, {bound}.", title, detail)


def gap_in_words(status: str, gap: float) -> str:
    """A gap is exact if the bound is proved to be reachable, and otherwise an upper limit."""
    if gap == 0:
        return "Proved best"
    return f"{'' if status == 'optimal' else 'At most '}{plain(gap)}% from the best"
