import threading
from concurrent.futures import ThreadPoolExecutor

from solvers.kernels.lazy import cached_property


def test_two_threads_compute_a_property_of_two_objects_at_once_and_each_only_once():
    both_inside = threading.Barrier(2, timeout=10)

    class Run:
        @cached_property
        def outcome(self):
            return both_inside.wait()

    runs = [Run(), Run()]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda run: run.outcome, runs))
    assert sorted(found) == [0, 1] and [run.outcome for run in runs] == found
