"""A result or a plan as one page that needs no network."""

import datetime as dt
from collections.abc import Sequence

from jinja2 import Environment, PackageLoader
from plotly.offline import get_plotlyjs

from service.plans.view import PlanView
from service.reports import charts, listings, outlook_charts, palette
from service.reports.listings import QueueRow
from service.reports.product_table import Value
from service.reports.sheets import decimals
from service.reports.u_drawing import u_drawing
from service.reports.yamazumi import yamazumi
from service.solving.flow.wording import sentences
from service.solving.view import LayoutView
from solvers.model.product import Product
from solvers.words import plain

_MOST_QUEUED = 2_000  # rows; the workbook has them all
_MOST_MODEL_CHARTS = 12


def report_page(result: LayoutView, product: Product, queue: Sequence[QueueRow]) -> bytes:
    models = product.models if 1 < len(product.models) <= _MOST_MODEL_CHARTS else ()
    chart = yamazumi(result, product)
    by_model = {f"model-{index}": yamazumi(result, product, model) for index, model in enumerate(models)}
    figures = {name: charts.yamazumi_figure(each) for name, each in {"yamazumi": chart, **by_model}.items()}
    if isinstance(result, PlanView):
        figures |= {"strip": charts.launch_strip(result), "deviation": charts.deviation(result)}
        if result.metrics["work_overload"] and result.outlook.is_helped:
            figures["overload"] = charts.overload(result)
        figures |= {
            name: getattr(outlook_charts, name)(result.outlook, result.time_unit) for name in result.outlook.charts
        }
    environment = Environment(
        loader=PackageLoader("service.reports"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"shown": _shown, "decimals": decimals}
    page = environment.get_template("report.html").render(
        title=result.title,
        verdict=result.verdict.sentence,
        facts=result.facts.values(),
        background=list(listings.background(result)),
        stations=listings.station_listing(result),
        machines=listings.machine_listing(result),
        bars=chart.stations,
        drawing=u_drawing(chart) if result.shape == "u" else None,
        queue=listings.queue_listing(result, queue) if isinstance(result, PlanView) else None,
        outlook=result.outlook if isinstance(result, PlanView) else None,
        outlook_sentences=sentences,
        most_queued=_MOST_QUEUED,
        unit=result.time_unit,
        models=models,
        figures={name: figure.to_plotly_json() for name, figure in figures.items()},
        config=charts.CONFIG,
        plotly=get_plotlyjs(),
        palette=palette,
    )
    return page.encode()


def _shown(value: Value, places: int | None = None) -> str:
    if isinstance(value, int | float):
        return f"{value:,.{places}f}" if places is not None else plain(round(value, 2) if abs(value) >= 1 else value)
    return f"{value:%Y-%m-%d %H:%M:%S}" if isinstance(value, dt.datetime) else value or ""
