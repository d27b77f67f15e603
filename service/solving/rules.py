"""Plant rules as users write them: in a request, in a JSON or TOML file, or in columns of the task table."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from service.common.schemas import Name, cell_text, parse, without_repeats
from service.solving.quantities import parse_amount
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_TASKS
from solvers.model.product import Product
from solvers.model.rules import Rules, StationRef
from solvers.model.times import exact

MOST_GROUPS_APART = 1_000
MOST_KIND_RULES = 10
LARGEST_BARE_SHARE = 10  # a larger number without a sign can only be meant as a percentage
LARGEST_DOCUMENT = 20 * 2**20  # bytes


def _station(value: Any) -> Any:
    text = cell_text(value)
    if not isinstance(text, str) or not text or len(text) > 200 or "\0" in text:
        raise ValueError("a station is a number or a code")
    return text if isinstance(value, str) or not text.isdecimal() else int(text)


def _one_or_many(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _different(tasks: list[str]) -> list[str]:
    if len(set(tasks)) < max(2, len(tasks)):
        raise ValueError("a group is two or more different tasks")
    return tasks


def _share(value: str | float) -> Fraction:
    with suppress(InputError):
        amount = parse_amount(value)
        if 0 < (share := amount.number / 100 if amount.number > LARGEST_BARE_SHARE else amount.share) <= 100:
            return share
    raise ValueError('give a share of the cycle time, such as "120%" or 1.2')


def _checked_share(value: str | float) -> str | float:
    _share(value)
    return value


StationIn = Annotated[StationRef, BeforeValidator(_station)]
Stations = Annotated[list[StationIn], Field(min_length=1, max_length=MOST_STATIONS), BeforeValidator(_one_or_many)]
Group = Annotated[list[Name], Field(min_length=2, max_length=MOST_TASKS), AfterValidator(_different)]
Limit = Annotated[float, Field(ge=0, le=1e12, allow_inf_nan=False, strict=True)]


class RulesIn(BaseModel):
    """Plant rules. Tasks are named by id, stations by number or code."""

    model_config = ConfigDict(extra="forbid")

    fixed: dict[Name, StationIn] = Field(default={}, description="The station of a task.")
    allowed: dict[Name, Stations] = Field(default={}, description="The stations where a task may be.")
    together: list[Group] = Field(default=[], max_length=MOST_TASKS, description="Tasks that share a station.")
    apart: list[Group] = Field(
        default=[], max_length=MOST_GROUPS_APART, description="Tasks of which no two share a station."
    )
    limits: dict[Name, Limit] = Field(
        default={}, max_length=MOST_MODELS, description="The most of a numeric task attribute at one station."
    )
    max_model_load: Annotated[str | float, BeforeValidator(_checked_share)] | None = Field(
        default=None, description='The most work for any model at one station, against the cycle time: "120%".'
    )
    needs: dict[Name, Annotated[list[Name], BeforeValidator(_one_or_many)]] = Field(
        default={}, description="The resources that a task needs."
    )
    resources: dict[Name, Stations] = Field(default={}, description="The stations that have a resource.")
    kinds: dict[Name, Annotated[int, Field(ge=1, le=MOST_TASKS, strict=True)]] = Field(
        default={},
        max_length=MOST_KIND_RULES,
        description="The most different values of a task attribute for an operator.",
    )

    def to_rules(self) -> Rules:
        return Rules(
            fixed=dict(self.fixed),
            allowed={task: tuple(stations) for task, stations in self.allowed.items()},
            together=tuple(map(tuple, self.together)),
            apart=tuple(map(tuple, self.apart)),
            limits={name: exact(most) for name, most in self.limits.items()},
            max_model_load=None if self.max_model_load is None else _share(self.max_model_load),
            needs={task: tuple(resources) for task, resources in self.needs.items()},
            resources={resource: tuple(stations) for resource, stations in self.resources.items()},
            kinds=dict(self.kinds),
        )

    def within(self, product: Product) -> tuple[Self, list[str]]:
        """The rules without the tasks and attributes that the product does not have, and the names of those."""
        if self == type(self)():
            return self, []
        tasks = {task.id for task in product.tasks}
        attributes = {name for task in product.tasks for name in task.attributes}
        by_task = {key: getattr(self, key) for key in ("fixed", "allowed", "needs")}
        groups = {key: getattr(self, key) for key in ("together", "apart")}
        named = [
            *(task for rule in by_task.values() for task in rule),
            *(t for rule in groups.values() for g in rule for t in g),
        ]
        kept: dict[str, Any] = {
            key: {t: value for t, value in rule.items() if t in tasks} for key, rule in by_task.items()
        }
        for key, rule in groups.items():
            kept[key] = [rest for group in rule if len(rest := [task for task in group if task in tasks]) > 1]
        for key in ("limits", "kinds"):
            kept[key] = {name: most for name, most in getattr(self, key).items() if name in attributes}
        gone = [*(f"task {task}" for task in named if task not in tasks), *({*self.limits, *self.kinds} - attributes)]
        return self.model_copy(update=kept), gone

    @property
    def model_load_in_words(self) -> str | None:
        """How `max_model_load` was read."""
        return None if self.max_model_load is None else f"{float(100 * _share(self.max_model_load)):g}%"

    @property
    def remarks(self) -> list[str]:
        """Says how a value was read, where it could be meant in two ways."""
        if self.max_model_load is None or (amount := parse_amount(self.max_model_load)).is_percentage:
            return []
        read = f"max_model_load {float(amount.number):g} was read as {self.model_load_in_words} of the cycle time."
        return [read] if amount.number > 2 else []

    def merged(self, other: "RulesIn | None") -> Self:
        """Both sets of rules. Where both speak of the same task, attribute or resource, `other` has the last word."""
        changes: dict[str, Any] = {}
        for key, theirs in other or ():
            ours = getattr(self, key)
            if isinstance(theirs, dict):
                changes[key] = ours | theirs
            elif isinstance(theirs, list):
                changes[key] = [list(group) for group in dict.fromkeys(map(tuple, ours + theirs))]
            elif theirs is not None:
                changes[key] = theirs
        return self.model_copy(update=changes)


def rules_for(product: Product, given: RulesIn | None = None) -> Rules:
    """The rules in force: those in the product's columns, and the given ones on top."""
    return rules_in_columns(product).merged(given).to_rules()


