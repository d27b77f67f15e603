"""The plotly charts that only the pages have. Importing plotly is slow, so routes import this file when asked."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
from fastapi import Response

from service.plans.history.trends import Trends
from service.reports import palette
from service.reports.charts import CONFIG, styled
from service.reports.yamazumi import TAKT_IN_VIEW
from service.solving.labels import figure as short
from service.solving.labels import label, unit_of

MOST_TICKS = 6
TITLE_SIZE = 13  # as the text around a chart


def as_reply(figure: go.Figure) -> Response:
    """The argument of Plotly.newPlot."""
    from plotly.io.json import to_json_plotly

    figure.update_xaxes(title_font_size=TITLE_SIZE).update_yaxes(title_font_size=TITLE_SIZE)
    return Response(to_json_plotly({**figure.to_plotly_json(), "config": CONFIG}), media_type="application/json")


def trend(trends: Trends, name: str) -> go.Figure:
    title, unit = label(name), unit_of(name, trends.time_unit)
    starts = [point.start.isoformat() for point in trends.points]
    values = [getattr(point, name) for point in trends.points]
    line = _line(starts, values, f"%{{x|%a %e %b %Y}}: %{{y:.4~g}} {unit}")
    figure = styled([line], trends.period.capitalize(), f"{title} ({unit})", 220)
    figure.update_xaxes(type="date", tickformat="%e %b", tickvals=starts[:: -(-len(starts) // MOST_TICKS) or 1])
    return figure.update_layout(margin={"t": 12})


def trade_off(result: Mapping[str, Any], takt: float) -> go.Figure:
    unit, steps = result["time_unit"], [step for step in result["steps"] if step["cycle_time"] is not None]
    moves = [step["max_moves"] for step in steps]
    curve = _line(moves, [step["cycle_time"] for step in steps], f"%{{x}} moves: %{{y:.5~g}} {unit}")
    figure = styled([curve.update(line_shape="hv")], "Tasks moved, at most", f"Cycle time ({unit})", 300)
    if (best := result["unconstrained"]["cycle_time"]) is not None:
        label = {"annotation_text": "Best found with any number of moves", "annotation_position": "bottom left"}
        figure.add_hline(best, line={"color": palette.MUTED, "dash": "dot", "width": 1}, **label)
    about = f"Takt, {short(takt)} {unit}"
    if takt <= TAKT_IN_VIEW * steps[0]["cycle_time"]:
        figure.add_hline(takt, line={"color": palette.TAKT, "width": 1.5}, annotation_text=about)
        figure.add_scatter(x=moves[:1], y=[takt], opacity=0, hoverinfo="skip", showlegend=False)  # widens the axis
    else:
        figure.add_annotation(text=f"{about}, above the chart", xref="paper", yref="paper", x=1, y=1, showarrow=False)
    return figure.update_layout(showlegend=False).update_xaxes(tickvals=moves).update_layout(margin={"t": 12})


def _line(x: list[Any], y: list[float], hover: str) -> go.Scatter:
    look = {"mode": "lines+markers", "line": {"color": palette.ACCENT, "width": 2}}
    return go.Scatter(x=x, y=y, hovertemplate=f"{hover}<extra></extra>", **look)
