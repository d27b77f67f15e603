"""The Yamazumi chart as plain HTML, so that it opens at once and its tasks move by mouse, touch and keyboard."""

import math
from dataclasses import dataclass
from typing import Any

from service.reports.stacks import Block, Document, bottlenecks, stacks
from solvers.errors import InputError
from solvers.model.product import Product

HEADROOM = 1.08  # above the highest stack, for its load
TICKS = 8


@dataclass(frozen=True)
class Bar:
    station: dict[str, Any]
    blocks: list[Block]
    load: float
    bottleneck: bool


@dataclass(frozen=True)
class Chart:
    columns: list[Bar]
    top: float
    ticks: list[float]
    legend: dict[str, str]
    model: str | None


def chart(layout: Document, product: Product, model: str | None) -> Chart:
    if model is not None and model not in product.models:
        raise InputError(f"the product has no model {model}", "model")
    marked = bottlenecks(layout)
    columns = [
        Bar(station, blocks, round(sum(block.time for block in blocks), 8), station["code"] in marked)
        for station, blocks in zip(layout["stations"], stacks(layout, product, model), strict=True)
    ]
    top = HEADROOM * max(layout["cycle_time"], *(column.load for column in columns)) or 1
    legend = {block.kind: block.colour for column in columns for block in column.blocks}
    return Chart(columns, top, _ticks(top), dict(sorted(legend.items())), model)


def _ticks(top: float) -> list[float]:
    size = 10 ** math.floor(math.log10(top / TICKS))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor * TICKS >= top)
    return [step * count for count in range(int(top / step) + 1)]
