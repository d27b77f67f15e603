"""What the names in sequencing settings stand for: a model, an option, or one value of an option."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from sequencing.units.problem import DEFAULT_CRITERIA
from service.solving.sequence_options import EVERY_MODEL, SequenceOptions
from solvers.errors import Fault
from solvers.model.limits import MOST_MODELS
from solvers.words import some_of

THE_MODEL = "model"  # as a changeover, any change of model
BY_NAME = {
    "spacing": "a spacing rule",
    "soft_spacing": "a soft rule",
    "batches": "batches",
    "changeovers": "a changeover",
}


class Trait(NamedTuple):
    """With no option it is the model. With no value it is all of them."""

    option: str | None
    value: str | None = None


class KnownNames:
    """`order_options` are the names of options that orders may carry, beside those of the models."""

    def __init__(
        self,
        models: Collection[str],
        model_options: Mapping[str, Collection[str]],
        order_options: Collection[str] = (),
    ) -> None:
        self.models = dict.fromkeys(models)
        self.options = dict.fromkeys([*(name for names in model_options.values() for name in names), *order_options])

    def trait(self, setting: str, name: str) -> Trait | None:
        """An option comes before a model of the same name, except in batches."""
        if setting == "batches" and (name == EVERY_MODEL or name in self.models):
            return Trait(None, None if name == EVERY_MODEL else name)
        if name in self.options:
            return Trait(name)
        if setting == "changeovers" and name == THE_MODEL:
            return Trait(None)
        if name in self.models:
            return Trait(None, name)
        option, _, value = (part.strip() for part in name.partition(":"))
        return Trait(option, value) if value and option in self.options else None

    def faults(self, options: SequenceOptions) -> Iterator[Fault]:
        models = f"The models are {some_of(list(self.models))}"
        there_are = f"The options are {some_of(list(self.options))}" if self.options else "No model has an option"
        for setting, where in BY_NAME.items():
            for name in getattr(options, setting):
                if self.trait(setting, name) is None:
                    what, hint = ("option or model", there_are)
                    if setting == "batches":
                        what, hint = (
                            ("model or option", f"{models}. {there_are}") if self.options else ("model", models)
                        )
                    yield Fault(f"Unknown {what} {name!r} in {where}. {hint}.", f"{setting}.{name}")
        for name in self._unknown_in_table(options):
            yield Fault(f"Unknown model {name!r} in the changeover times. {models}.", f"changeovers.{THE_MODEL}")
        for name in list(dict.fromkeys(options.front))[:MOST_MODELS]:
            if name not in self.models:
                yield Fault(f"Unknown model {name!r} in front. {models}.", f"front.{options.front.index(name)}")
        yield from _greedy_faults(options)

    def within(self, options: SequenceOptions) -> tuple[SequenceOptions, list[str]]:
        """The settings without all that names something unknown, and those names."""
        gone = [name for setting in BY_NAME for name in getattr(options, setting) if not self.trait(setting, name)]
        kept: dict[str, Any] = {
            setting: {name: rule for name, rule in getattr(options, setting).items() if self.trait(setting, name)}
            for setting in BY_NAME
        }
        if unknown := self._unknown_in_table(options):
            kept["changeovers"][THE_MODEL] = {
                before: {after: time for after, time in row.items() if after not in unknown}
                for before, row in kept["changeovers"][THE_MODEL].items()
                if before not in unknown
            }
        kept["front"] = [model for model in options.front if model in self.models]
        gone += [*unknown, *(model for model in options.front if model not in self.models)]
        return options.model_copy(update=kept), list(dict.fromkeys(gone))

    def _unknown_in_table(self, options: SequenceOptions) -> list[str]:
        table = options.changeovers.get(THE_MODEL)
        if not isinstance(table, dict) or THE_MODEL in self.options:
            return []
        return [name for name in values_in(table) if name not in self.models]


def values_in(table: Mapping[str, Mapping[str, object]]) -> list[str]:
    """Those that a from-to table names."""
    named = dict.fromkeys([*table, *(after for row in table.values() for after in row)])
    return [name for name in named if name != EVERY_MODEL]


def _greedy_faults(options: SequenceOptions) -> Iterator[Fault]:
    given = {
        "criteria": tuple(options.criteria) != DEFAULT_CRITERIA,
        "changeovers": options.changeovers,
        "soft_spacing": options.soft_spacing,
    }
    for setting, is_given in given.items():
        if is_given and options.sequence == "bottleneck-greedy":
            yield Fault(f"bottleneck-greedy is a fixed rule that cannot look at {setting}. Use bottleneck.", setting)
