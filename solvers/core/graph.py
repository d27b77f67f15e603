"""The precedence graph: tasks are 0..n-1, and an arc (a, b) puts a before b."""

import heapq
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Arcs = Sequence[tuple[int, int]] | NDArray[np.int64]


def successors(n: int, arcs: Arcs) -> list[list[int]]:
    """The direct successors of each task."""
    after: list[list[int]] = [[] for _ in range(n)]
    for a, b in arcs.tolist() if isinstance(arcs, np.ndarray) else arcs:
        after[a].append(b)
    return after


def order(n: int, arcs: Arcs) -> list[int]:
    """Tasks in precedence order, otherwise as listed. Tasks in or behind a loop are left out."""
    after = successors(n, arcs)
    waiting = [0] * n
    for tasks in after:
        for task in tasks:
            waiting[task] += 1
    ready = [task for task in range(n) if not waiting[task]]
    ordered = []
    while ready:
        ordered.append(task := heapq.heappop(ready))
        for later in after[task]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(ready, later)
    return ordered


def followers(n: int, arcs: Arcs) -> list[int]:
    """For each task, a bit for every task that comes after it, directly or not."""
    after = successors(n, arcs)
    bits = [0] * n
    for task in reversed(order(n, arcs)):
        for later in after[task]:
            bits[task] |= bits[later] | 1 << later
    return bits


def packed_reach(n: int, arcs: Arcs) -> NDArray[np.uint8]:
    """`reach` with eight tasks to a byte, lowest bit first."""
    rows = bytearray().join(bits.to_bytes(-(-n // 8), "little") for bits in followers(n, arcs))
    return np.frombuffer(rows, np.uint8).reshape(n, -1)


def reach(n: int, arcs: Arcs) -> NDArray[np.bool_]:
    """`[a, b]` says whether a comes before b, directly or not."""
    return np.unpackbits(packed_reach(n, arcs), axis=1, count=n, bitorder="little").view(np.bool_)


def loops(n: int, arcs: Arcs) -> list[list[int]]:
    """Loops that share no task, each as a path back to its first task; none if the graph has an order."""
    after = successors(n, arcs)
    untried = [iter(tasks) for tasks in after]
    closed = set(order(n, arcs))
    found = []
    for root in range(n):
        path = {} if root in closed else {root: 0}  # task -> its place on the path
        while path:
            task = next(reversed(path))
            later = next((other for other in untried[task] if other not in closed), None)
            if later is None:
                closed.add(path.popitem()[0])
            elif later in path:
                loop = [path.popitem()[0] for _ in range(len(path) - path[later])][::-1]
                closed.update(loop)
                found.append([*loop, later])
            else:
                path[later] = len(path)
    return found


def count_pieces(n: int, links: Iterable[Sequence[int]]) -> int:
    """How many connected pieces the links leave."""
    leader = list(range(n))

    def find(task: int) -> int:
        while leader[task] != task:
            leader[task] = leader[leader[task]]
            task = leader[task]
        return task

    for a, b in links:
        leader[find(a)] = find(b)
    return sum(leader[task] == task for task in range(n))
