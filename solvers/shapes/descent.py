"""The lanes that minimise one criterion of a shaped line: beams, annealing and CP-SAT."""

import math
from dataclasses import replace

import numpy as np

from solvers import two_stage
from solvers.core.instance import Goal, Ints, Search
from solvers.criteria.descent import ANNEALING, Attempt, LaneDescent, Report
from solvers.criteria.limits import Criterion, Minimum, PassAnswer, StaffingLimits
from solvers.search.question import BACK, FRONT
from solvers.search.shapes.question import ShapeQuestion
from solvers.shapes import sat
from solvers.shapes.annealing import mend, rough_seating
from solvers.shapes.joining import joined
from solvers.shapes.line import Seating
from solvers.shapes.passes import ShapeBeams
from solvers.shapes.questions import ShapeQuestions
from solvers.stage1.driver import MEMORY
from solvers.stage1.frontier import Lane
from solvers.stage1.questions import Effort

EXACT, SPARING, SAT = -2, -3, -4  # like ANNEALING, in place of a lane's side
THOROUGH_FROM_WORK = 2_000_000
SAT_FROM_WORK = 3_000_000  # of each other lane, since loading CP-SAT takes longer than most small lines do
SPARING_FROM_WORK = 500_000
STRAIGHT_FROM_WORK = 20_000_000  # without a gain
STRAIGHT_SHARES = {"u": 0.1, "crew": 0.85}  # of the descent's time
FROM_THE_BEST = 0.5  # the share of attempts within a move limit that start from the best layout, and not from today's
MOST_TOO_MANY = 2  # moves of a layout to start from


class ShapeDescent(LaneDescent[Seating]):
    def __init__(
        self,
        questions: ShapeQuestions,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Seating | None = None,
        report: Report | None = None,
    ) -> None:
        super().__init__(questions.line, criterion, limits, lower, start, report)
        self.questions = questions

    def run(self, search: Search, share: float = 1, patience: float = math.inf) -> Minimum[Seating]:
        """A straight layout is also one of a U or of crews, so the straight line's search helps if the lanes stall."""
        goal, line = self._straight_goal(), self.questions.line
        if self.best and line.kind == "crew" and self.criterion == "stations":
            fewer = joined(self.questions, self.best, line.cycle_of(self.limits), np.random.default_rng(search.seed))
            if line.keeps(fewer, self.limits):
                self._offer(fewer)
        if goal is None:
            return super().run(search, share, patience)
        soft = search.clock.part(share)
        found = super().run(search, share, STRAIGHT_FROM_WORK)
        if found.proved or (soft.expired and found.staffing):
            return found
        quiet = Search(soft.part(STRAIGHT_SHARES[line.kind]), search.threads, search.seed)
        for assignment in two_stage.solve(line.translation.merged, goal, quiet).assignments:
            seating = line.seating(assignment[line.translation.node])
            if line.keeps(seating, self.limits):
                self._offer(seating)
        return super().run(search, soft.left / max(search.clock.left, 1e-9), patience)

    def _straight_goal(self) -> Goal | None:
        line, limits = self.questions.line, self.limits
        if line.kind not in STRAIGHT_SHARES or limits.moves is not None or len(line.instance.kinds.most):
            return None
        if self.criterion == "cycle":
            count = min(limits.operators, limits.stations or 0)
            return Goal((count, count)) if line.folded or count == limits.operators else None
        counts_people = self.criterion == "operators" or line.folded
        roomy = line.folded or (limits.stations or 0) >= self.span.low
        return Goal(cycle=line.cycle_of(limits)) if counts_people and roomy else None

    def _new_lanes(self, stride: int) -> list[Lane]:
        line, span = self.questions.line, self.span
        proving = [Lane(span, SAT, up, 1, work=SAT_FROM_WORK * (1 + 3 * up)) for up in (False, True)]
        mending = [Lane(span, ANNEALING, False, 1) for _ in range(2)]
        if self.limits.moves is not None:
            return [*mending, *proving]
        sides = (FRONT,) if line.folded or line.numbered else (FRONT, BACK)
        sampling = [Lane(span, side, False, stride) for side in sides]
        if not line.folded:
            return [*sampling, mending[0], *proving]
        exact = [Lane(span, EXACT, up, 1 if up else stride) for up in (False, True)]
        sparing = [Lane(span, SPARING, False, 1, work=SPARING_FROM_WORK) for _ in range(2)]
        relaxed = (line.group >= 0).any() or len(line.instance.kinds.most) or line.numbered
        return [*exact, *sampling, mending[0], *proving] if relaxed else [*exact, *sparing]

    def _worker(self, search: Search, random: np.random.Generator, halt: Ints) -> Attempt[Seating]:
        line, runner = self.questions.line, ShapeBeams(self.questions, random, halt, MEMORY // search.threads)

        def attempt(lane: Lane, limits: StaffingLimits) -> PassAnswer[Seating]:
            stuck = self.work >= THOROUGH_FROM_WORK and lane.width > 2
            effort = Effort.THOROUGH if stuck else Effort.USUAL if lane.width else Effort.LIGHT
            q = self.questions.ask(limits, effort)
            if q is None:
                return PassAnswer(None, True)
            if lane.sides == SAT:
                answer = sat.decide(line, q, limits, lane.width, search, halt)
            elif lane.sides in (EXACT, SPARING):
                answer = runner.exact(q, lane.width, effort, lane.sides == SPARING)
            elif lane.sides == ANNEALING or limits.moves is not None:
                start = self._to_mend(q, limits, random)
                answer = PassAnswer(start, False)
                if not line.keeps(start, limits):
                    answer = mend(line, q, limits, start, max(1, lane.width), random, halt)
            else:
                answer = runner.sampled(q, lane.sides, lane.width)
            if answer.staffing and not line.keeps(answer.staffing, limits):
                mended = mend(line, q, limits, answer.staffing, max(1, lane.width), random, halt)
                answer = replace(mended, work=mended.work + answer.work)
            return (
                answer if not answer.staffing or line.keeps(answer.staffing, limits) else replace(answer, staffing=None)
            )

        return attempt

    def _drawn_target(self, random: np.random.Generator) -> int:
        return self.span.top if self.criterion in ("stations", "operators") else super()._drawn_target(random)

    def _to_mend(self, q: ShapeQuestion, limits: StaffingLimits, random: np.random.Generator) -> Seating:
        line, best = self.questions.line, self.best
        if best and limits.moves is not None:
            near = line.value(best, "moves") <= limits.moves + MOST_TOO_MANY
            best = best if near and random.random() < FROM_THE_BEST else None
        return best or rough_seating(line, q, today=limits.moves is not None or random.random() < FROM_THE_BEST)
