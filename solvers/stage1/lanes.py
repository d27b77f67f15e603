"""A lane is one way of closing a range of open values, with a beam that widens as it fails."""

from dataclasses import dataclass

from solvers.search.question import BACK, BOTH, FRONT
from solvers.stage1.frontier import OpenRange
from solvers.stage1.passes import PassOutcome

GROWTH = 1.7
PASS_WORK = 20_000  # what preparing a pass costs
CLIMBING_COST = 4  # lanes that raise the bound get this much less of the work


@dataclass(eq=False)
class Lane:
    """It descends from the best layout or climbs from the bound, in strides that grow while it succeeds."""

    span: OpenRange
    sides: int
    climbing: bool
    stride: int
    width: float = 1.0
    work: int = 0
    busy: bool = False

    @property
    def ready(self) -> bool:
        return not self.busy and self.span.low + self.climbing <= self.span.top

    def target(self) -> int:
        span = self.span
        self.stride = max(1, min(self.stride, (span.top - span.low + 2) // 2))
        return span.low + self.stride - 1 if self.climbing else span.top - self.stride + 1

    def learn(self, answer: PassOutcome, interrupted: bool) -> None:
        self.busy = False
        self.work += (PASS_WORK + answer.work) * (CLIMBING_COST if self.climbing else 1)
        if interrupted:
            return
        if answer.refuted if self.climbing else answer.assignment is not None:
            self.stride *= 2
        elif self.stride > 1:
            self.stride = -(-self.stride // (2 if answer.refuted else 4))
        elif not answer.refuted:
            self.width = max(1, self.width / GROWTH**3) if answer.too_wide else self.width * GROWTH


def lanes_for(span: OpenRange) -> list[Lane]:
    # A pass over stations ends as soon as it has placed every task, so it needs no stride to get far.
    stride = 1 if span.stations is None else span.top
    return [
        Lane(span, sides, climbing, 1 if climbing else stride)
        for climbing in (False, True)
        for sides in (FRONT, BACK, BOTH)
    ]
