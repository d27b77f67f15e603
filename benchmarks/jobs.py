"""How quickly the service reads while it solves, how soon a job lets go, and what a second worker adds."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx

from benchmarks.harness import Row, both_databases, compile_kernels, flags, measured, p95, print_table
from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.postgres import Cluster
from tests.support.processes import Server, WorkerProcess, eventually

READS = ("/lines/easy/plans/1", "/plans?limit=50", "/lines/hard", "/jobs")
JOB_SECONDS = 1.0


def start(http: httpx.Client, line: str, **options: object) -> str:
    return str(http.post(f"/lines/{line}/plans", json=plan_request(**options)).raise_for_status().json()["id"])


def job_when(http: httpx.Client, job: str, field: str, pause: float = 0.02) -> Any:
    return eventually(lambda: (read := http.get(f"/jobs/{job}").json())[field] and read, pause=pause)


def between(earlier: str, later: str) -> float:
    return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)).total_seconds()


def read_p95(http: httpx.Client, seconds: float) -> float:
    times: list[float] = []
    while sum(times) < seconds:
        started = time.perf_counter()
        http.get(READS[len(times) % len(READS)]).raise_for_status()
        times.append(time.perf_counter() - started)
    return p95(times)


def one_server(url: str, folder: Path, seconds: float) -> Iterator[Row]:
    with Server(url, folder) as server:
        http = server.client
        set_up_lines(http, "easy", "hard")
        http.post("/lines/easy/plans", json=plan_request(), headers=WAIT).raise_for_status()
        yield measured("Reads when idle, p95", f"{read_p95(http, seconds) * 1000:.0f} ms")
        running, behind = (start(http, "hard", time_limit=3600, threads=None) for _ in range(2))
        job_when(http, running, "progress")
        yield measured("Reads during a solve on every core, p95", f"{read_p95(http, seconds) * 1000:.0f} ms")
        cancelled = http.delete(f"/jobs/{running}").raise_for_status().json()["ended_at"]
        freed = between(cancelled, job_when(http, behind, "started_at")["started_at"])
        yield measured("From a cancel until the next job starts", f"{freed:.2f} s")
        with WorkerProcess(url, folder), Server(url, folder, "--no-worker") as other:
            server.kill()
            killed = time.perf_counter()
            eventually(lambda: other.client.get(f"/jobs/{behind}").json()["attempts"] == 2)
            yield measured("From a kill until another worker has the job", f"{time.perf_counter() - killed:.1f} s")


def drain_seconds(url: str, folder: Path, workers: int, jobs: int) -> tuple[float, float]:
    """The time to finish a queue, and the seconds of search in it, which show that no job got less."""
    with ExitStack() as stack:
        http = stack.enter_context(Server(url, folder, "--no-worker")).client
        for _ in range(workers):
            stack.enter_context(WorkerProcess(url, folder))
        set_up_lines(http, "hard")
        for count in (2 * workers, jobs):  # the first round loads each worker's kernels
            queued = [start(http, "hard", time_limit=JOB_SECONDS) for _ in range(count)]
            done = [job_when(http, job, "ended_at", pause=0.5) for job in queued]
        searched = sum(http.get(f"/lines/hard/plans/{job['versions'][0]}").json()["solve_seconds"] for job in done)
        return between(done[0]["created_at"], max(job["ended_at"] for job in done)), searched


def scaling(cluster: Cluster, folder: Path, jobs: int) -> Iterator[Row]:
    took = {}
    for workers in (1, 2):
        took[workers], searched = drain_seconds(cluster.create(f"workers_{workers}"), folder, workers, jobs)
        what = f"{jobs} single-thread jobs of {JOB_SECONDS:g} s on {workers} worker{'s' * (workers > 1)}"
        yield measured(what, f"{took[workers]:.1f} s ({searched:.1f} s of search)")
    yield measured("Two workers against one", f"{took[1] / took[2]:.2f} times as fast")


def main() -> None:
    quick = flags(__doc__, data=False).parse_args().quick
    compile_kernels()
    seconds, jobs = (1.0, 4) if quick else (10.0, 24)
    with both_databases() as (urls, folder, cluster):
        parts = [(name, one_server(url, folder, seconds)) for name, url in urls.items()]
        parts.append(("PostgreSQL", scaling(cluster, folder, jobs)))
        print_table({"Database": name, **row} for name, rows in parts for row in rows)


if __name__ == "__main__":
    main()
