"""A remedy as it is offered, and as it is taken."""

from typing import Literal, Self

from pydantic import Field, model_validator

from service.common.schemas import EditableSchema, Reply
from solvers.errors import InputError
from solvers.model.limits import LONGEST_TIME_LIMIT, MOST_TASKS

RemedyKind = Literal["moves", "operators", "overtime", "postpone", "takt"]
COUNTED = {"moves": "the most tasks that may move", "operators": "the people on the line"}
COUNT_MEANS = f"For `moves`, {COUNTED['moves']}; for `operators`, {COUNTED['operators']}."


class Remedy(Reply):
    kind: RemedyKind
    title: str
    effect: str = Field(description="What it would bring, in words.")
    enough: bool = Field(default=True, description="False if it helps, but the shift would still not fit.")
    count: int | None = Field(default=None, description=COUNT_MEANS)


class RemedyRequest(EditableSchema):
    """A remedy to take. One that was offered can be sent back as it is."""

    read_only = frozenset({"title", "effect", "enough"})

    kind: RemedyKind
    count: int | None = Field(default=None, ge=0, le=MOST_TASKS, description=COUNT_MEANS)
    time_limit: float = Field(
        default=10, gt=0, le=LONGEST_TIME_LIMIT, description="Seconds. Left out, a draft on the same layout gets less."
    )

    @property
    def rebalances(self) -> bool:
        return self.kind in COUNTED

    @model_validator(mode="after")
    def _counted_where_needed(self) -> Self:
        if self.rebalances and self.count is None:
            raise InputError(f"the remedy {self.kind} needs a count: {COUNTED[self.kind]}", "count")
        if not self.rebalances and self.count is not None:
            raise InputError(f"the remedy {self.kind} takes no count", "count")
        return self
