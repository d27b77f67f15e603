"""Subset sums over a forest in preorder, as rows of bits.

Bit b of row p is set if the tasks from place p on can add up to a sum s with s >> shift == b. With a shift, a carry
is always assumed possible, so the table may hold a sum that cannot occur, but never lacks one that can.
"""

import numpy as np

from solvers.core.instance import Ints
from solvers.search.kernel import part
from solvers.search.question import Words

ONE = np.uint64(1)
ALL = np.uint64(2**64 - 1)


@part
def tabulate(sums: Words, times: Ints, task: Ints, end: Ints, size: int, shift: int) -> None:
    for word in range(sums.shape[1]):
        sums[size, word] = word == 0
    for place in range(size - 1, -1, -1):
        time, row, skipped = times[task[place]], sums[place], sums[end[place]]
        for word in range(len(row)):
            row[word] = skipped[word]
        for step in range(time >> shift, ((time + (1 << shift) - 1) >> shift) + 1):
            _add_shifted(row, sums[place + 1], step)


@part
def _add_shifted(row: Words, source: Words, step: int) -> None:
    whole, up, down = step >> 6, np.uint64(step & 63), np.uint64(63 - (step & 63))
    if whole < len(row):
        target = row[whole:]
        target[0] |= source[0] << up
        for word in range(len(target) - 1):
            target[word + 1] |= source[word + 1] << up | source[word] >> down >> ONE


@part
def can_sum(sums: Words, place: int, low: int, high: int, shift: int) -> bool:
    """Whether the tasks from `place` on may add up to something from `low` to `high`."""
    if low <= 0 or high < low:
        return high >= max(low, 0)
    low, high = low >> shift, high >> shift
    word = high >> 6
    bits = sums[place, word] & ALL >> np.uint64(63 - (high & 63))
    while word > low >> 6 and not bits:
        word -= 1
        bits = sums[place, word]
    return bool(bits if word > low >> 6 else bits >> np.uint64(low & 63))


@part
def add_time(row: Words, time: int) -> None:
    """Add to a single row every sum that one more task makes possible."""
    whole, up, down = time >> 6, np.uint64(time & 63), np.uint64(63 - (time & 63))
    for word in range(len(row) - 1, whole, -1):
        row[word] |= row[word - whole] << up | row[word - whole - 1] >> down >> ONE
    row[whole] |= row[0] << up
