"""Build the kernels' view of a problem."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sequencing.problem import SequenceMethod, SequenceProblem
from sequencing.search.lot import OVERLOAD, PEAK, UNLEVEL, UNLIMITED, Ints, LaunchRules, Lot
from sequencing.ticks import coarsening, deviation_steps, level_steps, station_work


@dataclass(frozen=True)
class Scale:
    """How a criterion's ticks turn back into its metric."""

    tick: Fraction = Fraction(1)
    base: Fraction = Fraction(0)
    exact: bool = True


def whole_shift(problem: SequenceProblem, method: SequenceMethod) -> tuple[Lot, dict[int, Scale]]:
    """The shift as one lot, holding only what the method looks at, and the scales of its peak and its overload."""
    demand = np.array(problem.demand, np.int64)
    steps, tick = level_steps(problem) if method == "level" else deviation_steps(problem)
    steps = steps[:, :0] if method == "overload" else steps
    drift_by = coarsening(abs(steps).max(initial=0) * problem.units)
    work = station_work(problem)
    stations = 0 if method == "level" else len(work.windows)
    work_by = coarsening(work.windows[:stations].sum() * (problem.units + 3))
    shift = Lot(
        demand,
        problem.units,
        1,
        np.array(problem.front, np.int32),
        _rules(problem),
        method == "bottleneck",
        *_level_places(demand),
        drift=np.array(steps // drift_by, np.int64, order="C"),
        loads=np.array(work.loads[:, :stations] // work_by, np.int64, order="C"),
        pace=work.pace // work_by if stations else 0,
        windows=np.array(work.windows[:stations] // work_by, np.int64),
        paces=np.array(work.paces[:stations] // work_by, np.int64),
        turns=np.array(work.turns[:stations], np.int64),
        feeds=np.array(work.feeds[:stations], np.int64),
    )
    return shift, {
        PEAK: Scale(tick * drift_by, exact=drift_by == 1),
        OVERLOAD: Scale(work.tick * work_by, work.unavoidable, work_by == 1 and work.exact),
    }


def repeating(shift: Lot, repeats: int) -> Lot:
    demand = shift.demand // repeats
    first_unit, earliest, latest = _level_places(demand)
    return shift._replace(
        demand=demand,
        size=shift.size // repeats,
        repeats=repeats,
        first_unit=first_unit,
        earliest=earliest,
        latest=latest,
    )


def up_to(lot: Lot, focus: int) -> Lot:
    """The lot without the criteria that come after `focus`."""
    if focus < OVERLOAD:
        none = lot.windows[:0].copy()
        lot = lot._replace(loads=lot.loads[:, :0].copy(), windows=none, paces=none, turns=none, feeds=none)
    if focus < PEAK:
        lot = lot._replace(drift=lot.drift[:, :0].copy())
    return lot._replace(levelled=lot.levelled and focus >= UNLEVEL)


def past_unit(lot: Lot, model: int, offsets: Ints) -> tuple[Ints, int]:
    """The operators' offsets after one more unit, and its overload. The kernels have `add_work` for this."""
    needed = offsets + lot.loads[model]
    reached = np.minimum(needed, lot.windows)
    after = np.maximum(reached - lot.paces, 0)
    after[lot.feeds] += after[lot.feeds + 1]
    after[lot.feeds + 1] = 0
    for column in lot.turns:
        after[column], after[column + 1] = after[column + 1], after[column]
    return after, int((needed - reached).sum())


def overload_scale(lot: Lot) -> float:
    """About how much work one unit differs by from the next."""
    shares = lot.demand / lot.size
    return max(1.0, float(np.sqrt((shares @ (lot.loads - shares @ lot.loads) ** 2).sum())))


def _level_places(demand: Ints) -> tuple[Ints, Ints, Ints]:
    size, first_unit = demand.sum(), demand.cumsum() - demand
    before, of = np.arange(size) - first_unit.repeat(demand), demand.repeat(demand)
    return first_unit, before * size // of, ((before + 1) * size - 1) // of


def _rules(problem: SequenceProblem) -> LaunchRules:
    """Leaves out the rules that no order can break."""
    models = len(problem.demand)
    spacing = [
        rule
        for rule in problem.spacing
        if rule.most < rule.span <= problem.units and sum(problem.demand[model] for model in rule.models) > rule.most
    ]
    has = np.zeros((len(spacing), models + 1), np.int64)
    for row, rule in zip(has, spacing, strict=True):
        row[list(rule.models)] = 1
    shortest, longest = np.ones(models, np.int64), np.full(models, UNLIMITED, np.int64)
    for batch in problem.batches:
        if units := problem.demand[batch.model]:
            shortest[batch.model] = min(batch.least, units + 1)
            if batch.most is not None and batch.most < units:
                longest[batch.model] = batch.most
    sizes = [*shortest[shortest > 1].tolist(), *longest[longest < UNLIMITED].tolist()]
    run_reach = max(sizes, default=-1) + 1
    most, span = np.array([r.most for r in spacing], np.int64), np.array([r.span for r in spacing], np.int64)
    return LaunchRules(has, most, span, shortest, longest, run_reach, max(run_reach, int(span.max(initial=0))))
