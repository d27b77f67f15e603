"""Run kernels on several threads against a clock."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from solvers.control import Clock
from solvers.core.instance import Ints

POLL_SECONDS = 0.005


class WorkerPool:
    """Kernels cannot read a clock or an event, so the pool stops each worker by a flag in an array."""

    def __init__(self, threads: int, clock: Clock) -> None:
        self.clock = clock
        self.halts: Ints = np.zeros((threads, 1), np.int64)
        self.dismissed = clock.expired

    def run(self, work: Callable[[int], None], enough: Callable[[], bool] = lambda: False) -> None:
        """Call `work` with each worker's number, until all return, the clock runs out, or it is `enough`."""
        with ThreadPoolExecutor(len(self.halts), "taktline-search") as pool:
            running = [pool.submit(work, worker) for worker in range(len(self.halts))]
            try:
                while not self.clock.expired and not enough():
                    done, pending = wait(running, min(POLL_SECONDS, self.clock.left), FIRST_EXCEPTION)
                    if not pending or any(future.exception() for future in done):
                        break
            finally:
                self.dismiss()
        for future in running:
            future.result()

    def dismiss(self) -> None:
        self.dismissed = True
        self.halts[:] = 1

    def rearm(self, worker: int) -> bool:
        """Lower a worker's flag for its next kernel. False if the work is over."""
        self.halts[worker] = 0
        return not self.dismissed
