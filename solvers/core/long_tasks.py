"""What to say when one long task holds a line back, and which option would help."""

import math
from collections.abc import Iterator
from fractions import Fraction

from solvers.core.problem import BalanceProblem
from solvers.model.design import SHAPED
from solvers.model.limits import MOST_COPIES
from solvers.model.options import KIND_IN_WORDS, Options
from solvers.model.times import MICROS, in_unit
from solvers.result import Layout
from solvers.words import counted, plain, some_of

HELD_BACK = Fraction(9, 10)  # an even share of the work under this part of the cycle time is worth a word


def refusal(problem: BalanceProblem, options: Options) -> str | None:
    """Why no layout can reach the given cycle time, if a single task is the cause."""
    cycle, copies = options.cycle_time, max([options.most_copies, *options.copies.values()])
    if cycle is None:
        return None
    times = dict(zip(problem.ids, problem.instance.times.tolist(), strict=True))
    most = copies * cycle / problem.tick
    long = [f"task {task} ({_time(problem, time * problem.tick)})" for task, time in times.items() if time > most]
    if not long:
        return None
    longest = max(times.values()) * problem.tick
    units = sum(problem.demand.values())
    if cycle == options.takt:
        output = f"{math.floor(units * cycle * copies / longest):,} of the {counted(units, 'unit')}"
    else:
        output = f"{plain(round(float(MICROS['h'] * copies / longest), 1))} units an hour"
    staffed = "one operator a station" if copies == 1 else f"{copies} copies of a station"
    goal = "the demand" if cycle == options.takt else "this cycle time"
    if options.line_kind in SHAPED:
        return (
            f"{some_of(long)} cannot fit the cycle time of {_time(problem, cycle)}, so the line makes at most "
            f"{output}. {_no_copies(options)}"
        )
    return (
        f"{some_of(long)} cannot fit the cycle time of {_time(problem, cycle)}. With {staffed} the line makes at most "
        f"{output}. {_remedy(math.ceil(longest / cycle), f'would reach {goal}')}"
    )


def warnings(problem: BalanceProblem, options: Options, layout: Layout) -> Iterator[str]:
    """For a cycle time that was not given: say so if one task has set it, far above an even share of the work."""
    times, cycle = problem.instance.times, layout.cycle_micros
    longest, even = int(times.max()) * problem.tick, int(times.sum()) * problem.tick / layout.operators
    if options.cycle_time is None and longest == cycle * options.most_copies and even < HELD_BACK * cycle:
        task = f"task {problem.ids[int(times.argmax())]} ({_time(problem, longest)})"
        remedy = _remedy(math.ceil(longest / even), "would let operators share it", f"--operators {layout.operators} ")
        remedy = _no_copies(options) if options.line_kind in SHAPED else remedy
        yield f"{task} holds the line back: an even share of the work would be {_time(problem, even)}. {remedy}"


def _remedy(copies: int, effect: str, other_flags: str = "") -> str:
    if copies > MOST_COPIES:
        return f"It would take {copies:,} copies of a station, past the limit of {MOST_COPIES}: split the task"
    return f"Up to {copies} copies of a station ({other_flags}--parallel {copies}) {effect}"


def _no_copies(options: Options) -> str:
    return f"Split the task: {KIND_IN_WORDS[options.line_kind]} cannot have copies of a station"


def _time(problem: BalanceProblem, micros: Fraction) -> str:
    return f"{plain(in_unit(micros, problem.product.time_unit))} {problem.product.time_unit}"
