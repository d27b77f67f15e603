"""The fault run: kill or freeze the server or a worker under load, crash PostgreSQL, and audit what is left."""

import argparse
import random
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.faults_audit import faults_found, listed
from benchmarks.faults_load import Client, Ledger
from service.common.db.engines import LONGEST_IDLE
from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.postgres import Cluster, find_binaries
from tests.support.processes import Process, Server, WorkerProcess

CLIENT_LINES = ("easy", "easy", "easy", "hard", "hard", "hard")
KILLS_PER_CRASH = 10
KILLS_PER_FREEZE = 5
FREEZE_SECONDS = (2, 5, LONGEST_IDLE + 2)  # each outlasts the heartbeat, and the last one an open transaction too
WHILE_STARTING = 0.2  # the share of restarts that the next kill does not wait for


@dataclass(frozen=True)
class Outcome:
    ledger: Ledger
    crashes: int
    taken_over: int
    faults: list[str]


def run(url: str, folder: Path, kills: int, cluster: Cluster | None = None, seed: int = 0) -> Outcome:
    server, worker = Server(url, folder, worker_timeout=1), WorkerProcess(url, folder, worker_timeout=1)
    ledger, stop = Ledger(), threading.Event()
    worker.launch()  # both at once, on a database that may be empty
    try:
        with server:
            _warm_up(server, ledger)
            worker.wait_until_ready()
            clients = [Client(number, line, server.client, ledger, stop) for number, line in enumerate(CLIENT_LINES)]
            for client in clients:
                client.start()
            crashes = _wreak_havoc([server, worker], cluster, kills, random.Random(seed))
            stop.set()
            for client in clients:
                client.join()
            taken_over = sum(job["attempts"] > 1 for job in listed(server.client, "/jobs"))
            return Outcome(ledger, crashes, taken_over, faults_found(server.client, ledger))
    finally:
        stop.set()
        worker.kill()


def _warm_up(server: Server, ledger: Ledger) -> None:
    """Kernels are compiled before the first kill, which would else cut the compiling short every time."""
    set_up_lines(server.client, "easy", "hard")
    server.client.post("/lines/hard/plans", json=plan_request(note="first", time_limit=0.3), headers=WAIT)
    ledger.jobs["first"] = listed(server.client, "/jobs")[0]["id"]


def _wreak_havoc(processes: Sequence[Process], cluster: Cluster | None, kills: int, draw: random.Random) -> int:
    """Each process in turn, so that a short run kills both. Returns how often PostgreSQL was crashed."""
    crashes = 0
    for count in range(kills):
        time.sleep(draw.uniform(0.2, 2.0))
        victim = processes[count % len(processes)]
        if count % KILLS_PER_FREEZE == 2:
            _freeze(victim, draw.choice(FREEZE_SECONDS if kills > KILLS_PER_CRASH else FREEZE_SECONDS[:1]))
        victim.kill()
        victim.launch()
        crash = cluster and count % KILLS_PER_CRASH == 1
        if crash or count == kills - 1 or draw.random() > WHILE_STARTING:
            for process in processes:
                process.wait_until_ready()
        if cluster and crash:
            time.sleep(draw.uniform(0.0, 0.5))
            cluster.stop()
            time.sleep(draw.uniform(0.5, 1.5))
            cluster.start()
            crashes += 1
    return crashes


def _freeze(process: Process, seconds: float) -> None:
    """It wakes to find its jobs taken over and perhaps its transactions ended, and must spoil nothing."""
    process.wait_until_ready()
    process.process.send_signal(signal.SIGSTOP)
    time.sleep(seconds)
    process.process.send_signal(signal.SIGCONT)
    time.sleep(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="4 kills in place of 50")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    kills, binaries = 4 if arguments.quick else 50, find_binaries() or sys.exit("PostgreSQL is not installed")
    with tempfile.TemporaryDirectory() as folder:
        outcomes = {"SQLite": run(f"sqlite:///{folder}/faults.db", Path(folder), kills, seed=arguments.seed)}
        with Cluster(binaries, durable=True) as cluster:
            outcomes["PostgreSQL"] = run(cluster.create("faults"), Path(folder), kills, cluster, arguments.seed)
    print("| Database | Kills | Database crashes | Writes acknowledged | Plans | Taken over | Retries | Faults |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, outcome in outcomes.items():
        ledger = outcome.ledger
        figures = (kills, outcome.crashes, ledger.writes, len(ledger.jobs), outcome.taken_over, ledger.retries.total())
        print(f"| {name} | {' | '.join(map(str, figures))} | {len(outcome.faults)} |")
    if faults := [f"{name}: {fault}" for name, outcome in outcomes.items() for fault in outcome.faults]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
