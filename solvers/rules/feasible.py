"""Is there any layout that keeps the rules?"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvers import two_stage
from solvers.instance import Goal, Instance, Search
from solvers.problem import Problem
from solvers.rules import sat
from solvers.rules.model import Rules
from solvers.rules.names import StationNames
from solvers.rules.translate import Translation, translate
from solvers.rules.windows import windows

COMPILED_SHARE = 0.5  # of the time, before CP-SAT takes over


@dataclass(frozen=True)
class Line:
    """What is asked for, apart from the rules. `stations` is the most that may be used, if there is a most."""

    problem: Problem
    names: StationNames
    stations: int | None
    cycle_time: Fraction | None

    def translate(self, rules: Rules) -> Translation:
        return translate(self.problem, rules, self.names, self.cycle_time)

    def room(self, translation: Translation) -> tuple[int, int]:
        """The most stations and the longest cycle, in ticks, that a layout can have any use for."""
        instance = translation.merged
        named = 0 if instance.allowed is None else instance.allowed.shape[1] - 1
        stations = self.stations or min(self.names.count, named + len(instance.times))
        cycle = all_work(instance)
        return stations, min(cycle, math.floor(self.cycle_time / translation.tick)) if self.cycle_time else cycle

    def plainly_impossible(self, translation: Translation) -> bool:
        """Whether it takes no search to see that there is no layout."""
        return windows(translation.merged, *self.room(translation)) is None

    def any_layout(self, translation: Translation, search: Search) -> sat.Verdict:
        """An assignment of the merged tasks, or a proof that there is none."""
        if self.plainly_impossible(translation):
            return sat.Verdict(refuted=True)
        stations, cycle = self.room(translation)
        quiet = Search(search.clock, search.threads, search.seed)
        outcome = two_stage.solve(translation.merged, Goal((stations, stations), cycle), quiet.part(COMPILED_SHARE))
        if outcome.assignments or outcome.infeasible:
            return sat.Verdict(next(iter(outcome.assignments), None), outcome.infeasible)
        return sat.decide(translation.merged, stations, cycle, quiet)


def all_work(instance: Instance) -> int:
    """A cycle time that is never too short."""
    return instance.cycle(np.zeros_like(instance.times))
