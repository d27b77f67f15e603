"""One shift on a layout: its pace, whether it fits, what another layout would do, and its launch order."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from service.plans.fit import Fit, fit
from service.plans.making.advice import Adviser, Keeping
from service.plans.making.inputs import Inputs, ShiftInputs
from service.plans.making.loading import Loaded, load_balanced, load_kept
from service.solving.schemas import parse_duration
from service.solving.sequence_result import SequenceResult
from service.solving.sequencing import mix_of, sequence
from solvers.control import Control
from solvers.core.problem import Problem
from solvers.errors import InputError
from solvers.model.options import Options
from solvers.model.times import in_unit
from solvers.result import Result
from solvers.words import plain

ADVICE_SHARE = 0.25  # of the shift's time, for each of the two questions
SHORTEST_ADVICE, LONGEST_ADVICE = 0.02, 2.0  # seconds


@dataclass(frozen=True)
class ShiftPlan:
    """`seconds` is the search time that it took, beyond balancing."""

    loaded: Loaded
    takt: Fraction
    pace: Fraction
    fit: Fit
    keeping: Keeping | None
    sequenced: SequenceResult
    seconds: float
    warnings: tuple[str, ...]


def question_of(shift: ShiftInputs) -> Hashable:
    """Equal for shifts that get the same `ShiftPlan`."""
    hours, fixed = shift.demanded.hours, shift.fixed
    units = frozenset(shift.mix.items())
    return units, hours.working_micros, hours.availability, shift.kept, tuple(fixed.front), tuple(fixed.back)


def plan_shift(
    inputs: Inputs, shift: ShiftInputs, balanced: Result | None, seconds: float, control: Control
) -> ShiftPlan:
    problem = Problem(inputs.product, shift.mix, inputs.basis(shift.kept))
    loaded = _load(inputs, shift, problem, balanced)
    hours, fixed, request = shift.demanded.hours, shift.fixed, inputs.request
    units, takt = sum(shift.mix.values()), shift.takt
    pace = _pace(request.pace, loaded, takt)
    adviser = _adviser(inputs, problem, loaded, seconds, control)
    fitting = fit(hours, units, pace, len(loaded.layout.stations), inputs.product.time_unit)
    why_none = None
    if not fitting.fits:
        fitting.stations_needed, why_none = adviser.stations_needed(takt)
    keeping = _keeping(shift, loaded, adviser)
    sequenced = sequence(
        mix_of(loaded.result, inputs.product.model_options, pace=pace),
        inputs.sequencing,
        started=fixed.front,
        held=fixed.back,
        time_limit=max(0.0, seconds - adviser.seconds),
        seed=request.seed,
        threads=request.threads,
        control=control,
    )
    warnings = (why_none and f"No number of stations was found to meet the takt: {why_none}.", _hurry(loaded, pace))
    spent = adviser.seconds + sequenced.solve_seconds
    return ShiftPlan(loaded, takt, pace, fitting, keeping, sequenced, spent, tuple(filter(None, warnings)))


def _load(inputs: Inputs, shift: ShiftInputs, problem: Problem, balanced: Result | None) -> Loaded:
    if shift.kept:
        return load_kept(problem, shift.kept, inputs.rules)
    assert balanced and inputs.balancing, "a shift that keeps no layout has one balanced for it"
    return load_balanced(problem, balanced, inputs.balancing.cycle_time, inputs.rules)


def _pace(asked: float | str | None, loaded: Loaded, takt: Fraction) -> Fraction:
    if asked is None:
        if not loaded.layout.cycle_micros:
            raise InputError("these models take no time at all, so give a pace to launch them at", "pace")
        return loaded.layout.cycle_micros
    return takt if asked == "takt" else parse_duration(asked, loaded.result.time_unit)


def _hurry(loaded: Loaded, pace: Fraction) -> str | None:
    fullest = max(loaded.layout.stations, key=lambda station: station.load)
    if in_unit(pace, loaded.result.time_unit) >= fullest.load:
        return None
    load = f"{plain(fullest.load)} {loaded.result.time_unit}"
    return f"The pace is shorter than the load of station {fullest.code} ({load}), which will leave work unfinished."


def _adviser(inputs: Inputs, problem: Problem, loaded: Loaded, seconds: float, control: Control) -> Adviser:
    options = Options(
        station_codes=tuple(station.code for station in loaded.layout.stations),
        smooth={},
        rules=inputs.rules,
        time_limit=min(max(seconds * ADVICE_SHARE, SHORTEST_ADVICE), LONGEST_ADVICE),
        threads=inputs.request.threads,
        seed=inputs.request.seed,
    )
    return Adviser(problem, options, control)


def _keeping(shift: ShiftInputs, loaded: Loaded, adviser: Adviser) -> Keeping | None:
    if shift.kept is None or shift.kept.origin != "kept" or loaded.needed_cycle_time is None:
        return None
    if shift.fixed.under_way:  # too late to rebalance
        return Keeping(version=shift.kept.version, needed_cycle_time=loaded.needed_cycle_time)
    return adviser.keeping(shift.kept.version, loaded.needed_cycle_time)