def read_rules(path: Path) -> RulesIn:
    return parse_rules(read_document(path), path.name)


def parse_rules(text: str, name: str = "rules") -> RulesIn:
    """Rules from JSON or TOML text; `name` tells the user where a fault is."""
    return parse(RulesIn, parse_settings(text, name), name)


def read_document(path: Path) -> str:
    """The text of a file in the encodings that Windows editors and shells write."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_DOCUMENT + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > LARGEST_DOCUMENT:
        raise InputError(f"{path.name} is over the limit of {LARGEST_DOCUMENT // 2**20} MB")
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is not text in UTF-8") from None


def parse_settings(text: str, name: str) -> Any:
    """JSON or TOML, whichever the name or the text shows it to be."""
    return parse_document(text, name, name.lower().endswith(".json") or text.lstrip().startswith("{"))


def parse_document(text: str, name: str, is_json: bool = True) -> Any:
    try:
        return json.loads(text, object_pairs_hook=without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid {'JSON' if is_json else 'TOML'}: {error}") from None


def rules_in_columns(product: Product) -> RulesIn:
    """Rules from the task attributes `fixed`, `allowed`, `needs`, `together` and `apart`."""
    found = {
        "fixed": dict(_cells(product, "fixed")),
        "allowed": {task: list(_stations_in(cell)) for task, cell in _cells(product, "allowed")},
        "needs": {task: _split(cell, r"[,;|]") for task, cell in _cells(product, "needs")},
        "together": _groups_in(product, "together"),
        "apart": _groups_in(product, "apart"),
    }
    return parse(RulesIn, found, "the task table")


def _cells(product: Product, column: str) -> Iterator[tuple[str, str]]:
    for task in product.tasks:
        if column in task.attributes and (cell := cell_text(task.attributes[column])) not in ("", "-"):
            yield task.id, cell


def _split(cell: str, separators: str = r"[,;|\s]") -> list[str]:
    return [part.strip() for part in re.split(separators, cell) if part.strip()]


def _stations_in(cell: str) -> Iterable[StationRef]:
    for part in _split(cell):
        span = re.fullmatch(r"([0-9]{1,4})[-–]([0-9]{1,4})", part)
        yield from range(int(span[1]), int(span[2]) + 1) if span else [part]


def _groups_in(product: Product, column: str) -> list[list[str]]:
    """A cell names other tasks, or a label that it shares with other cells."""
    ids = {task.id for task in product.tasks}
    pairs: dict[frozenset[str], list[str]] = {}
    labels: dict[str, list[str]] = {}
    for task, cell in _cells(product, column):
        for word in [cell] if cell in ids else dict.fromkeys(_split(cell)):
            if word not in ids:
                labels.setdefault(word, []).append(task)
            elif word != task:
                pairs.setdefault(frozenset((task, word)), [task, word])
    faults = [
        Fault(f"{word} in the column {column} is neither a task nor another task's label", place=f"task {tasks[0]}")
        for word, tasks in labels.items()
        if len(tasks) == 1
    ]
    if faults:
        raise InputError(faults)
    return [*pairs.values(), *labels.values()]
