"""Charts of a plan's launch order."""

from itertools import islice

import numpy as np
import plotly.graph_objects as go

from service.plans.view import PlanView
from service.reports import palette
from service.reports.charts import literal, named_ticks, styled
from service.solving.sequence_result import running_deviations

_POSITION = "Position in the launch order"
_MOST_UNITS = 600  # that a chart of the order shows one by one
_STROKES = ("solid", "solid", "dash", "dot")
_MOST_CELLS = 30_000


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
