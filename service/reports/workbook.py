"""A result or a plan as a workbook: summary, stations with a Yamazumi chart, tasks, and the dispatch queue."""

from collections.abc import Sequence
from typing import Any

from service.plans.view import PlanView
from service.reports import listings, palette
from service.reports.listings import QueueRow
from service.reports.sheets import Workbook, make_room
from service.reports.yamazumi import Block, Yamazumi, yamazumi
from service.solving.view import LayoutView
from solvers.model.product import Product
from solvers.words import plain

_DATA = "Chart data"
_CHART_ROWS = 23  # of 20 pixels, above the table of stations
_MOST_LAYERS = 200  # a chart takes 255 series; the rest of a taller stack is one block
_MOST_LABELLED = 60  # stations
_LETTERS_ACROSS, _FEWEST_LETTERS = 110, 11  # of all the bars' labels together, and of one


def report_workbook(result: LayoutView, product: Product, queue: Sequence[QueueRow]) -> bytes:
    workbook = Workbook()
    _summary(workbook, result)
    stations = workbook.sheet("Stations")
    workbook.table(stations, listings.station_listing_with_tasks(result, product), top=_CHART_ROWS)
    tables = {"Tasks": listings.task_listing(result, product)}
    if result.is_shared:
        tables["Schedule"] = listings.schedule_listing(result, product)
    if result.machines:
        tables["Machines"] = listings.machine_listing(result)
    if isinstance(result, PlanView):
        tables["Dispatch queue"] = listings.queue_listing(result, queue)
    for name, listing in tables.items():
        sheet = workbook.sheet(name)
        workbook.table(sheet, listing)
        sheet.autofilter(0, 0, len(listing.rows), len(listing.headers) - 1)
    stations.hide_gridlines(2)
    stations.insert_chart(0, 0, _chart(workbook, yamazumi(result, product)), {"x_offset": 4, "y_offset": 4})
    return workbook.close()


def _summary(workbook: Workbook, result: LayoutView) -> None:
    sheet = workbook.sheet("Summary")
    sheet.hide_gridlines(2)
    for column, width in enumerate((24, 14, 8, 70)):
        sheet.set_column(column, column, width)
    workbook.title(sheet, result.title)
    workbook.put(sheet, 1, 0, result.verdict.sentence)
    figures = result.facts.values()
    for row, fact in enumerate(figures, 3):
        for column, style in enumerate(("label", "right", "text", "muted")):
            workbook.put(sheet, row, column, fact[column], style)
    for row, fact in enumerate(listings.background(result), len(figures) + 4):
        workbook.put(sheet, row, 0, fact.label, "label")
        sheet.merge_range(row, 1, row, 3, "", workbook.style("wrapped"))
        workbook.put(sheet, row, 1, fact.value, "wrapped")
        make_room(sheet, row, len(str(fact.value)), 90)


