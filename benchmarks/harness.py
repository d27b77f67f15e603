"""What the benchmarks share: their flags, the public instances, the databases, and the table that they print."""

import argparse
import csv
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers.core.problem import BalanceProblem
    from tests.support.postgres import Cluster

Row = Mapping[str, object]
Case = dict[str, str]
STATUS = Path("/proc/self/status")


def flags(description: str | None, data: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    if data:
        parser.add_argument("--data", type=Path, default=Path("../shared/benchmarks"), help="the public instances")
    parser.add_argument("--quick", action="store_true", help="run a small sample")
    return parser


def cases(data: Path, name: str) -> list[Case]:
    """The rows of a list of instances."""
    listing = data / f"{name}.csv"
    if not listing.is_file():
        sys.exit(f"{listing} is missing; give the folder of the public instances with --data (see docs/benchmarks.md)")
    with listing.open(encoding="utf-8") as rows:
        return list(csv.DictReader(rows))


def problem_of(data: Path, case: Case) -> "BalanceProblem":
    from service.readers.tasks.read import read_tasks  # here, so that `reading` can time this import
    from solvers.core.problem import BalanceProblem

    pairs = (pair.split("=") for pair in case.get("demand", "").split(",") if pair)
    return BalanceProblem(
        read_tasks(data / case["file"]).product, {model: int(units) for model, units in pairs} or None
    )


def compile_kernels() -> None:
    """Otherwise a search after an install would be timed on its quick build."""
    subprocess.run([sys.executable, "-m", "taktline", "compile"], check=True, stdout=subprocess.DEVNULL)


@contextmanager
def both_databases() -> Iterator[tuple[dict[str, str], Path, "Cluster"]]:
    """The URL of an empty database of each kind, a folder to work in, and the PostgreSQL server."""
    from tests.support.postgres import Cluster, find_binaries

    binaries = find_binaries() or sys.exit("PostgreSQL is not installed")
    with tempfile.TemporaryDirectory() as folder, Cluster(binaries, durable=True) as cluster:
        yield {"SQLite": f"sqlite:///{folder}/plant.db", "PostgreSQL": cluster.create("plant")}, Path(folder), cluster


def measured(what: str, figure: str) -> Row:
    return {"Measure": what, "Result": figure}


def p95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def print_table(rows: Iterable[Row]) -> None:
    """In Markdown, each row as soon as it is measured."""
    for number, row in enumerate(rows):
        if number == 0:
            print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
        print(f"| {' | '.join(map(str, row.values()))} |", flush=True)
    print()


def peak_megabytes(with_children: bool = False) -> str:
    """The most memory that this process has held, and on top of that its largest child."""
    if sys.platform != "linux":
        return "unknown"
    import resource

    # Not `getrusage` for our own, since a new process inherits that figure from its parent.
    own = next(int(line.split()[1]) for line in STATUS.read_text().splitlines() if line.startswith("VmHWM"))
    return str(own + with_children * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)
