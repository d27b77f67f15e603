"""The lanes that minimise one criterion of a line with copies: the beam from either end, and annealing."""

import numpy as np

from solvers.core.instance import Ints, Search
from solvers.criteria.descent import ANNEALING, Attempt, LaneDescent, Report
from solvers.criteria.limits import Criterion, PassAnswer, StaffingLimits
from solvers.parallel.line import Staffing
from solvers.parallel.passes import FEWEST_COPIES, FIRST_LAYOUT, BeamRunner
from solvers.parallel.questions import StaffingQuestions
from solvers.parallel.repair import repair
from solvers.stage1.driver import MEMORY
from solvers.stage1.frontier import Lane

THOROUGH_FROM_WORK = 2_000_000
ANNEALING_LANES = 3


class ParallelDescent(LaneDescent[Staffing]):
    def __init__(
        self,
        questions: StaffingQuestions,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Staffing | None = None,
        report: Report | None = None,
    ) -> None:
        super().__init__(questions.line, criterion, limits, lower, start, report)
        self.questions = questions

    def _new_lanes(self, stride: int) -> list[Lane]:
        directions = (False,) if self.criterion == "copied" else (False, True)
        annealing = ANNEALING_LANES if self.limits.moves and self.criterion != "copied" else 0
        return [
            *(Lane(self.span, ANNEALING, False, 1) for _ in range(annealing)),
            *(Lane(self.span, side, up, stride) for up in directions for side in self.questions.sides),
        ]

    def _worker(self, search: Search, random: np.random.Generator, halt: Ints) -> Attempt[Staffing]:
        runner = BeamRunner(self.questions, random, halt, MEMORY // search.threads)

        def attempt(lane: Lane, limits: StaffingLimits) -> PassAnswer[Staffing]:
            if lane.sides == ANNEALING:
                return repair(self.questions, limits, self.best, lane.width, random, search.clock)
            stuck = self.work >= THOROUGH_FROM_WORK and lane.width > 2 and limits.moves is None
            question = self.questions.ask(limits, lane.sides, stuck and self.criterion in ("cycle", "operators"))
            if question is None:
                return PassAnswer(None, True)
            return runner.run(question, lane.width, FEWEST_COPIES if self.criterion == "copied" else FIRST_LAYOUT)

        return attempt
