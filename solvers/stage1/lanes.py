"""A lane is one way of attacking a ladder, with a beam that widens as it fails."""

from dataclasses import dataclass

from solvers.search.question import BACK, BOTH, FRONT
from solvers.stage1.frontier import Ladder
from solvers.stage1.passes import Answer

GROWTH = 1.7
PASS_WORK = 20_000  # what preparing a pass costs
CLIMBING_COST = 4  # lanes that raise the bound get this much less of the work


@dataclass(eq=False)
class Lane:
    """It descends from the best layout or climbs from the bound, in strides that grow while it succeeds."""

    ladder: Ladder
    sides: int
    climbing: bool
    stride: int
    width: float = 1.0
    work: int = 0
    busy: bool = False

    @property
    def ready(self) -> bool:
        return not self.busy and self.ladder.low + self.climbing <= self.ladder.top

    def rung(self) -> int:
        ladder = self.ladder
        self.stride = max(1, min(self.stride, (ladder.top - ladder.low + 2) // 2))
        return ladder.low + self.stride - 1 if self.climbing else ladder.top - self.stride + 1

    def learn(self, answer: Answer, interrupted: bool) -> None:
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


def lanes_for(ladder: Ladder) -> list[Lane]:
    # A pass over stations ends as soon as it has placed every task, so it needs no stride to get far.
    stride = 1 if ladder.stations is None else ladder.top
    return [
        Lane(ladder, sides, climbing, 1 if climbing else stride)
        for climbing in (False, True)
        for sides in (FRONT, BACK, BOTH)
    ]
