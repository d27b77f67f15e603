"""The best states of one layer of a beam, each only once.

A heap keeps the worst state on top, ready to be pushed out, and a chained hash table finds a state again. States are
compared bit by bit, so a proof never rests on a hash. The slot past the last is scratch space for a newcomer.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import part
from solvers.search.question import Words

MIX = np.uint64(0x9E3779B97F4A7C15)


class Pool(NamedTuple):
    placed: Words  # [slot, word]: a bit per task that has a station
    score: Floats
    origin: Ints  # the parent's slot while the layer is built, then where the state's trail ends
    heap: Ints  # slots; once sorted, the best first
    bucket: Ints  # [slot]
    following: Ints  # [slot]: the next in its bucket, plus 1
    first: Ints  # [bucket]: its first slot, plus 1


def new_pool(width: int, words: int) -> Pool:
    origin, heap, bucket, following = np.zeros((4, width + 1), np.int64)
    placed, first = np.zeros((width + 1, words), np.uint64), np.zeros(2 << width.bit_length(), np.int64)
    return Pool(placed, np.zeros(width + 1), origin, heap, bucket, following, first)


def bytes_per_state(words: int) -> int:
    return 8 * (words + 9)


@part
def find(pool: Pool) -> int:
    """The slot that holds the newcomer's state already, or -1."""
    newcomer, code = len(pool.heap) - 1, np.uint64(0)
    for word in range(pool.placed.shape[1]):
        code = (code ^ pool.placed[newcomer, word]) * MIX
        code ^= code >> np.uint64(32)
    pool.bucket[newcomer] = np.int64(code * MIX >> np.uint64(32)) & (len(pool.first) - 1)
    slot = pool.first[pool.bucket[newcomer]] - 1
    while slot >= 0:
        differs = np.uint64(0)
        for word in range(pool.placed.shape[1]):
            differs |= pool.placed[slot, word] ^ pool.placed[newcomer, word]
        if not differs:
            break
        slot = pool.following[slot] - 1
    return int(slot)


@part
def admit(pool: Pool, count: int, score: float, origin: int) -> int:
    """Add the newcomer, in place of the worst state if the pool is full. Returns the new count."""
    newcomer = len(pool.heap) - 1
    slot = count if count < newcomer else pool.heap[0]
    if count == newcomer:
        _unlink(pool, slot)
    for word in range(pool.placed.shape[1]):
        pool.placed[slot, word] = pool.placed[newcomer, word]
    bucket = pool.bucket[newcomer]
    pool.score[slot], pool.origin[slot], pool.bucket[slot] = score, origin, bucket
    pool.following[slot], pool.first[bucket] = pool.first[bucket], slot + 1
    if count == newcomer:
        _sink(pool, slot, count)
        return count
    at = count
    while at and pool.score[pool.heap[(at - 1) >> 1]] > score:
        pool.heap[at] = pool.heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    pool.heap[at] = slot
    return count + 1


@part
def close(pool: Pool, count: int) -> None:
    """Sort the heap, best first, and empty the hash table for the layer after next."""
    for last in range(count - 1, -1, -1):
        worst = pool.heap[0]
        pool.first[pool.bucket[worst]] = 0
        _sink(pool, pool.heap[last], last)
        pool.heap[last] = worst


@part
def _sink(pool: Pool, slot: int, count: int) -> None:
    at = 0
    while 2 * at + 1 < count:
        child = 2 * at + 1
        right_is_worse = child + 1 < count and pool.score[pool.heap[child + 1]] < pool.score[pool.heap[child]]
        child += right_is_worse
        if pool.score[pool.heap[child]] >= pool.score[slot]:
            break
        pool.heap[at], at = pool.heap[child], child
    pool.heap[at] = slot


@part
def _unlink(pool: Pool, slot: int) -> None:
    before = pool.first[pool.bucket[slot]] - 1
    if before == slot:
        pool.first[pool.bucket[slot]] = pool.following[slot]
        return
    while pool.following[before] - 1 != slot:
        before = pool.following[before] - 1
    pool.following[before] = pool.following[slot]
