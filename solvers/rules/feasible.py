"""Decides whether any layout keeps the rules."""

import math
from dataclasses import dataclass
from fractions import Fraction

from solvers import two_stage
from solvers.core.instance import Goal, Search
from solvers.core.problem import BalanceProblem
from solvers.core.windows import all_work, windows
from solvers.model.limits import MOST_STATIONS
from solvers.model.names import StationNames
from solvers.model.rules import Rules
from solvers.rules import improve, sat
from solvers.rules.clauses import line_in_words
from solvers.rules.translate import Translation, translate

# Of the time that is left, each search in turn; CP-SAT has the rest.
DEFAULT_METHOD_SHARE, ANNEALING_SHARE = 0.25, 0.4


@dataclass(frozen=True)
class LineQuestion:
    """What is asked for, apart from the rules. `stations` is the most that may be used, if there is a most."""

    problem: BalanceProblem
    names: StationNames
    stations: int | None
    cycle_time: Fraction | None

    @property
    def in_words(self) -> str:
        line = line_in_words(self.problem, self.stations, self.cycle_time)
        many = not self.stations and len(self.problem.ids) > MOST_STATIONS
        return line + f" within the limit of {MOST_STATIONS:,} stations" * many

    @property
    def one_way(self) -> bool:
        """Whether a unit passes each station only once."""
        return True

    def translate(self, rules: Rules) -> Translation:
        return translate(self.problem, rules, self.names, self.cycle_time)

    def room(self, translation: Translation) -> tuple[int, int]:
        """The most stations and the longest cycle, in ticks, that any layout could need."""
        instance = translation.merged
        named = 0 if instance.allowed is None else instance.allowed.shape[1] - 1
        stations = self.stations or min(self.names.count, named + len(instance.times))
        cycle = all_work(instance)
        return stations, min(cycle, math.floor(self.cycle_time / translation.tick)) if self.cycle_time else cycle

    def plainly_impossible(self, translation: Translation) -> bool:
        """Whether the windows alone show that there is no layout, without a search."""
        return windows(translation.merged, *self.room(translation)) is None

    def any_layout(self, translation: Translation, search: Search) -> sat.Feasibility:
        """An assignment of the merged tasks, or a proof that there is none."""
        if self.plainly_impossible(translation):
            return sat.Feasibility(refuted=True)
        stations, cycle = self.room(translation)
        quiet = Search(search.clock, search.threads, search.seed)
        instance = translation.merged
        outcome = two_stage.solve(instance, Goal((stations, stations), cycle), quiet.part(DEFAULT_METHOD_SHARE))
        if outcome.assignments or outcome.infeasible:
            return sat.Feasibility(next(iter(outcome.assignments), None), outcome.infeasible)
        at = improve.shortest_cycle(instance, stations, (cycle, all_work(instance)), quiet.part(ANNEALING_SHARE))
        if at is not None and instance.cycle(at) <= cycle:
            return sat.Feasibility(at)
        return sat.decide(instance, stations, cycle, quiet)
