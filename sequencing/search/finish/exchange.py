"""The move of both annealers: two blocks of an order change places. With one of them empty, it is a shift."""

from sequencing.search.kernel import part
from sequencing.search.lot import Ints
from sequencing.search.moves import below, uniform

NEAR, FAR = 12, 500  # units between the blocks
LONGEST_BLOCK = 24


@part
def choose_blocks(dice: Ints, start: int, end: int) -> tuple[int, int, int, int]:
    """The bounds a <= b <= c <= d of the blocks [a, b) and [c, d). There is no move if d is past the end."""
    draw, size = uniform(dice), end - start
    one = other = 1
    if draw > 0.3:
        one = 1 + int(uniform(dice) ** 3 * min(LONGEST_BLOCK, size // 2))
        other = 0 if draw > 0.6 else one if draw > 0.4 else 1 + below(dice, 4)
        if uniform(dice) < 0.5:
            one, other = other, one
    room = max(0, size - one - other)
    between = below(dice, min(room + 1, NEAR if uniform(dice) < 0.4 else FAR))
    a = start + below(dice, room - between + 1)
    return a, a + one, a + one + between, a + one + between + other


@part
def old_place(place: int, a: int, b: int, c: int, d: int) -> int:
    """Where the unit stood that the exchange brings to this place."""
    if place < a or place >= d:
        return place
    if place < a + d - c:
        return place - a + c
    return place - (d - c) + (b - a) if place < a + d - b else place - (d - b)
