"""The chart of a comparison: a row for each method, with its mean as a bar and its runs as dots."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from service.reports.charts import literal
from service.reports.palette import ACCENT, INK, TASK
from service.solving.labels import label
from solvers.model.options import DEFAULT_METHOD

ROW_HEIGHT, MARGINS_HEIGHT = 24, 110


def chart(comparison: Mapping[str, Any]) -> go.Figure:
    """Smoothness is in a product's own unit, so over several problems the gap takes its place."""
    problems = comparison["problems"]
    if len(problems) == 1:
        means, middle = (
            problems[0]["methods"],
            {"smoothness_index": f"{label('smoothness_index')}, {problems[0]['time_unit']}"},
        )
    else:
        means, middle = comparison["overall"], {"gap": "Gap to the bound, %"}
    panels = {"line_efficiency": f"{label('line_efficiency')}, %", **middle, "solve_seconds": "Time, s"}
    means = sorted(means, key=lambda row: (-round(row["line_efficiency"] or 0, 6), row[next(iter(middle))] or 0))
    figure = make_subplots(cols=len(panels), shared_yaxes=True, subplot_titles=list(panels.values()))
    for column, key in enumerate(panels, 1):
        figure.add_trace(_bars(means, key), 1, column)
        if len(comparison["runs"]) > len(means):
            figure.add_trace(_dots(comparison["runs"], key), 1, column)
    figure.update_yaxes(autorange="reversed", dtick=1, type="category")
    figure.update_xaxes(rangemode="nonnegative")
    figure.update_annotations(font_size=14)
    height, margin = MARGINS_HEIGHT + ROW_HEIGHT * len(means), {"l": 10, "r": 10, "t": 40, "b": 30}
    return figure.update_layout(template="plotly_white", showlegend=False, height=height, margin=margin)


def _bars(means: list[Mapping[str, Any]], key: str) -> go.Bar:
    return go.Bar(
        x=[row[key] for row in means],
        y=[row["method"] for row in means],
        orientation="h",
        marker_color=[ACCENT if row["method"] == DEFAULT_METHOD else TASK for row in means],
        hovertemplate="%{y}: %{x:.4~g}<extra></extra>",
    )


def _dots(runs: list[Mapping[str, Any]], key: str) -> go.Scatter:
    return go.Scatter(
        x=[run[key] for run in runs],
        y=[run["method"] for run in runs],
        text=[literal(f"{run['file']}, {run['question']}, replication {run['replication']}") for run in runs],
        mode="markers",
        marker={"color": INK, "size": 5, "opacity": 0.5},
        hovertemplate="%{text}<br>%{y}: %{x:.4~g}<extra></extra>",
    )
