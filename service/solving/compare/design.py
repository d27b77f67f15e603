"""What a comparison runs: products, the cycle times of each, replications and methods."""

import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from service.readers.results import TaskTable
from service.solving.quantities import parse_duration, parse_percentage
from service.solving.schemas import BalanceOptions
from solvers.balancer import METHOD_NAMES
from solvers.classic import METHODS
from solvers.errors import InputError
from solvers.model.product import Product
from solvers.model.times import in_unit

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


def cycle_times_by_file(written: Sequence[str], names: Collection[str]) -> dict[str, list[str]]:
    """Each is `C` for every file or `NAME=C` for one, where C may be a percentage."""
    times: dict[str, list[str]] = {name: [] for name in names}
    for text in written:
        name, _, value = (piece.strip() for piece in text.rpartition("="))
        if name and name not in names:
            raise InputError(f"the cycle time {text} names no file; the files are {', '.join(names)}", "cycle_time")
        for each in [name] if name else names:
            times[each].append(value)
    return times


def questions(name: str, table: TaskTable, cycle_times: Sequence[str], common: BalanceOptions) -> list[BalanceOptions]:
    """A percentage is of the first cycle time given, or else of the file's own."""
    unit = table.product.time_unit
    micros = [parse_duration(text, unit) for text in cycle_times if not text.endswith("%")]
    shares = [parse_percentage(text, "cycle_time", 1, 10_000) for text in cycle_times if text.endswith("%")]
    open_question = not common.counts_people and common.shift_length is None
    if not micros and table.cycle_time and (shares or open_question):
        micros = [parse_duration(table.cycle_time, unit)]
    if not micros and shares:
        raise InputError(f"{name} has no cycle time to take a percentage of; give it one as {name}=C", "cycle_time")
    if not micros:
        return [common.model_copy(update={"stations": table.stations}) if open_question else common]
    levels = dict.fromkeys([*micros, *(micros[0] * share for share in shares)])
    # In seconds, where a decimal holds it exactly: 20 s is no decimal number of minutes.
    return [common.model_copy(update={"cycle_time": f"{in_unit(level, 's'):.9f}s"}) for level in levels]
