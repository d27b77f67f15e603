"""Both stages against exhaustive search."""

import threading
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solvers import two_stage
from solvers.balancer import balance
from solvers.control import Clock
from solvers.core.instance import Goal, Search
from solvers.core.problem import BalanceProblem
from solvers.evaluate.metrics import measure
from solvers.model.options import OBJECTIVES, Options
from solvers.model.product import Product, Task
from solvers.stage1.frontier import Frontier
from solvers.stage1.polish import Polisher
from solvers.stage2.annealer import Annealer
from tests.solvers.exhaustive import every_assignment, instances, is_among, shortest_cycle

pytestmark = pytest.mark.usefixtures("kernels")

ANY_LINE = instances(7) | instances(7, restricted=True)
SMOOTHS = [*({name: 1.0} for name in OBJECTIVES), {"ssal": 1, "relatedness": 0.5}, dict.fromkeys(OBJECTIVES, 1.0)]


def solve(instance, goal, **how):
    return two_stage.solve(instance, goal, Search(Clock(60, threading.Event()), **how))


@settings(max_examples=100)
@given(ANY_LINE, st.integers(1, 4), st.integers(1, 2))
def test_type_2_proves_the_shortest_cycle(instance, stations, threads):
    outcome = solve(instance, Goal((stations, stations)), threads=threads)
    assignments, cycles = every_assignment(instance, stations)
    assert outcome.infeasible == (len(cycles) == 0)
    if len(cycles):
        assert outcome.best == outcome.lower == cycles.min()
        assert is_among(outcome.assignments[0], assignments[cycles == outcome.best])


@settings(max_examples=80)
@given(ANY_LINE, st.integers(1, 4), st.integers(0, 3))
def test_types_1_and_f_prove_the_fewest_stations(instance, most, more):
    cycles = {stations: shortest_cycle(instance, stations) for stations in range(1, most + 1)}
    assume(cycles[most] is not None)
    cycle = cycles[most] + more
    fewest = min(stations for stations, least in cycles.items() if least is not None and least <= cycle)
    outcome = solve(instance, Goal(cycle=cycle))
    assert outcome.best == outcome.lower == outcome.stations == fewest
    assert instance.cycle(outcome.assignments[0]) <= cycle
    assert solve(instance, Goal((most, most), cycle)).stations == most
    assert fewest == 1 or solve(instance, Goal((fewest - 1, fewest - 1), cycle)).infeasible


@given(instances(7), st.integers(1, 3))
def test_type_e_proves_the_least_idle_time(instance, fewest):
    least = min(stations * shortest_cycle(instance, stations) for stations in range(fewest, 5)) - instance.times.sum()
    outcome = solve(instance, Goal((fewest, 4)))
    assert outcome.best == outcome.lower == least
    assert outcome.stations * instance.cycle(outcome.assignments[0]) - instance.times.sum() == least


@given(instances(30) | instances(30, restricted=True), st.integers(0, 99))
def test_polishing_keeps_the_layout_valid_and_never_lengthens_the_cycle(instance, seed):
    instance = replace(instance, allowed=None, limits=np.where(instance.limits > 0, 12, instance.limits))
    frontier = Frontier(instance, Goal((9, 9)))
    frontier.offer(
        solve(instance, Goal((3, 9)), seed=seed).assignments[0]
        if instance.restricted
        else np.zeros_like(instance.times)
    )
    polisher, random = Polisher(frontier), np.random.default_rng(seed)
    polisher.catch_up()
    for _ in range(3):
        before = instance.cycle(polisher.assignment)
        polisher.step(np.zeros(1, np.int64), 2**22, random)
        after = polisher.assignment
        assert instance.cycle(after) <= before and after.max() < 9
        assert (after[instance.arcs[:, 0]] <= after[instance.arcs[:, 1]]).all()


@st.composite
def problems(draw):
    graph = draw(instances(6))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    models = ("A", "B", "C")[: draw(st.integers(1, 3))]
    tasks = tuple(
        Task(str(task), tuple(map(int, times)), "", tuple(map(str, graph.arcs[graph.arcs[:, 1] == task, 0])))
        for task, times in enumerate(random.integers(0, 12, (len(graph.times), len(models))) * 500_000)
    )
    demand = {model: int(random.integers(model == "A", 5)) for model in models}
    return BalanceProblem(
        Product(models, tasks), demand, draw(st.sampled_from(["weighted", "weighted", "peak", "mean"]))
    )


def ranked_by(smooth, metrics, cycle_time):
    """The objective from the metrics that users see."""
    terms = {name: metrics[OBJECTIVES[name]] for name in smooth}
    scaled = {"relatedness": lambda value: 1 - value, "system-loss": lambda value: 1e9 if value is None else value}
    return sum(smooth[name] * scaled.get(name, lambda value: value / cycle_time)(term) for name, term in terms.items())


@pytest.mark.parametrize("annealing", [True, False])
@settings(max_examples=70)
@given(problems(), st.integers(2, 3), st.sampled_from(SMOOTHS), st.sampled_from([1, 4]), st.booleans())
def test_stage_2_proves_the_best_layouts_in_order(annealing, problem, stations, smooth, alternatives, cycle_given):
    assignments, cycles = every_assignment(problem.instance, stations)
    assume(cycles.min() > 0)
    given_cycle = (
        (int(cycles.min()) * Fraction(5, 4) * problem.tick) if cycle_given or "system-loss" in smooth else None
    )
    options = Options(stations, given_cycle, smooth=smooth, tolerance=Fraction(1, 4), alternatives=alternatives)
    with pytest.MonkeyPatch.context() as patch:
        if not annealing:  # so that the proof has to find the layouts too
            patch.setattr(Annealer, "run", lambda *_: iter(()))
        result = balance(problem, options)
    within = assignments[cycles * 4 <= cycles.min() * (5 if given_cycle or problem.mixed else 4)]
    divisor = problem.show(given_cycle / problem.tick if given_cycle else int(cycles.min()))
    every = (measure(problem, problem.placement(assignment, stations), given_cycle) for assignment in within)
    best = sorted(ranked_by(smooth, layout.metrics, divisor) for layout in every)[:alternatives]
    layouts = result.alternatives or (result.layout,)
    assert result.smoothing_status == "optimal"
    assert [ranked_by(smooth, layout.metrics, divisor) for layout in layouts] == pytest.approx(best, abs=1e-6)
    assert len({tuple(station.tasks for station in layout.stations) for layout in layouts}) == len(layouts)


@given(instances(7, restricted=True), st.integers(2, 4))
def test_stage_2_keeps_windows_and_capacities(instance, stations):
    assignments, cycles = every_assignment(instance, stations)
    assume(len(cycles))
    valid = assignments[cycles == cycles.min()]
    outcome = solve(instance, Goal((stations, stations)), smooth={"mad": 1}, alternatives=3)

    def mad(assignment):
        loads = instance.loads(assignment, stations)
        return int(np.abs(stations * loads - loads.sum()).sum())

    assert all(is_among(assignment, valid) for assignment in outcome.assignments)
    assert list(map(mad, outcome.assignments)) == sorted(map(mad, valid))[:3]
