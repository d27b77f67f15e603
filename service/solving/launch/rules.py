"""Turn a shift's units and the sequencing settings into the sequencer's problem."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from sequencing.problem import Batch, Spacing
from sequencing.units.problem import Changeover, DueOrder, RunRule, UnitProblem
from service.solving.launch.names import BY_NAME, KnownNames, Trait, values_in
from service.solving.quantities import parse_pause, parse_ratio
from service.solving.sequence_options import EVERY_MODEL, BatchSize, ChangeoverTime, SequenceOptions
from service.solving.sequence_problem import ShiftLoads, build_line, flow_line
from service.solving.sequence_units import OptionValue, ShiftUnitList, UnitToPlace
from solvers.errors import InputError

Variant = tuple[str, tuple[OptionValue, ...]]  # a model, and its value of each option that the settings name


def build_unit_problem(mix: ShiftLoads, shift: ShiftUnitList, options: SequenceOptions) -> UnitProblem:
    """Raises `InputError` with every fault in the settings."""
    units, end = shift.units, len(shift.units) - shift.held
    carried = dict.fromkeys([*shift.known_options, *(name for unit in units for name in unit.options)])
    fixed, held = [unit.model for unit in units[: shift.fixed]], [unit.model for unit in units[end:]]
    line = build_line(mix, options, fixed, held, carried)
    if not 0 <= shift.started <= shift.fixed <= end <= len(units):
        raise InputError("More units are started, fixed or held than the shift has.")
    if Counter(unit.model for unit in units) != Counter(mix.demand):
        raise InputError("The shift's units do not add up to its demand.", "demand")
    variants = Variants(mix, KnownNames(mix.demand, mix.model_options, carried), options, units)
    return UnitProblem(
        line,
        variants.of_units,
        variants.models,
        tuple(variants.spacing(name, ratio) for name, ratio in options.spacing.items()),
        tuple(variants.spacing(name, ratio) for name, ratio in options.soft_spacing.items()),
        tuple(variants.run_rules(options.batches)),
        tuple(variants.changeover(name, time) for name, time in options.changeovers.items()),
        tuple(_due_orders(shift)),
        {number: unit.earliest for number, unit in enumerate(units) if unit.earliest is not None},
        shift.started,
        shift.fixed,
        shift.held,
        shift.next_launch,
        shift.transit,
        tuple(options.criteria),
        flow_line(mix, options) if mix.loads else None,
        shift.resumption._replace(started=shift.started),
    )


class Variants:
    """The units of a shift, told apart by their model and by the options that the settings name."""

    def __init__(
        self, mix: ShiftLoads, names: KnownNames, options: SequenceOptions, units: Sequence[UnitToPlace]
    ) -> None:
        self.mix, self.names = mix, names
        traits = (self._trait(setting, name) for setting in BY_NAME for name in getattr(options, setting))
        self.options = list(dict.fromkeys(trait.option for trait in traits if trait.option is not None))
        usual = {
            model: tuple(name in mix.model_options.get(model, ()) for name in self.options) for model in mix.demand
        }
        numbers: dict[Variant, int] = {}

        def number_of(unit: UnitToPlace) -> int:
            values: tuple[OptionValue, ...] = usual[unit.model]
            if unit.options:
                values = tuple(
                    unit.options.get(name, value) or False for name, value in zip(self.options, values, strict=True)
                )
            return numbers.setdefault((unit.model, values), len(numbers))

        self.of_units = tuple(map(number_of, units))
        self.variants = list(numbers)
        index = {model: number for number, model in enumerate(mix.demand)}
        self.models = tuple(index[model] for model, _ in self.variants)

    def spacing(self, name: str, ratio: str) -> Spacing:
        having = (variant for variant, value in enumerate(self._values(self._trait("spacing", name))) if value)
        return Spacing(name, frozenset(having), *parse_ratio(ratio))

    def run_rules(self, batches: Mapping[str, BatchSize]) -> Iterator[RunRule]:
        """The sizes for one value overrule those for all. Units without the option are in no batch."""
        by_option: dict[str | None, dict[OptionValue | None, BatchSize]] = defaultdict(dict)
        for name, size in batches.items():
            option, value = self._trait("batches", name)
            by_option[option][value] = size
        for option, sizes in by_option.items():
            values, distinct = self._numbered(Trait(option))
            labels = (
                value if option is None else option if value is True else f"{option}:{value}" for value in distinct
            )
            own = (
                Batch(number, found.least, found.most)
                for number, value in enumerate(distinct)
                if value and (found := sizes.get(value, sizes.get(None)))
            )
            yield RunRule(values, tuple(map(str, labels)), tuple(own))

    def changeover(self, name: str, time: ChangeoverTime) -> Changeover:
        """In a table, a pair's own time comes before its row's `*`, the `*` row's, and no time at all."""
        values, distinct = self._numbered(self._trait("changeovers", name))
        if time is True or time is None:
            return Changeover(values, (0,) * len(values))
        table = time if isinstance(time, dict) else {EVERY_MODEL: {EVERY_MODEL: time}}
        words = [value if isinstance(value, str) else str(value).lower() for value in distinct]
        present = set(words)
        named = [EVERY_MODEL, *(word for word in values_in(table) if word in present)]
        micros = cache(lambda written: parse_pause(written, self.mix.time_unit))

        def between(before: str, after: str) -> int:
            pairs = ((row, column) for row in (before, EVERY_MODEL) for column in (after, EVERY_MODEL))
            return next((micros(table[row][column]) for row, column in pairs if column in table.get(row, ())), 0)

        rows = {word: row for row, word in enumerate(named)}
        times = tuple(tuple(between(before, after) for after in named) for before in named)
        return Changeover(values, tuple(rows.get(words[value], 0) for value in values), times)

    def _trait(self, setting: str, name: str) -> Trait:
        trait = self.names.trait(setting, name)
        assert trait is not None, "unknown names have been refused"
        return trait

    def _values(self, trait: Trait) -> list[OptionValue]:
        """By variant."""
        at = None if trait.option is None else self.options.index(trait.option)
        values = [model if at is None else own[at] for model, own in self.variants]
        return values if trait.value is None else [value == trait.value for value in values]

    def _numbered(self, trait: Trait) -> tuple[tuple[int, ...], Sequence[OptionValue]]:
        """Each variant's value as a number, and the values."""
        if trait == Trait(None):
            return self.models, list(self.mix.demand)
        numbers: dict[OptionValue, int] = {}
        return tuple(numbers.setdefault(value, len(numbers)) for value in self._values(trait)), list(numbers)


def _due_orders(shift: ShiftUnitList) -> Iterator[DueOrder]:
    """A unit that has a due time and no order is an order of its own."""
    members = defaultdict(list)
    for number, unit in enumerate(shift.units[shift.started :], shift.started):
        if unit.due is not None:
            members[number if unit.order is None else unit.order].append((number, unit.due, unit.priority))
    for name, units in members.items():
        numbers, dues, priorities = zip(*units, strict=True)
        yield DueOrder(name if isinstance(name, str) else shift.units[name].model, numbers, min(dues), max(priorities))
