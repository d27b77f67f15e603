"""The bounds, and the beam's dominance rules from each end, against a plain search over sets of tasks."""

from functools import cache

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.criteria.limits import StaffingLimits
from solvers.parallel import bounds
from solvers.parallel.line import ParallelLine
from solvers.parallel.passes import FEWEST_COPIES, BeamRunner
from solvers.parallel.questions import StaffingQuestions
from solvers.search.question import BACK, FRONT
from tests.solvers.exhaustive import instances

QUICK = settings(max_examples=60, deadline=None, derandomize=True)
LINES = given(instances(), st.integers(1, 4), st.floats(1, 2.5))


def line_of(instance, most, slack):
    ones = np.ones_like(instance.times)
    line = ParallelLine(instance, ones, ones[:1], most * ones[:1])
    return line, max(1, int(np.ceil(slack * int(instance.times.max()) * line.grid / most)))


def fewest(instance, room):
    """The fewest operators, and then copied tasks."""
    times, n = instance.times.tolist(), len(instance.times)
    arcs = instance.arcs.tolist()
    closed = [tasks for tasks in range(1 << n) if all(tasks >> a & 1 or not tasks >> b & 1 for a, b in arcs)]
    load = [sum(time for task, time in enumerate(times) if tasks >> task & 1) for tasks in range(1 << n)]

    @cache
    def best(placed):
        found = [] if placed else [(0, 0)]
        for before in closed:
            if before != placed and not before & ~placed and load[placed ^ before] <= room[-1]:
                copies = next(k for k in range(1, len(room)) if load[placed ^ before] <= room[k])
                operators, copied = best(before)
                found.append((operators + copies, copied + (copies - 1) * (placed ^ before).bit_count()))
        return min(found)

    return best((1 << n) - 1)


@QUICK
@LINES
def test_no_bound_passes_the_fewest_operators(instance, most, slack):
    line, cycle = line_of(instance, most, slack)
    times, room = instance.times, line.room(cycle)
    weightings = [*bounds.by_time_and_count(times, room), *bounds.by_length(times, room)]
    weightings.append(bounds.by_relaxation(times, room))
    assert max(each.operators for each in weightings) <= fewest(instance, room.tolist())[0]


@QUICK
@LINES
def test_a_whole_pass_from_either_end_is_exact(instance, most, slack):
    line, cycle = line_of(instance, most, slack)
    operators, copied = fewest(instance, line.room(cycle).tolist())
    questions = StaffingQuestions(line)
    runner = BeamRunner(questions, np.random.default_rng(0), np.zeros(1, np.int64), 2**24)
    for side in (FRONT, BACK):
        found = runner.run(questions.ask(StaffingLimits(cycle, operators), side, thorough=True), 300).staffing
        assert line.keeps(found, StaffingLimits(cycle, operators))
        assert (found.at[instance.arcs[:, 0]] <= found.at[instance.arcs[:, 1]]).all()
        if too_few := questions.ask(StaffingLimits(cycle, operators - 1), side):
            answer = runner.run(too_few, 300)
            assert (answer.staffing, answer.whole) == (None, True)
        least = runner.run(questions.ask(StaffingLimits(cycle, operators, copied=99), side), 300, FEWEST_COPIES)
        assert line.value(least.staffing, "copied") == copied


def test_the_relaxation_sees_that_two_long_tasks_waste_a_copy():
    """At a cycle of 10, each task of 16 takes two operators and leaves room for no task of 5."""
    assert np.ceil(float(bounds.by_relaxation(np.array([16] * 4 + [5] * 4), np.array([0, 10, 20])).operators)) == 10
