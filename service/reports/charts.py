"""The plotly charts of a layout and of a launch order. Plotly reads tags in text, so users' text is escaped."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate, islice
from typing import Any

import numpy as np
import plotly.graph_objects as go

from service.plans.view import PlanView
from service.reports import palette
from service.reports.yamazumi import Block, Yamazumi
from service.solving.sequence_result import running_deviations
from solvers.words import plain

CONFIG = {"displayModeBar": False, "responsive": True}  # for Plotly.newPlot

_MOST_TICKS = 40
_MOST_NAMED_BARS = 64
_MOST_TOTALS = 20  # stations whose loads still fit above their stacks
_LETTERS_ACROSS = 130  # of all the bars' labels together
_POSITION = "Position in the launch order"
_MOST_UNITS = 600  # that a chart of the order shows one by one
_STROKES = ("solid", "solid", "dash", "dot")
_MOST_CELLS = 30_000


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
    takt = go.Scatter(
        x=[0.4, count + 0.6],
        y=[chart.takt, chart.takt],
        mode="lines",
        line={"color": palette.TAKT, "width": 1.5},
        name=chart.takt_in_words,
        hoverinfo="skip",
    )
    limits = [limit, takt] if chart.takt else [limit]
    totals = [_totals([bar.finish for bar in chart.bars], cycle)] if count <= _MOST_TOTALS else []
    figure = styled([*_bars(chart), *limits, *totals], chart.bar_title, literal(chart.axis_title), 440)
    figure.update_xaxes(range=[0.4, count + 0.6], **named_ticks([bar.code for bar in chart.bars], _MOST_NAMED_BARS))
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
    shares = {each.kind: f", {each.percent:.0f}%" for each in chart.work_by_type}
    for kind, colour in chart.legend:
        numbers, bases, own = zip(*(each for each in placed if each[2].kind == kind and each[2].time), strict=True)
        yield go.Bar(
            name=kind + shares.get(kind, ""),
            x=numbers,
            base=bases,
            y=[block.time for block in own],
            width=0.78,
            customdata=[block.task.id for block in own],
            text=[
                literal(block.label(max(_LETTERS_ACROSS // len(blocks), 5))) if block.time > top / 30 else ""
                for block in own
            ],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": palette.INK},
            hovertext=[_hover(block, unit) for block in own],
            hoverinfo="text",
            marker={"color": colour, "line": {"color": palette.PAPER, "width": 1 if len(blocks) < 150 else 0}},
        )


def _hover(block: Block, unit: str) -> str:
    shared = f", shared by {block.copies} operators" if block.copies > 1 else ""
    time = f"{plain(block.time * block.copies)} {unit}{shared}"
    return f"<b>{literal(block.task.id)}</b> {literal(block.task.name[:80])}<br>{time}"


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


def _span(plan: PlanView) -> tuple[int, str]:
    """How many units are drawn, and the axis title that says so. A short lot is drawn a few times over."""
    units, lot = len(plan.order.sequence), plan.order.lot_size
    shown = min(units, _MOST_UNITS, lot * -(-30 // lot))
    if shown == units:
        return shown, _POSITION
    return shown, f"{_POSITION}: the first {shown:,} of {units:,} units" + f"; the lot of {lot:,} repeats" * (
        lot <= shown
    )


def launch_strip(plan: PlanView) -> go.Figure:
    """A row for each model, so that the order can be read without its colours too."""
    shown, title = _span(plan)
    colours = {model: palette.series_colour(index) for index, model in enumerate(plan.demand)}
    positions: dict[str, list[int]] = {model: [] for model in plan.demand}
    for position, model in enumerate(plan.order.sequence[:shown], 1):
        positions[model].append(position)
    models = [model for model in positions if positions[model]]
    bars = [
        go.Bar(
            x=positions[model],
            y=[0.8] * len(positions[model]),
            base=row - 0.4,
            width=0.88 if shown <= 150 else 1,
            marker={"color": colours[model], "line": {"width": 0}},
            hovertext=[f"{position}: {literal(model)}" for position in positions[model]],
            hoverinfo="text",
        )
        for row, model in enumerate(models, 1)
    ]
    figure = styled(bars, title, "Model", min(90 + 24 * len(models), 700))
    figure.update_xaxes(range=[0.5, shown + 0.5], dtick=1 if shown <= 40 else None)
    figure.update_yaxes(range=[len(models) + 0.5, 0.5], showgrid=False, **named_ticks(models))
    return figure.update_layout(barmode="overlay", showlegend=False, margin={"t": 12})


def deviation(plan: PlanView) -> go.Figure:
    """How far each bottleneck's work is ahead of its mean, or behind. Of many, those that stray furthest."""
    shown, title = _span(plan)
    running = [
        (code, float(np.abs(values).max()), values[:shown].tolist()) for code, values in running_deviations(plan.order)
    ]
    furthest = sorted(running, key=lambda entry: -entry[1])[: len(_STROKES)]
    lines = [
        go.Scatter(
            x=list(range(shown + 1)),
            y=[0, *values],
            name=literal(code),
            mode="lines",
            # Colours stand for models elsewhere, so the stations are told apart by their strokes.
            line={"color": palette.ACCENT if not rank else palette.MUTED, "width": 1 if rank else 2, "dash": dash},
            hovertemplate="after %{x} units: %{y:.4~g}",
        )
        for rank, ((code, _, values), dash) in enumerate(zip(furthest, _STROKES, strict=False))
    ]
    figure = styled(lines, title, f"Ahead of the mean ({plan.time_unit})", 280)
    figure.update_yaxes(zeroline=True, zerolinecolor=palette.MUTED)
    legend = "Bottleneck" if len(running) == len(furthest) else f"{len(furthest)} of {len(running)} bottlenecks"
    return figure.update_layout(showlegend=True, legend_title_text=f"{legend} ")


def overload(plan: PlanView) -> go.Figure:
    """Unfinished work by unit and station over the whole shift. On a long shift a cell adds up several units."""
    codes, units, unit = [station.code for station in plan.stations], len(plan.order.sequence), plan.time_unit
    step = -(-units // max(1, min(_MOST_UNITS, _MOST_CELLS // len(codes))))
    steps = plan.order.walk()
    cells = np.array([sum(each.overload for each in islice(steps, step)) for _ in range(0, units, step)]).T
    heat = go.Heatmap(
        z=cells.round(3).tolist(),
        x0=(step + 1) / 2,
        dx=step,
        y0=1,
        ygap=1 if len(codes) <= 60 else 0,
        zmin=0,
        zmax=float(cells.max()) or 1,
        colorscale=palette.OVERLOAD_SCALE,
        colorbar={"title": {"text": f"Overload ({unit})", "side": "right"}, "thickness": 12, "outlinewidth": 0},
        hovertemplate=f"position %{{x:d}}, station %{{y}}: %{{z}} {unit}<extra></extra>",
    )
    title = _POSITION + f", {step:,} units to a cell" * (step > 1)
    figure = styled([heat], title, "Station", min(130 + 18 * len(codes), 700))
    figure.update_yaxes(autorange="reversed", showgrid=False, **named_ticks(codes))
    return figure.update_layout(margin={"t": 12})
