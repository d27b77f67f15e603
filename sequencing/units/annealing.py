"""Run the annealer of units on one criterion: its temperatures, its mix of moves and its tracks."""

from typing import NamedTuple

import numpy as np

from sequencing.annealing import Annealing, gaps_up_to
from sequencing.clock import Clock
from sequencing.descent import Cost, cost_of
from sequencing.search.anneal import FROZEN, Stretch
from sequencing.search.lot import PEAK, VIOLATIONS, Floats, Order
from sequencing.search.units.anneal import UnitSettings, anneal_units
from sequencing.search.units.arrays import CHANGES, LATE, SOFT, SpacingArrays
from sequencing.search.units.changes import ODD_RUNS, WORK, UnitTracks
from sequencing.search.units.proposals import MoveMix
from sequencing.units.costs import launch_times, odd_runs, plant_cost, rule_costs
from sequencing.units.ranking import RankedCriteria
from sequencing.units.shift import kinds_of


class Style(NamedTuple):
    """Temperatures are in a usual step of the criterion. The rest are shares of the moves, as in `MoveMix`."""

    hot: float
    cold: float
    aimed: float
    seeking: float
    whole: float
    swaps: float
    reversals: float
    shifts: float


CROWDING = Style(0.14, 0.08, 0.5, 0.3, 0.3, 0.3, 0.55, 0.1)
STYLES = {
    "waiting": Style(1.0, 0.1, 0.0, 0.5, 0.2, 0.5, 0.1, 0.3),
    "late": Style(0.1, 0.02, 0.0, 0.4, 0.8, 0.1, 0.0, 0.65),
    "lateness": Style(2.0, 0.02, 0.0, 0.3, 0.8, 0.15, 0.05, 0.5),
    "excess": CROWDING,
    "violations": CROWDING,
    "changeovers": Style(0.25, 0.1, 0.0, 0.8, 0.6, 0.3, 0.4, 0.2),
    "soft_excess": Style(1.0, 0.15, 0.1, 0.8, 0.4, 0.45, 0.35, 0.1),
}
METHODS_STYLE = Style(0.0, 0.0, 0.0, 0.15, 0.0, 0.45, 0.15, 0.35)  # the temperatures are those for models
NEARLY_IN_TIME = 2.0  # of the time of a usual order
RANK_WEIGHT = 10.0  # of a priority against the next lower
WORK_A_SECOND = 6e8
FURTHEST = 2_000  # places between the ends of a move


