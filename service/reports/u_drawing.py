"""A U-line seen from above, as an SVG: the way out along the top, the way back below, and the operators between."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from service.reports import palette
from service.reports.yamazumi import Bar, Block, Yamazumi
from solvers.words import plain

COLUMN, ROW, GAP, AISLE = 168, 18, 10, 92  # pixels
LEFT, TURN = 64, 96  # room for the ends of the line, and for its bend
MOST_ROWS, MOST_LETTERS = 8, 23  # of a leg's list of tasks


def u_drawing(chart: Yamazumi) -> Markup:
    legs = [[[block for block in bar.blocks if block.back == leg] for bar in chart.stations] for leg in (False, True)]
    high_out, high_back = (ROW * min(MOST_ROWS, max(1, *map(len, leg))) + GAP for leg in legs)
    out, right = high_out + 2 * GAP, LEFT + COLUMN * len(chart.stations)
    back, radius = out + AISLE, AISLE // 2
    path = f"M {LEFT - 20} {out} H {right} a {radius} {radius} 0 0 1 0 {AISLE} H {LEFT - 20}"
    parts = [
        _tag("path", d=path, fill="none", stroke=palette.GRID, stroke_width=16, stroke_linecap="round"),
        _tag("text", "Start", x=0, y=out + 4, font_weight=600),
        _tag("text", "End", x=0, y=back + 4, font_weight=600),
    ]
    for at, bar in enumerate(chart.stations):
        left = LEFT + COLUMN * at
        parts += _operator(bar, left + COLUMN // 2, out, back, chart.unit)
        parts += _tasks(legs[0][at], left, GAP // 2, high_out, palette.TASK)
        parts += _tasks(legs[1][at], left, back + 3 * GAP // 2, high_back, palette.WAY_BACK)
    return _tag(
        "svg",
        Markup().join(parts),
        width=right + TURN,
        height=back + 2 * GAP + high_back,
        font_size=12,
        fill=palette.INK,
        role="img",
        aria_label="The U from above. The table of stations lists the same tasks.",
    )


def _operator(bar: Bar, middle: int, out: int, back: int, unit: str) -> Iterator[Markup]:
    centre = (out + back) // 2
    for leg, level, step in ((False, out, 6), (True, back, -6)):
        if any(block.back == leg for block in bar.blocks):
            yield _tag("path", d=f"M {middle} {centre} V {level}", stroke=palette.MUTED, stroke_dasharray="3 3")
        yield _tag(
            "path", d=f"M {middle + COLUMN // 3} {level - 5} l {step} 5 l {-step} 5", fill="none", stroke=palette.MUTED
        )
    yield _tag(
        "rect", x=middle - 56, y=centre - 20, width=112, height=40, rx=20, fill=palette.PAPER, stroke=palette.ACCENT
    )
    yield _tag("text", _cut(bar.code, 14), x=middle, y=centre - 3, text_anchor="middle", font_weight=600)
    yield _tag("text", f"{plain(round(bar.load, 2))} {unit}", x=middle, y=centre + 12, text_anchor="middle")


def _tasks(blocks: Sequence[Block], left: int, top: int, height: int, colour: str) -> Iterator[Markup]:
    names = [_cut(f"{block.task.id} {block.task.name}".strip(), MOST_LETTERS) for block in blocks]
    if len(names) > MOST_ROWS:
        names[MOST_ROWS - 1 :] = [f"and {len(names) - MOST_ROWS + 1:,} more"]
    if names:
        yield _tag("rect", x=left + 3, y=top, width=COLUMN - 6, height=height, rx=4, fill=colour)
    for row, name in enumerate(names, 1):
        yield _tag("text", name, x=left + 9, y=top + ROW * row)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _tag(name: str, content: str = "", **attributes: object) -> Markup:
    """Text is escaped, unless it is markup already."""
    pairs = Markup(" ").join(
        Markup('{}="{}"').format(key.replace("_", "-"), value) for key, value in attributes.items()
    )
    return Markup("<{0} {1}>{2}</{0}>").format(name, pairs, content)
