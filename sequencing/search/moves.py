"""The annealer's moves. Each rearranges one stretch of an order, from `first` to `last`, into a trial copy."""

from sequencing.search.kernel import part
from sequencing.search.lot import Ints, Order

SWAP = 0
REVERSAL = -1
# Any other move is a rotation: so many units go from the start of the stretch to its end.

LONGEST_ROTATION = 64


@part
def uniform(dice: Ints) -> float:
    """The high bits of Knuth's 64-bit congruential generator, which is several times quicker than numpy's."""
    dice[0] = dice[0] * 6364136223846793005 + 1442695040888963407
    return float((dice[0] >> 32) & 0xFFFFFFFF) * 2.0**-32


@part
def below(dice: Ints, bound: int) -> int:
    return int(uniform(dice) * bound)


@part
def choose_move(dice: Ints, length: int, reversals: float) -> int:
    draw = uniform(dice)
    if draw < reversals:
        return REVERSAL
    draw = (draw - reversals) / (1 - reversals)
    if draw < 0.5 or length > LONGEST_ROTATION:
        return SWAP
    if draw < 0.9:
        return 1 if draw < 0.7 else length - 1
    return 1 + below(dice, length - 1)


@part
def start_of_batch(order: Order, place: int, lowest: int) -> int:
    while place > lowest and order[place - 1] == order[place]:
        place -= 1
    return place


@part
def rearrange(order: Order, first: int, last: int, move: int, trial: Order) -> None:
    if move == SWAP:
        trial[first], trial[last] = order[last], order[first]
    elif move == REVERSAL:
        source, target = order[first : last + 1], trial[first : last + 1]
        for place in range(len(source)):
            target[place] = source[len(source) - 1 - place]
    else:
        for place in range(first, last + 1):
            trial[place] = order[place + move if place + move <= last else place + move - (last - first + 1)]


@part
def copy_stretch(source: Order, first: int, last: int, target: Order) -> None:
    source, target = source[first : last + 1], target[first : last + 1]
    for place in range(len(source)):
        target[place] = source[place]
