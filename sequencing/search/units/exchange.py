"""The one move of the search over units: two blocks change places, each perhaps reversed.

A swap, a shift and a reversal are special cases. The order after a move is read through it, without being written,
so that a rule pays only for the places near the four cuts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.search.kernel import part
from sequencing.search.lot import Order


class Exchange(NamedTuple):
    """The head is from `first` up to `middle`, and the tail from `tail` up to `stop`."""

    first: int
    middle: int
    tail: int
    stop: int
    turn_head: bool
    turn_tail: bool


@part
def cut(move: Exchange, number: int, after: bool) -> int:
    """The position after each of the four cuts, in rising order."""
    if number == 1:
        return move.first + move.stop - move.tail if after else move.middle
    if number == 2:
        return move.stop - move.middle + move.first if after else move.tail
    return move.first if number == 0 else move.stop


@part
def unit_at(order: Order, move: Exchange, place: int, after: bool) -> int:
    if after and move.first <= place < move.stop:
        into, left = place - move.first, move.stop - 1 - place
        if into < move.stop - move.tail:
            place = move.stop - 1 - into if move.turn_tail else move.tail + into
        elif left < move.middle - move.first:
            place = move.first + left if move.turn_head else move.middle - 1 - left
        else:
            place = move.middle + into - (move.stop - move.tail)
    return int(order[place])


@part
def sum_before(sums: NDArray[np.int32], move: Exchange, place: int, after: bool) -> int:
    """A running sum up to a place, which may lie beyond either end."""
    if not (after and move.first < place < move.stop):
        return int(sums[min(max(place, 0), len(sums) - 1)])
    into, left, tail = place - move.first, move.stop - place, move.stop - move.tail
    if into <= tail:
        start = move.stop - into if move.turn_tail else move.tail
        return int(sums[move.first] + sums[start + into] - sums[start])
    if left <= move.middle - move.first:
        start = move.first if move.turn_head else move.middle - left
        return int(sums[move.stop] - sums[start + left] + sums[start])
    return int(
        sums[move.stop] - sums[move.tail] + sums[move.first] + sums[move.middle + into - tail] - sums[move.middle]
    )
