"""Each bound and dominance rule against exhaustive search, at the tightest cycle time that has a layout."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solvers.core import bounds
from solvers.core.instance import Instance
from solvers.core.network import Network
from solvers.search.question import BACK, BOTH, FRONT
from solvers.stage1 import passes, questions
from solvers.stage1.passes import draw
from solvers.stage1.questions import Effort, FitQuestions
from solvers.stage1.relaxation import relaxed_weighting
from tests.solvers.exhaustive import every_assignment, instances, is_among, shortest_cycle

pytestmark = pytest.mark.usefixtures("kernels")

ANY_LINE = instances() | instances(restricted=True)
STATIONS = st.integers(1, 4)
THOROUGH = settings(max_examples=120)


def tightest(instance, stations, more=0):
    """A cycle time at or just over the least, and every layout within it."""
    assignments, cycles = every_assignment(instance, stations)
    assume(len(cycles))
    cycle = max(1, int(cycles.min())) + more
    return cycle, assignments[cycles <= cycle]


def run(instance, question, sides, width):
    tactic = draw(question, Network(instance), sides, width, np.random.default_rng(0))
    return passes.run(question, tactic, np.zeros(1, np.int64), 2**24)


@THOROUGH
@given(instances(), st.integers(1, 4))
def test_no_station_outweighs_its_capacity_in_any_weighting(instance, stations):
    times = instance.times
    cycle = max(1, int(times.max()), int(times.sum()) // stations)
    subsets = np.indices((2,) * len(times)).reshape(len(times), -1).T
    loads = subsets[subsets @ times <= cycle]
    for weights, capacity in [*bounds.packing_weightings(times, cycle), relaxed_weighting(times, cycle)]:
        assert (loads @ weights).max() <= capacity


def test_weightings_see_what_the_sum_of_times_does_not():
    assert bounds.least_stations(Instance(np.array([6] * 5), np.zeros((0, 2), int), np.ones((5, 1))), 10) == 5
    assert bounds.stations_needed(relaxed_weighting(np.array([34] * 7), 100)) == 4


@THOROUGH
@given(ANY_LINE, STATIONS)
def test_the_quick_bounds_never_pass_the_optimum(instance, stations):
    cycle = shortest_cycle(instance, stations)
    assume(cycle is not None)
    assert bounds.least_cycle(instance, stations) <= cycle
    assert bounds.least_stations(instance, cycle) <= stations
    assert bounds.by_counting(instance.times, cycle) <= stations


@THOROUGH
@given(ANY_LINE, STATIONS, st.integers(0, 2), st.sampled_from(Effort))
def test_windows_raised_times_and_weights_keep_every_layout(instance, stations, more, effort):
    cycle, layouts = tightest(instance, stations, more)
    question = FitQuestions(instance, Network(instance)).ask(stations, cycle, effort)
    assert question is not None
    assert (layouts <= question.due[FRONT]).all()
    assert (stations - 1 - layouts <= question.due[BACK]).all()
    assert (question.times >= instance.times).all()
    at = layouts[:, None, :] == np.arange(stations)[:, None]
    assert (at @ question.weights <= question.capacities).all()


@given(ANY_LINE, STATIONS)
def test_the_plainer_windows_of_very_long_lines_keep_every_layout(instance, stations):
    cycle, layouts = tightest(instance, stations)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(questions, "MOST_TASKS_TIGHTENED", 0)
        question = FitQuestions(instance, Network(instance)).ask(stations, cycle)
    assert (layouts <= question.due[FRONT]).all()
    assert is_among(run(instance, question, BOTH, 500).assignment, layouts)


@THOROUGH
@given(instances(), STATIONS)
def test_a_rival_is_no_shorter_has_every_follower_and_is_not_mutual(instance, stations):
    network = Network(instance)
    question = FitQuestions(instance, network).ask(stations, tightest(instance, stations)[0])
    for side in (FRONT, BACK):
        rivals, reach = question.rivals[side], network.reach[side]
        for task, rival in ((task, rival) for task, row in enumerate(rivals) for rival in row[row >= 0]):
            assert question.times[rival] >= question.times[task]
            assert (reach[rival] >= reach[task]).all()
        assert not any(a in rivals[b] and b in rivals[a] for a, b in combinations(range(network.size), 2))


@THOROUGH
@given(ANY_LINE, STATIONS, st.sampled_from(Effort), st.sampled_from([1, 64]))
def test_a_wide_pass_finds_a_layout_exactly_when_there_is_one(instance, stations, effort, sum_words):
    """Maximal loads, Jackson's rule, subset sums and remembered states together lose no optimum."""
    cycle, layouts = tightest(instance, stations)
    asking = FitQuestions(instance, Network(instance))
    too_tight = asking.ask(stations, cycle - 1, effort) if cycle > 1 else None
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passes, "SUM_WORDS", sum_words)
        for sides in (FRONT, BACK, BOTH):
            assert is_among(run(instance, asking.ask(stations, cycle, effort), sides, 500).assignment, layouts)
            assert too_tight is None or run(instance, too_tight, sides, 500).refuted


@THOROUGH
@given(ANY_LINE, STATIONS, st.sampled_from([FRONT, BACK, BOTH]), st.sampled_from([2, 1024]))
def test_a_pass_that_dropped_anything_never_claims_a_proof(instance, stations, sides, places):
    question = FitQuestions(instance, Network(instance)).ask(stations, tightest(instance, stations)[0], Effort.LIGHT)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passes, "MOST_PLACES", places)
        assert not run(instance, question, sides, 1).refuted


def test_a_halted_pass_proves_nothing():
    instance = Instance(np.array([5, 5, 4, 4, 2]), np.zeros((0, 2), int), np.ones((5, 1)))
    network = Network(instance)
    question = FitQuestions(instance, network).ask(2, 10)
    answer = passes.run(
        question, draw(question, network, BOTH, 9, np.random.default_rng(0)), np.ones(1, np.int64), 2**20
    )
    assert answer.assignment is None and not answer.refuted