class UnitAnnealing(Annealing):
    """One cooling of the units in `order` on the criterion `name`, with those before it frozen. It ends at `floor`.

    With `gentle`, a search on one of the plant's criteria spares those that come later.
    """

    def __init__(self, ranking: RankedCriteria, name: str, order: Order, floor: Cost, gentle: bool) -> None:
        self.ranking, self.shift, self.name, self.units, self.gentle = ranking, ranking.shift, name, order, gentle
        self.floor, models = floor, ranking.models(order)
        level = gentle and "level_rule" in ranking.own and len(self.shift.line.demand) > 1
        focus, cost = ranking.own.get(name, VIOLATIONS), cost_of(ranking.lot, models)
        super().__init__(ranking.lot, focus, models, cost, floor[0], level and "late" not in name)
        self._set_up()
        self.start = self.shift.start

    def _set_up(self) -> None:
        shift, name, own = self.shift, self.name, self.name in self.ranking.own
        self.style = METHODS_STYLE if own else STYLES[name]
        self.frozen, self.step = self._frozen(), self._usual_step()
        self.rules = self.frozen[shift.arrays.spacing.criterion] > 0
        self.arrays = shift.arrays._replace(
            spacing=SpacingArrays._make(each[self.rules] for each in shift.arrays.spacing)
        )
        self.tracks = self._tracks()
        enough = self.tracks.cost.copy()
        if not own:
            enough[shift.slots(name)] = self.floor
        self.plant = UnitSettings(
            focus=-1 if own else shift.slots(name).start,
            ranking=self.ranking.places([*self.ranking.before(name), name]),
            enough=enough,
            coldness=self.frozen,
            rules_from=self.arrays.spacing.criterion.searchsorted(np.arange(LATE + 1)),
            nearly_in_time=NEARLY_IN_TIME * self._usual_order,
            follows_models=own or self.lot.levelled,
            aimed=float(self.focus == PEAK or self.style.aimed),
            mix=self._mix(),
        )

    def _cool(self, stretch: Stretch, effort: float, clock: Clock) -> None:
        if not np.array_equal(self.tracks.order, self.units):
            self.tracks = self._tracks()
        super()._cool(stretch, effort, clock)
        self.units = self.tracks.best

    def _slice(self, stretch: Stretch, progress: float, effort: float) -> bool:
        plant, work = (
            self.plant._replace(coldness=self._coldness(progress)),
            self.tracks.counters[WORK] + effort * WORK_A_SECOND,
        )
        return anneal_units(self.lot, stretch, self._settings(progress), self.arrays, self.tracks, plant, int(work))

    def _frozen(self) -> Floats:
        frozen = np.zeros(LATE + 2 * self.shift.arrays.times.ranks)
        frozen[self.ranking.places([*self.ranking.before(self.name), self.name])] = FROZEN
        return frozen

    def _coldness(self, progress: float) -> Floats:
        coldness, shift, (hot, cold, *_) = self.frozen.copy(), self.shift, self.style
        if self.name not in self.ranking.own:
            focus = coldness[shift.slots(self.name)]
            focus[:] = RANK_WEIGHT ** np.arange(len(focus))[::-1].clip(max=4) / (
                self.step * hot * (cold / hot) ** progress
            )
            if "changeovers" in shift.ranking and not coldness[CHANGES]:
                if self.name in ("late", "lateness"):
                    coldness[CHANGES] = shift.timed * (0.5 + 2 * progress) / self._usual_change
                elif self.gentle:
                    coldness[CHANGES] = 1.0 / self._usual_change
        return coldness

    @property
    def _usual_change(self) -> float:
        cost = self.shift.arrays.changes.cost
        return float(np.median(cost[cost > 0])) if cost.any() else 1.0

    @property
    def _usual_order(self) -> float:
        """The time that it takes to launch."""
        times = self.shift.arrays.times
        return float(max(1, times.pace) * max(1, np.count_nonzero(times.order >= 0) / max(1, len(times.due))))

    def _usual_step(self) -> float:
        if self.name == "changeovers":
            return self._usual_change
        return self._usual_order if self.name in ("waiting", "lateness") else 1.0

    def _mix(self) -> MoveMix:
        arrays, name, style = self.shift.arrays, self.name, self.style
        by_order = np.where(arrays.times.order >= 0, arrays.times.order, -1 - self.shift.variant).astype(np.int32)
        setups = [*arrays.changes.value, *arrays.runs.value]
        runs = kinds_of(*setups) if setups else arrays.model
        firm = self.arrays.spacing.has[self.arrays.spacing.criterion != SOFT]
        likes = [runs, runs, runs, kinds_of(arrays.model, *firm)]
        if name in ("late", "lateness"):
            runs, likes = by_order, [by_order, runs]
            style = style._replace(whole=1.0, swaps=0.0) if self.gentle else style
        elif setups and name in self.ranking.own:
            style = style._replace(seeking=0.4, whole=0.5)
        elif not setups:
            style = style._replace(whole=0.0)
        near = self.lot.levelled or name in self.ranking.own
        furthest = self.gaps[-1] + 2 * self.arrays.spacing.span.max(initial=0) if near else FURTHEST
        gaps = gaps_up_to(max(2, min(furthest, self.shift.end - self.shift.start)))
        return MoveMix(runs, np.array(likes), gaps, *style[3:])

    def _tracks(self) -> UnitTracks:
        shift, order = self.shift, self.units
        times, cost = shift.arrays.times, plant_cost(shift, order)
        counters, last_place = np.zeros(5, np.int64), np.zeros(len(times.due) + 1, np.int64)
        counters[ODD_RUNS] = odd_runs(shift, order)
        np.maximum.at(last_place, times.order[order], np.arange(shift.size))
        sums = np.zeros((len(self.arrays.spacing.has), shift.size + 1), np.int32)
        self.arrays.spacing.has[:, order].cumsum(axis=1, out=sums[:, 1:])
        launches, waits = launch_times(shift, order)
        return UnitTracks(
            order=order.copy(),
            trial=order.copy(),
            best=order.copy(),
            cost=cost,
            best_cost=cost.copy(),
            change=np.zeros_like(cost),
            counters=counters,
            sums=sums,
            rule_costs=np.tile(rule_costs(shift, order)[self.rules], (2, 1)),
            launches=np.tile(launches, (2, 1)),
            waits=np.tile(waits, (2, 1)),
            last_place=last_place,
            seen=np.zeros_like(last_place),
        )
