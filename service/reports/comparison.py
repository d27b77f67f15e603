"""A comparison of methods as tables, CSV, JSON or a page. It is taken as its JSON dict."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service.common.csv_text import csv_lines
from service.reports.export import MEDIA_TYPES, Download, Format, format_of, save
from service.solving.labels import label
from solvers.errors import InputError

Document = Mapping[str, Any]
# The columns that are not figures of a layout, and shorter names for the widest of those that are.
HEADERS = {
    "line_efficiency": "Efficiency %",
    "smoothness_index": "Smoothness",
    "gap": "Gap %",
    "solve_seconds": "Time s",
    "degrees_of_freedom": "df",
    "p": "p",
    "significant": "Significant at 5%",
}


@dataclass(frozen=True)
class TextTable:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()


def tables(comparison: Document) -> list[TextTable]:
    """One for each problem, then the means over all of them and the analysis of variance, where there are any."""
    replications = max((run["replication"] for run in comparison["runs"]), default=1)
    mean = f", mean of {replications} replications" if replications > 1 else ""
    found = [
        _table(f"{problem['file']}, {problem['question']}{mean}", problem["methods"], problem["reasons"])
        for problem in comparison["problems"]
    ]
    if len(found) > 1:
        found.append(_table(f"Mean of all {len(found)} problems", comparison["overall"]))
    if comparison["anova"]:
        found.append(_table("Analysis of variance of line efficiency", comparison["anova"]))
    return found


def _table(title: str, rows: Sequence[Document], remarks: Sequence[str] = ()) -> TextTable:
    columns = [_column(key, [row[key] for row in rows]) for key in rows[0]]
    return TextTable(
        title, [HEADERS.get(key) or label(key) for key in rows[0]], list(zip(*columns, strict=True)), remarks
    )


def _column(key: str, values: Sequence[Any]) -> list[str]:
    """The numbers of a column have the same decimals, so that they line up."""
    numbers = [value for value in values if isinstance(value, float)]
    if key in ("solve_seconds", "f", "p"):
        decimals = 3
    elif all(number.is_integer() for number in numbers):
        decimals = 0
    else:
        decimals = 2 if max(numbers) >= 1 or key == "gap" else 4
    return [_cell(value, decimals) for value in values]


def _cell(value: object, decimals: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:,.{decimals}f}" if isinstance(value, float) else str(value)


def as_csv(comparison: Document) -> bytes:
    """A row for each run."""
    runs = comparison["runs"]
    return "".join(csv_lines(list(runs[0]), (list(run.values()) for run in runs))).encode("utf-8-sig")


def as_html(comparison: Document) -> bytes:
    """A page that needs no network."""
    from jinja2 import Environment, PackageLoader

    from service.reports.comparison_chart import chart

    drawn = chart(comparison).to_html(full_html=False, config={"displaylogo": False})
    template = Environment(loader=PackageLoader("service.reports"), autoescape=True).get_template("comparison.html")
    return template.render(chart=drawn, tables=tables(comparison), notes=comparison["notes"]).encode()


WRITERS: dict[Format, Callable[[Document], bytes]] = {
    "csv": as_csv,
    "html": as_html,
    "json": lambda comparison: json.dumps(comparison, indent=1).encode(),
}


def check_path(path: Path) -> Format:
    """Ask before comparing, so that a slip does not waste the runs."""
    if path.suffix.lower().removeprefix(".") not in WRITERS:
        raise InputError(f"{path}: a comparison is written as {', '.join(f'.{name}' for name in WRITERS)}", "out")
    return format_of(path)


def write(path: Path, comparison: Document) -> None:
    format = check_path(path)
    save(path, Download(WRITERS[format](comparison), MEDIA_TYPES[format], path.suffix))
