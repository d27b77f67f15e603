"""Give work to stations that were asked for and are not needed, by cutting busy stations in two."""

import heapq
from itertools import pairwise

import numpy as np

from solvers.core.instance import Ints
from solvers.shapes.line import Seating, ShapedLine


def on_all_stations(line: ShapedLine, seating: Seating, stations: int, operators: int) -> Seating:
    """As far as so many operators go. A part of a station keeps every limit that the whole kept."""
    spare, missing = operators - len(np.unique(seating.company)), stations - seating.stations
    if line.numbered or missing <= 0:
        return seating
    # On a U the way back is listed from its end, so that the later part of a station lies nearer to the turn.
    turn = seating.order.argsort()
    order = np.lexsort((np.where(seating.back, -turn, turn), seating.back, seating.at))
    done = np.concatenate([[0], line.instance.times[order].cumsum()])
    edges = [0, *np.bincount(seating.at).cumsum().tolist()]
    pieces = sorted((int(done[first] - done[end]), first, end) for first, end in pairwise(edges))
    while pieces and missing:
        _, first, end = heapq.heappop(pieces)
        tasks = order[first:end]
        cuts = np.flatnonzero(
            (_straddling(line.group[tasks]) == 0) & ((more := _straddling(seating.seat[tasks])) <= spare)
        )
        if len(cuts):
            uneven = np.abs(2 * done[first + 1 + cuts] - done[first] - done[end])
            best = cuts[np.lexsort((uneven, more[cuts]))[0]]
            cut, spare, missing = first + 1 + int(best), spare - int(more[best]), missing - 1
            edges.append(cut)
            for part in ((first, cut), (cut, end)):
                heapq.heappush(pieces, (int(done[part[0]] - done[part[1]]), *part))
    at = np.searchsorted(sorted(edges), order.argsort(), side="right") - 1
    return line.seating(at, seating.seat, turn)


def _straddling(labels: Ints) -> Ints:
    """For each gap between two neighbours, how many labels other than -1 occur on both sides of it."""
    count = np.zeros(len(labels) - 1, np.int64)
    for label in np.unique(labels[labels >= 0]):
        where = np.flatnonzero(labels == label)
        count[where[0] : where[-1]] += 1
    return count
