"""What a comparison runs: products, the cycle times of each, replications and methods."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from service.solving.schemas import BalanceOptions
from solvers.balancer import METHOD_NAMES
from solvers.classic import METHODS
from solvers.errors import InputError
from solvers.model.product import Product

MOST_RUNS = 100_000


@dataclass(frozen=True)
class Subject:
    """A product to balance, and the question to ask at each level of the cycle time factor."""

    name: str
    product: Product
    demand: Mapping[str, int] | None
    questions: Sequence[BalanceOptions]


@dataclass(frozen=True)
class Case:
    """One problem that every method is given."""

    subject: Subject
    product: Product
    level: int
    replication: int

    @property
    def question(self) -> BalanceOptions:
        return self.subject.questions[self.level]


@dataclass(frozen=True)
class Design:
    """Each replication has a seed of its own; with `redraw`, those after the first also have new task times."""

    subjects: Sequence[Subject]
    methods: Sequence[str] = METHOD_NAMES
    parameters: Mapping[str, float] = field(default_factory=dict)
    replications: int = 1
    redraw: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        for name in self.methods:
            if name not in METHOD_NAMES:
                raise InputError(f"there is no method '{name}'; choose from {', '.join(METHOD_NAMES)}", "method")
        if self.replications < 1 + self.redraw:
            reason = (
                "redrawing task times needs at least 2 replications"
                if self.redraw
                else "at least 1 replication is needed"
            )
            raise InputError(reason, "replications")
        if self.size > MOST_RUNS:
            raise InputError(f"that is {self.size:,} runs, and the limit is {MOST_RUNS:,}", "replications")
        taken = {name for method in self.methods for name in self.parameters_of(method)}
        if unknown := sorted(self.parameters.keys() - taken):
            raise InputError(f"none of the chosen methods has a parameter '{unknown[0]}'", f"parameters.{unknown[0]}")

    @property
    def size(self) -> int:
        return sum(len(subject.questions) for subject in self.subjects) * self.replications * len(self.methods)

    def parameters_of(self, method: str) -> dict[str, float]:
        """A parameter goes to every method that has it."""
        if method not in METHODS:
            return {}
        own = {name: value for name, value in self.parameters.items() if name in METHODS[method].parameters}
        METHODS[method].settings(own)
        return own

    def cases(self) -> Iterator[Case]:
        for subject in self.subjects:
            for level in range(len(subject.questions)):
                for replication in range(self.replications):
                    product = subject.product
                    if self.redraw and replication:
                        product = redrawn(product, random.Random(f"{self.seed} {replication} {subject.name}"))
                    yield Case(subject, product, level, replication)


def redrawn(product: Product, chance: random.Random) -> Product:
    """Each task takes the times of a task drawn at random, so none outgrows a cycle time that the product fits."""
    times = [task.times for task in product.tasks if any(task.times)]
    tasks = tuple(replace(task, times=chance.choice(times)) for task in product.tasks)
    return replace(product, tasks=tasks)