def _chart(workbook: Workbook, shown: Yamazumi) -> Any:
    """A series for each layer: the first task of every station, the second, and so on."""
    blocks = [_flattened([block for block in bar.blocks if block.time]) for bar in shown.bars]
    count, cycle, unit, kinds = len(blocks), shown.cycle_time, shown.unit, shown.legend
    layers = _write_data(workbook, shown, blocks)
    room = max(_LETTERS_ACROSS // count, _FEWEST_LETTERS)
    chart = workbook.book.add_chart({"type": "column", "subtype": "stacked"})

    for layer in range(layers):
        row = [stack[layer] if layer < len(stack) else None for stack in blocks]
        labels = {"data_labels": _labels(row, shown.top, room)} if count <= _MOST_LABELLED else {}
        chart.add_series(
            {
                **_series(3 + layer, count),
                **_paint(palette.TASK),
                "points": [block and _paint(block.colour) for block in row],
                **labels,
            }
        )
    for kind, colour in kinds:  # empty series, which are there for the legend
        chart.add_series({**_series(2, count), "name": kind, **_paint(colour)})
    lines = workbook.book.add_chart({"type": "line"})
    lines.add_series(_limit(1, f"Cycle time, {plain(cycle)} {unit}", palette.LIMIT, count))
    if shown.shows_takt:
        lines.add_series(_limit(3 + layers, shown.takt_in_words, palette.TAKT, count))
    chart.combine(lines)
    title = f"Yamazumi chart: the line is the cycle time, {plain(cycle)} {unit}"  # LibreOffice drops it from the legend
    if shown.takt:
        title = f"Cycle time, {plain(cycle)} {unit} (orange). {shown.takt_in_words}{' (black)' * shown.shows_takt}"
    chart.set_title({"name": title, "name_font": {"color": palette.INK, "bold": False, "size": 13}})
    doubled = [layers + len(kinds) + at for at in range(1 + shown.shows_takt) if count > 1]  # by their trend lines
    _frame(chart, shown, count, unlisted=[*range(layers), *doubled])
    return chart


def _series(column: int, count: int) -> dict[str, Any]:
    return {"categories": [_DATA, 1, 0, count, 0], "values": [_DATA, 1, column, count, column], "gap": 30}


def _limit(column: int, name: str, colour: str, count: int) -> dict[str, Any]:
    """A line runs from the middle of the first bar to that of the last; its trend line spans the whole chart."""
    stroke = {"color": colour, "width": 1.5}
    trend = {"type": "linear", "name": name, "forward": 0.5, "backward": 0.5, "line": stroke}
    ends = {"trendline": trend} if count > 1 else {"marker": {"type": "long_dash", "size": 30}}
    return {**_series(column, count), "name": name, "line": stroke, **ends}


def _frame(chart: Any, shown: Yamazumi, count: int, unlisted: list[int]) -> None:
    font = {"color": palette.INK, "bold": False}
    chart.set_x_axis({"name": shown.bar_title, "name_font": font, "line": {"color": palette.GRID}})
    gridlines = {"visible": True, "line": {"color": palette.GRID}}
    chart.set_y_axis(
        {
            "name": shown.axis_title,
            "name_font": font,
            "min": 0,
            "num_format": "General",
            "major_gridlines": gridlines,
            "line": {"none": True},
        }
    )
    chart.set_legend({"position": "bottom", "delete_series": unlisted})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": min(max(860, 84 * count), 5200), "height": 20 * (_CHART_ROWS - 1)})


def _flattened(stack: list[Block]) -> list[Block]:
    rest = stack[_MOST_LAYERS - 1 :]
    return stack[: _MOST_LAYERS - 1] + [block._replace(time=sum(each.time for each in rest)) for block in rest[:1]]


def _write_data(workbook: Workbook, shown: Yamazumi, blocks: list[list[Block]]) -> int:
    """The chart's numbers, on a hidden sheet. Returns the number of layers."""
    sheet, layers = workbook.sheet(_DATA), max(1, *map(len, blocks))
    sheet.hide()
    sheet.write_row(0, 0, [shown.bar_title, "Limit", "", *(f"Layer {layer + 1}" for layer in range(layers))])
    for row, (bar, stack) in enumerate(zip(shown.bars, blocks, strict=True), 1):
        workbook.put(sheet, row, 0, bar.code)
        sheet.write_row(row, 1, [shown.cycle_time, None, *(block.time for block in stack)])
        if shown.shows_takt:
            sheet.write(row, 3 + layers, shown.takt)
    return layers


def _paint(colour: str) -> dict[str, Any]:
    return {"fill": {"color": colour}, "border": {"color": palette.PAPER, "width": 0.75}}


def _labels(row: Sequence[Block | None], top: float, room: int) -> dict[str, Any]:
    """Each block that is tall enough shows its task. A label with `!` would be taken for a cell's address."""
    font = {"size": 9, "color": palette.INK}
    custom = [
        {"value": block.label(room).replace("!", "!\u200b"), "font": font}
        if block and block.time > top / 25
        else {"delete": True}
        for block in row
    ]
    return {"value": True, "position": "center", "font": font, "custom": custom}
