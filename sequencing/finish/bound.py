"""A finish time that no launch order can beat. Waits only add to it."""

import numpy as np

from sequencing.search.finish.recurrences import Floats, Ints
from sequencing.transport.line import FlowLine


def least_finish(line: FlowLine, demand: Ints) -> float:
    loads, counts, units = line.loads[demand > 0], demand[demand > 0], int(demand.sum())
    work, first = counts @ loads / line.copies, line.copies.cumsum() - line.copies
    if line.folded:  # an operator has the work of both legs, and begins no sooner than on the way out
        work = np.append(line.by_operator(work), work[line.stations // 2 :] * 0)
    in_steps = (units + line.places - 1) * line.pace
    if line.movement in ("helped", "stopping"):
        return max(in_steps, float((first * line.pace + work).max()) * (line.movement == "stopping"))
    stays = loads if line.movement == "free" else np.maximum(loads, line.pace * line.copies)
    heads = (stays.cumsum(1) - stays).min(0)
    tails = (stays[:, ::-1].cumsum(1)[:, ::-1] - stays).min(0)
    bounds = [(heads + counts @ stays / line.copies + tails).max(), (units - 1) * line.pace + stays.sum(1).min()]
    bounds.append((heads + work).max())
    single = line.copies == 1
    if line.movement == "indexed" and single.any():
        bounds += [in_steps, _longest_steps(stays[:, single], counts) + (single.sum() - 1) * stays[:, single].min()]
    if line.movement == "free":
        # With no place between them, two neighbours pass units on in step.
        for at in np.flatnonzero(single[:-1] & single[1:] & (line.buffers[:-1] == 0)):
            pair = stays[:, at : at + 2]
            bounds.append(heads[at] + _longest_steps(pair, counts) + pair.min() + tails[at + 1])
    return float(max(bounds))


def _longest_steps(loads: Floats, counts: Ints) -> float:
    """The r-th longest step of stations that move together is no shorter than the r-th longest load of any of them."""
    ranked = np.argsort(-loads, axis=0)
    reached, levels = counts[ranked].cumsum(0), np.take_along_axis(loads, ranked, 0)
    longest = np.zeros(counts.sum())
    np.maximum.at(longest, reached.ravel() - 1, levels.ravel())
    return float(np.maximum.accumulate(longest[::-1]).sum())
