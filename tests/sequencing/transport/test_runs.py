"""The recurrences against a SimPy model and closed forms."""

import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.peers import finish as peer
from sequencing.search.finish import compiled, recurrences
from sequencing.search.finish.gamma import draw_times
from sequencing.search.finish.recurrences import BLOCKED, HOLDS_UP, WORKING
from sequencing.transport.advice import buffer_steps, slowest_pace
from sequencing.transport.run import Resumption, ShiftRun
from sequencing.transport.varying import simulate
from tests.support.flow_lines import MOVEMENTS, flow_line, random_run


def by_simpy(run):
    line, times = run.line, run.line.loads[run.models].tolist()
    copies, waits = line.copies.tolist(), (run.setups.tolist(), run.earliest.tolist())
    if line.movement == "free":
        return peer.free_line(times, copies, line.buffers.tolist(), line.pace, *waits)
    if line.movement == "indexed":
        return peer.indexed_line(times, copies, line.pace, *waits)
    return peer.stopping_line(times, copies, line.pace, line.windows.tolist())


def alike(line, units):
    return ShiftRun.of(line, np.zeros(units, np.int64))


@pytest.mark.parametrize("module", [compiled, recurrences])
@pytest.mark.parametrize("movement", MOVEMENTS)
def test_every_launch_and_end_is_that_of_simpy(movement, module):
    for seed in range(150):
        run = random_run(random.Random(seed), movement, waits=movement != "stopping" and seed % 2)
        passage, tally = np.zeros((3, len(run.models))), np.zeros((3, run.line.stations))
        recurrence = module.run_free if movement == "free" else module.run_in_steps
        recurrence(run.line.track(), run.line.loads, run.models, run.setups, run.earliest, 0.0, passage, tally)
        expected = by_simpy(run)
        assert (passage[0].tolist(), passage[2].tolist()) == expected, seed
        assert (run.launches.tolist(), run.ends.tolist()) == expected, seed
        assert (tally[WORKING] + tally[BLOCKED] <= run.finish_time * run.line.copies).all(), seed


@pytest.mark.parametrize("places", [0, 1, 4])
def test_two_free_stations_with_exponential_times_have_the_known_throughput(places):
    run = alike(flow_line("free", [[100, 100]], buffers=[places, 0]), 5_000)
    (sample,) = simulate([run], np.full((1, 2), 100.0**2), runs=60)
    throughput = (places + 2) / (places + 3)
    assert 5_000 * 100 / sample.finish_times.mean() == pytest.approx(throughput, rel=0.005)
    assert sample.tally[BLOCKED, 0] / sample.finish_times.mean() == pytest.approx(1 - throughput, abs=0.005)


def test_an_indexed_step_with_exponential_times_takes_the_harmonic_number():
    (sample,) = simulate([alike(flow_line("indexed", [[100] * 4]), 5_000)], np.full((1, 4), 100.0**2), runs=60)
    assert sample.finish_times.mean() / 5_000 == pytest.approx(100 * (1 + 1 / 2 + 1 / 3 + 1 / 4), rel=0.005)


@pytest.mark.parametrize("variation", [0.02, 0.3, 1, 2])
def test_times_are_drawn_from_the_gamma_distribution(variation):
    times, shape = np.empty((200_000, 1, 1)), variation**-2
    draw_times(np.array([[60.0]]), np.array([[(60.0 * variation) ** 2]]), np.zeros(1, np.int64), 1, times)
    shares = np.array([0.0005, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.9995])
    marks = np.quantile(np.random.default_rng(0).gamma(shape, 60 / shape, 400_000), shares)
    errors = (times.reshape(-1, 1) < marks).mean(0) - shares
    assert times.min() >= 0 and (abs(errors) < 5 * np.sqrt(shares * (1 - shares) / len(times))).all()


def test_a_seed_gives_the_same_runs_on_any_number_of_threads():
    run, variances = alike(flow_line("free", [[100] * 20]), 500), np.full((1, 20), 90_000.0)
    one, two, other = (simulate([run], variances, 70, *how)[0].finish_times for how in ((1, 1), (1, 2), (2, 2)))
    assert one.tolist() == two.tolist() != other.tolist()


def test_a_helped_line_keeps_its_pace_and_loses_the_work_beyond_the_window():
    run = alike(flow_line("helped", [[100]], pace=100, windows=[100]), 1_000)
    (sample,) = simulate([run], np.full((1, 1), 100.0**2), runs=200)
    assert set(sample.finish_times) == {100_000}
    assert sample.tally[WORKING, 0] / 100_000 == pytest.approx(1 - np.exp(-1), rel=0.01)


def test_a_stopping_line_stands_for_a_changeover_and_runs_empty_for_an_earliest_start():
    line = flow_line("stopping", [[90, 90]], pace=100)
    run = ShiftRun(line, np.zeros(3, np.int64), np.array([0, 30.0, 0]), np.array([0, 0, 5_000.0]))
    assert (run.launches.tolist(), run.ends.tolist()) == ([0, 130, 5_000], [230, 330, 5_200])


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_the_slowest_station_holds_up_the_line(movement):
    run = alike(flow_line(movement, [[60, 150, 70]], pace=100), 50)
    assert run.tally[HOLDS_UP, 1] >= 49 and run.tally[HOLDS_UP, [0, 2]].max() <= 1


@pytest.mark.parametrize("movement", [*MOVEMENTS, "helped"])
def test_a_shift_that_is_on_time_resumes_with_the_same_times(movement):
    for seed in range(30):
        run = random_run(random.Random(seed), movement, waits=False)
        started = len(run.models) // 2 + 1
        on_time = replace(run, resumption=Resumption(started, run.launches[started - 1]))
        halted = replace(run, resumption=Resumption(started, run.launches[started - 1], run.cleared[started - 1] + 700))
        assert on_time.ends.tolist() == run.ends.tolist() == (halted.ends - 700).tolist()


def test_the_slowest_pace_is_the_last_that_fits():
    def line_at(pace):
        return flow_line("indexed", [[50, 50], [150, 50]], pace)

    run = ShiftRun.of(line_at(0), np.array([0, 1] * 10))
    assert slowest_pace(run, line_at, 2_300) == pytest.approx(80, rel=2e-4)
    assert slowest_pace(run, line_at, 4_000) == 200
    assert slowest_pace(run, line_at, 1_990) is None


def test_a_buffer_place_goes_between_the_stations_that_vary():
    run = alike(flow_line("free", [[10, 100, 100, 10]]), 200)
    steps = buffer_steps(run, np.array([[0, 2500.0, 2500, 0]]), seed=0, threads=1)
    assert [step.stations for step in steps] == [(1,) * places for places in range(1, 6)]
    assert 0 < steps[0].gain < steps[1].gain < 2 * steps[0].gain
    assert buffer_steps(run, None, seed=0, threads=1) == []


def test_places_that_gain_next_to_nothing_are_not_advised():
    run = alike(flow_line("free", [[10, 100, 100, 10]]), 200)
    assert len(buffer_steps(run, np.array([[0, 4.0, 4, 0]]), seed=0, threads=1)) == 1
    assert buffer_steps(run, np.array([[0, 0.01, 0.01, 0]]), seed=0, threads=1) == []


def test_in_mid_shift_a_line_that_fits_at_its_pace_has_a_slowest_one():
    def line_at(pace):
        return flow_line("stopping", [[120]], pace)

    run = replace(alike(line_at(100), 4), resumption=Resumption(2, 100.0))
    assert slowest_pace(run, line_at, 441) == pytest.approx((441 - 100) / 3, rel=2e-4)
