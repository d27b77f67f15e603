"""Where to draw the precedence graph: left to right in columns, and with a layout in a band for each station."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.model.placement import Placement
from solvers.model.product import Product, Task

MOST_TASKS, MOST_ARCS = 1_000, 10_000  # a larger drawing tells nobody anything
MOST_NAMED = 40
HEIGHT, ROW, GAP, TOP = 26, 44, 30, 34  # pixels
LETTER = 7.5
LANES = (0, -6, 3, -3, 6)  # across the gap between two rows, so that arcs from different tasks seldom merge
# Paul Tol's pale scheme. Neighbours differ, and each band is also labelled. The strong hues are kept for models.
TINTS = ("#bbccee", "#eeeebb", "#ccddaa", "#ffcccc", "#cceeff", "#dddddd")


@dataclass(frozen=True)
class Node:
    task: Task
    label: str
    x: float
    y: float
    station: str | None
    colour: str


@dataclass(frozen=True)
class Band:
    station: str | None
    x: float
    width: float
    colour: str


@dataclass(frozen=True)
class Drawing:
    """An arc is the indexes of two nodes and its SVG path. A node's x and y are the middle of its left side."""

    nodes: list[Node]
    arcs: list[tuple[int, int, str]]
    bands: list[Band]
    node_width: float
    node_height: float
    width: float
    height: float


def draw(product: Product, layout: Placement | None) -> Drawing | None:
    """Tasks that the layout lacks come in a last band without a station."""
    count = len(product.tasks)
    if count > MOST_TASKS or len(arcs := BalanceProblem(product).arcs) > MOST_ARCS:
        return None
    before: list[list[int]] = [[] for _ in range(count)]
    for first, second in arcs.tolist():
        before[second].append(first)
    codes, colours = zip(*_places(layout), strict=True)
    position = {task: at for at, tasks in enumerate(layout.by_place if layout else ()) for task in tasks}
    station = [position.get(task.id, len(codes) - 1) for task in product.tasks]
    columns = _columns([int(task) for task in graph.order(count, arcs)], before, station)
    rows, labels = _rows(columns, before), [_label(task, count) for task in product.tasks]
    width = max(36, LETTER * max(map(len, labels)) + 12)
    x = {task: GAP / 2 + at * (width + GAP) for at, column in enumerate(columns) for task in column}
    nodes = [
        Node(task, labels[at], x[at], TOP + (rows[at] + 0.5) * ROW, codes[station[at]], colours[station[at]])
        for at, task in enumerate(product.tasks)
    ]
    pairs = [(a, b, _path(nodes[a], nodes[b], width, a)) for b in range(count) for a in before[b]]
    height = TOP + (max(rows.values()) + 1.3) * ROW
    return Drawing(nodes, pairs, _bands(nodes, width), width, HEIGHT, len(columns) * (width + GAP), height)


def _places(layout: Placement | None) -> list[tuple[str | None, str]]:
    """Each band's name and colour, in the order in which a unit passes. A station of a U is passed twice."""
    out = [(code, TINTS[at % len(TINTS)]) for at, code in enumerate(layout.codes if layout else ())]
    back = [(f"{code} ↩", tint) for code, tint in reversed(out)] if layout and layout.design.kind == "u" else []
    return [*out, *back, (None, TINTS[len(out) % len(TINTS)])]


def _label(task: Task, count: int) -> str:
    label = f"{task.id} {task.name}".strip() if count <= MOST_NAMED else task.id
    return label if len(label) <= 14 else label[:13] + "…"


def _columns(order: Sequence[int], before: Sequence[Sequence[int]], station: Sequence[int]) -> list[list[int]]:
    """Within its station's band, a task stands one column after the last of its predecessors there."""
    depth: dict[int, int] = {}
    columns = defaultdict(list)
    for task in order:
        depth[task] = max((depth[other] + 1 for other in before[task] if station[other] == station[task]), default=0)
        columns[station[task], depth[task]].append(task)
    return [columns[key] for key in sorted(columns)]


def _rows(columns: Sequence[Sequence[int]], before: Sequence[Sequence[int]]) -> dict[int, int]:
    """Each task takes the free row nearest to its predecessors'."""
    rows: dict[int, int] = {}
    available = max(map(len, columns)) + 1
    for column in columns:
        wishes = {task: fmean([rows[other] for other in before[task] if other in rows] or [0]) for task in column}
        free = set(range(available))
        for task in sorted(column, key=lambda task: (not before[task], wishes[task])):
            rows[task] = min((abs(row - wishes[task]), row) for row in free)[1]
            free.remove(rows[task])
    return rows


def _path(first: Node, second: Node, width: float, lane: int) -> str:
    """A long arc runs between the rows, where it cannot be taken to touch the tasks that it passes."""

    def bend(down: float) -> str:
        return f"c{GAP / 2} 0 {GAP / 3} {down} {GAP} {down}"

    start, down = f"M{first.x + width} {first.y}", second.y - first.y
    if 0 < second.x - first.x <= width + GAP:
        return start + bend(down)
    aside = (ROW / 2 if down >= 0 else -ROW / 2) + LANES[lane % len(LANES)]
    return f"{start}{bend(aside)}H{second.x - GAP}{bend(down - aside)}"


def _bands(nodes: Sequence[Node], width: float) -> list[Band]:
    lefts = defaultdict(list)
    for node in nodes:
        lefts[node.station, node.colour].append(node.x)
    return [
        Band(station, min(xs) - GAP / 2, max(xs) - min(xs) + width + GAP, colour)
        for (station, colour), xs in lefts.items()
    ]
