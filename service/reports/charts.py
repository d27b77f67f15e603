"""The Yamazumi chart, and the look that all charts share. Plotly reads tags in text, so users' text is escaped."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import Any

import plotly.graph_objects as go

from service.reports import palette
from service.reports.yamazumi import Block, Yamazumi
from solvers.words import plain

CONFIG = {"displayModeBar": False, "responsive": True}  # for Plotly.newPlot

_MOST_TICKS = 40
_MOST_TOTALS = 20  # stations whose loads still fit above their stacks
_MOST_NAMED = 8  # stations whose blocks are wide enough for the tasks' names


def literal(text: str) -> str:
    return escape(text, quote=False)


def styled(traces: Sequence[Any], x_title: str, y_title: str, height: int) -> go.Figure:
    axis = {
        "automargin": True,
        "fixedrange": True,
        "linecolor": palette.GRID,
        "gridcolor": palette.GRID,
        "zeroline": False,
    }
    layout = {
        "template": "none",
        "height": height,
        "margin": {"l": 60, "r": 16, "t": 36, "b": 48},
        "font": {"family": palette.FONT, "size": 13, "color": palette.INK},
        "paper_bgcolor": palette.PAPER,
        "plot_bgcolor": palette.PAPER,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": palette.PAPER, "bordercolor": palette.MUTED, "font": {"color": palette.INK}},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "xaxis": {**axis, "title": {"text": x_title, "standoff": 10}, "showgrid": False},
        "yaxis": {**axis, "title": {"text": y_title, "standoff": 10}},
    }
    return go.Figure(list(traces), layout)


def named_ticks(names: Sequence[str], most: int = _MOST_TICKS) -> dict[str, Any]:
    """Names for the positions 1, 2, ... of an axis, thinned out where there are many."""
    shown = range(0, len(names), -(-len(names) // most) or 1)
    return {"tickvals": [at + 1 for at in shown], "ticktext": [literal(names[at]) for at in shown]}


def yamazumi_figure(chart: Yamazumi) -> go.Figure:
    """A bar's `customdata` is its task's id."""
    cycle, count = chart.cycle_time, len(chart.bars)
    limit = go.Scatter(
        x=[0.4, count + 0.6],
        y=[cycle, cycle],
        mode="lines",
        line={"color": palette.LIMIT, "width": 2, "dash": "dash"},
        name=f"Cycle time, {plain(cycle)} {chart.unit}",
        hoverinfo="skip",
    )
    totals = [_totals([bar.load for bar in chart.bars], cycle)] if count <= _MOST_TOTALS else []
    figure = styled([*_bars(chart), limit, *totals], "Station", literal(chart.axis_title), 440)
    figure.update_xaxes(range=[0.4, count + 0.6], **named_ticks([bar.code for bar in chart.bars]))
    figure.update_yaxes(range=[0, chart.top])
    return figure.update_layout(
        barmode="overlay", bargap=0.22, showlegend=True, uniformtext={"minsize": 10, "mode": "hide"}
    )


def _bars(chart: Yamazumi) -> Iterator[go.Bar]:
    """A trace for each colour, not for each task, which keeps large lines quick."""
    blocks, unit, top = [bar.blocks for bar in chart.bars], chart.unit, chart.top
    placed = [
        (number, base, block)
        for number, stack in enumerate(blocks, 1)
        for base, block in zip(accumulate((block.time for block in stack), initial=0.0), stack, strict=False)
    ]
    for kind, colour in chart.legend:
        numbers, bases, own = zip(*(each for each in placed if each[2].kind == kind and each[2].time), strict=True)
        yield go.Bar(
            name=kind,
            x=numbers,
            base=bases,
            y=[block.time for block in own],
            width=0.78,
            customdata=[block.task.id for block in own],
            text=[_label(block, len(blocks)) if block.time > top / 30 else "" for block in own],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": palette.INK},
            hovertext=[_hover(block, unit) for block in own],
            hoverinfo="text",
            marker={"color": colour, "line": {"color": palette.PAPER, "width": 1 if len(blocks) < 150 else 0}},
        )


def _hover(block: Block, unit: str) -> str:
    return f"<b>{literal(block.task.id)}</b> {literal(block.task.name[:80])}<br>{plain(block.time)} {unit}"


def _label(block: Block, stations: int) -> str:
    task, room = block.task, 110 // stations
    label = f"{task.id} · {task.name}" if task.name and stations <= _MOST_NAMED else task.id
    return literal(label if len(label) <= max(room, 6) else label[: max(room, 6) - 1] + "…")


def _totals(loads: list[float], cycle: float) -> go.Scatter:
    """A load just under the cycle time is written above its line."""
    return go.Scatter(
        x=list(range(1, len(loads) + 1)),
        y=[max(load, cycle) if load > 0.92 * cycle else load for load in loads],
        text=[plain(float(f"{load:.4g}")) for load in loads],
        mode="text",
        textposition="top center",
        textfont={"size": 12},
        showlegend=False,
        hoverinfo="skip",
    )
