"""The fault run: kill or freeze the server or a worker under load, crash PostgreSQL, and audit what is left."""

import random
import signal
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.faults.audit import faults_found, listed
from benchmarks.faults.load import Client, Ledger
from benchmarks.harness import both_databases, compile_kernels, flags, print_table
from service.common.db.engines import LONGEST_IDLE
from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.postgres import Cluster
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
    """One plan is made before the first kill."""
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
    parser = flags(__doc__, data=False)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    kills = 4 if given.quick else 50
    compile_kernels()
    with both_databases() as (urls, folder, cluster):
        crashable = {"PostgreSQL": cluster}
        outcomes = {name: run(url, folder, kills, crashable.get(name), given.seed) for name, url in urls.items()}
    print_table(
        {
            "Database": name,
            "Kills": kills,
            "Database crashes": outcome.crashes,
            "Writes acknowledged": outcome.ledger.writes,
            "Plans": len(outcome.ledger.jobs),
            "Taken over": outcome.taken_over,
            "Retries": outcome.ledger.retries.total(),
            "Faults": len(outcome.faults),
        }
        for name, outcome in outcomes.items()
    )
    if faults := [f"{name}: {fault}" for name, outcome in outcomes.items() for fault in outcome.faults]:
        sys.exit("\n".join(faults))
