"""Sets up a request for the search that counts operators: the stations, their copies, the rules, and the kernels."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from solvers.core.instance import Goal, Instance, Search
from solvers.core.problem import BalanceProblem
from solvers.criteria.limits import StaffingLimits
from solvers.criteria.request import StaffingRequest
from solvers.errors import Fault, InputError
from solvers.model.design import copy_codes
from solvers.model.limits import MOST_OPERATORS
from solvers.model.names import StationNames, check_names, copy_faults, stations_named
from solvers.model.options import Options
from solvers.parallel.descent import ParallelDescent
from solvers.parallel.line import ParallelLine
from solvers.parallel.passes import BeamRunner
from solvers.parallel.questions import StaffingQuestions
from solvers.parallel.smoothing import new_walk
from solvers.rebalance.today import with_stations_settled, with_todays_staff
from solvers.rules import sat
from solvers.rules.translate import Translation
from solvers.search.objective import Archive
from solvers.search.parallel import walk
from solvers.stage2 import scoring


class ParallelRequest(StaffingRequest):
    @classmethod
    def of(cls, problem: BalanceProblem, options: Options) -> "ParallelRequest":
        closable = False
        if options.start:
            closable = options.stations is None and (options.operators is not None or options.line_kind == "parallel")
            options = with_todays_staff(with_stations_settled(problem, options), closable)
        stations = options.stations[1] if isinstance(options.stations, tuple) else options.stations
        check_names(problem.product, options.rules, options.station_codes, stations)
        names = StationNames(options.station_codes, stations)
        if faults := list(_copy_faults(options, names)):
            raise InputError(faults)
        return cls(problem, names, stations, options.cycle_time, options, closable)

    def line(self, translation: Translation) -> ParallelLine:
        instance, options = translation.merged, self.options
        fixed = {self.names.positions([station])[0]: copies for station, copies in options.copies.items()}
        required = self.stations or max(fixed, default=-1) + 1
        count = self.stations or max(required + 1, 0 if instance.allowed is None else instance.allowed.shape[1])
        least, most = np.full(count, int(not self.closable)), np.full(count, options.most_copies)
        if self.closable:
            least[self.names.positions(station for _, station in stations_named(options.rules))] = 1
        least[list(fixed)] = most[list(fixed)] = list(fixed.values())
        return ParallelLine(instance, np.bincount(translation.node), least, most, bool(self.stations), required)

    def limits(self, line: ParallelLine, tick: Fraction) -> StaffingLimits:
        """What was given, and otherwise as much as any layout could need."""
        cycle = self.cycle_time / tick * line.grid if self.cycle_time else line.all_work * line.grid
        seats = int(line.most.sum()) + (0 if line.bounded else len(line.size) * int(line.most[-1]))
        return StaffingLimits(cycle, min(self.options.operators or MOST_OPERATORS, seats))

    def plainly_impossible(self, translation: Translation) -> bool:
        line = self.line(translation)
        return StaffingQuestions(line).ask(self.limits(line, translation.tick), every_load=True) is None

    def any_layout(self, translation: Translation, search: Search) -> sat.Feasibility:
        line = self.line(translation)
        limits = self.limits(line, translation.tick)
        found = ParallelDescent(StaffingQuestions(line), "operators", limits, limits.operators).run(search)
        if found.staffing is None:
            return sat.Feasibility(refuted=found.proved)
        return sat.Feasibility(found.staffing.at, copies=found.staffing.copies)


def _copy_faults(options: Options, names: StationNames) -> Iterator[Fault]:
    yield from copy_faults(options.copies, names)
    most, codes = max([options.most_copies, *options.copies.values()]), set(options.station_codes)
    for code in options.station_codes if most > 1 else ():
        for taken in codes.intersection(copy_codes(code, most)):
            yield Fault(
                f"a copy of station {code} would be called {taken}, like another station; rename one", "parallel"
            )


@cache
def prepare(smoothing: bool = True) -> None:
    """Load the kernels by a run on three tasks."""
    instance, ones = Instance(np.array([3, 2, 2]), np.array([[0, 1]]), np.ones((3, 1))), np.ones(3, np.int64)
    questions = StaffingQuestions(ParallelLine(instance, ones, ones[:1], 2 * ones[:1]))
    question = questions.ask(StaffingLimits(4, 4))
    assert question
    found = BeamRunner(questions, np.random.default_rng(0), np.zeros(1, np.int64), 2**20).run(question, 4).staffing
    assert found
    if smoothing:
        objective = scoring.objective(instance, Goal(cycle=2), {"ssal": 1}, 4, 2)
        archive = Archive(np.full(1, np.inf), np.zeros((1, 3), np.int64))
        walk.anneal(question, objective, new_walk(question, objective, found, 1), archive, 1, 1.0, np.ones(2))
