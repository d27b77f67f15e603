"""The plotly charts of an outlook: where each station's time goes, and the spread of the finish."""

import plotly.graph_objects as go

from service.reports import palette
from service.reports.charts import literal, named_ticks, styled
from service.solving.flow.schemas import Outlook
from solvers.model.times import MICROS, TimeUnit


def shares(outlook: Outlook, unit: TimeUnit) -> go.Figure:
    codes = [each.station for each in outlook.stations]

    def series(name: str, title: str) -> dict[str, object]:
        return {
            "name": title,
            "x": list(range(1, len(codes) + 1)),
            "y": [round(100 * getattr(each, name), 2) for each in outlook.stations],
            "customdata": [literal(code) for code in codes],
            "hovertemplate": f"%{{customdata}}: %{{y:.1f}}%<extra>{title}</extra>",
        }

    bars = [go.Bar(**series(name, name.capitalize()), marker_color=colour) for name, colour in palette.SHARES.items()]
    marker = {"color": palette.INK, "symbol": "diamond", "size": 10 if len(codes) <= 60 else 4}
    holds = go.Scatter(
        **series("holds_up", "Holds up the line (% of units)"), mode="markers", marker=marker, cliponaxis=False
    )
    figure = styled([*bars, holds], "Station", "Share of the time (%)", 320)
    figure.update_xaxes(range=[0.4, len(codes) + 0.6], **named_ticks(codes)).update_yaxes(range=[0, 100])
    return figure.update_layout(barmode="stack", bargap=0.25, showlegend=True)


def finish(outlook: Outlook, unit: TimeUnit) -> go.Figure:
    """Against the end of the shift."""
    minutes, spread = MICROS[unit] / MICROS["min"], outlook.histogram
    marks = [
        (time * minutes, name, colour, dash)
        for time, name, colour, dash in (
            (outlook.finish_time, "With fixed times", palette.MUTED, "dot"),
            (outlook.finish_p50, "Likely", palette.ACCENT, "solid"),
            (outlook.finish_p95, "Late (95%)", palette.ACCENT, "dash"),
            (outlook.shift_end, "End of the shift", palette.LIMIT, "solid"),
        )
        if time is not None
    ]
    assert spread is not None, "only a finish that varies is charted"
    percents = [100 * runs / sum(spread.runs) for runs in spread.runs]
    top = 1.1 * max(percents)
    bars = go.Bar(
        x=[(spread.first + (at + 0.5) * spread.width) * minutes for at in range(len(percents))],
        y=percents,
        width=spread.width * minutes,
        marker={"color": palette.TASK, "line": {"width": 0}},
        showlegend=False,
        hovertemplate="%{x:.1f} min: %{y:.1f}% of the runs<extra></extra>",
    )
    lines = [
        go.Scatter(
            x=[time, time],
            y=[0, top],
            mode="lines",
            name=f"{name}: {time:,.1f}",
            line={"color": colour, "dash": dash, "width": 2},
            hoverinfo="skip",
        )
        for time, name, colour, dash in marks
    ]
    figure = styled([bars, *lines], "Working minutes from the first launch until the last unit leaves", "Runs (%)", 300)
    times = [*(mark[0] for mark in marks), *((spread.first + at * spread.width) * minutes for at in (0, len(percents)))]
    margin = 0.03 * (max(times) - min(times))
    figure.update_xaxes(range=[min(times) - margin, max(times) + margin])
    return figure.update_yaxes(range=[0, top]).update_layout(showlegend=True)
