"""What the benchmarks share: their flags, the lists of public instances, and the table that they print."""

import argparse
import csv
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from service.readers.tasks.read import read_tasks
from solvers.core.problem import BalanceProblem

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


def problem_of(data: Path, case: Case) -> BalanceProblem:
    pairs = (pair.split("=") for pair in case.get("demand", "").split(",") if pair)
    return BalanceProblem(
        read_tasks(data / case["file"]).product, {model: int(units) for model, units in pairs} or None
    )


def print_table(rows: Iterable[Row]) -> None:
    """In Markdown, each row as soon as it is measured."""
    for number, row in enumerate(rows):
        if number == 0:
            print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
        print(f"| {' | '.join(map(str, row.values()))} |", flush=True)
    print()


def peak_megabytes() -> str:
    """The most memory that this process has held."""
    if sys.platform != "linux":
        return "unknown"
    # Not `getrusage`, whose figure a new process inherits from its parent.
    return next(str(int(line.split()[1]) >> 10) for line in STATUS.read_text().splitlines() if line.startswith("VmHWM"))
