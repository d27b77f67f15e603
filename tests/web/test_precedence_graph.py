"""The bands of the precedence graph are the stations as a unit passes them, on every kind of line."""

import pytest

from service.web.charts.precedence import draw
from solvers.model.placement import Placement
from solvers.model.product import Product, Task

CHAIN = Product(("A",), tuple(Task(id, (1,), "", tuple(after)) for id, after in zip("abcd", ["", *"abc"], strict=True)))
CODES = ["S1", "S2"]
SEATS = {(0, 0): "a", (0, 1): "b", (1, 0): "c", (1, 1): "d"}


@pytest.mark.parametrize(
    ("placement", "bands"),
    [
        (None, [None] * 4),
        (Placement.straight(["ab", "c"]), ["S1", "S1", "S2", None]),
        (Placement.shaped("two-sided", CODES, SEATS), ["S1", "S1", "S2", "S2"]),
        (Placement.shaped("crew", CODES, SEATS), ["S1", "S1", "S2", "S2"]),
        (Placement.shaped("u", CODES, {(0, 0): "ad", (1, 0): "bc"}, back="cd"), ["S1", "S2", "S2 ↩", "S1 ↩"]),
    ],
)
def test_each_task_is_in_its_stations_band_and_work_flows_to_the_right(placement, bands):
    drawing = draw(CHAIN, placement)
    assert [node.station for node in drawing.nodes] == bands
    assert all(drawing.nodes[first].x < drawing.nodes[second].x for first, second, _ in drawing.arcs)
