"""How long large task tables take to read, and how quickly files past the limits are refused.

Each file is read in a process of its own, so that its peak memory can be told. Times include imports, not start-up.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from benchmarks.harness import Row, flags, peak_megabytes, print_table

Rows = Iterable[list[object]]


def task_rows(tasks: int, models: int) -> Iterator[list[object]]:
    pick = random.Random(1)
    yield ["task", "name", "predecessors", *(f"M{model}" for model in range(1, models + 1))]
    for task in range(1, tasks + 1):
        before = {pick.randint(max(1, task - 30), task - 1) for _ in range(2)} if task > 1 else set()
        times = (pick.randint(100, 9999) / 100 for _ in range(models))
        yield [task, f"Fit part {task}", "; ".join(map(str, before)), *times]


def write_table(path: Path, rows: Rows) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
        return
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def write_swollen(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/sheet1.xml", "w") as part:
        for _ in range(250):
            part.write(b" " * 2**20)


def write_far_corner(path: Path) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "task")
        sheet.write("CA1000000", 1)


def files(quick: bool) -> Iterator[tuple[str, str, Callable[[Path], object]]]:
    """What the file is, its suffix, and how to write it."""

    def table(tasks: int, models: int) -> Callable[[Path], None]:
        return lambda path: write_table(path, task_rows(tasks, models))

    for suffix in "csv", "xlsx":
        for tasks in (1_000,) if quick else (1_000, 10_000):
            yield f"{tasks:,} tasks, 50 models", suffix, table(tasks, 50)
    yield "25 MB", "csv", lambda path: path.write_bytes(b"1,2,3,4\n" * (25 * 2**17))
    yield "two cells a million rows apart", "xlsx", write_far_corner
    if not quick:
        yield "250 MB unpacked", "xlsx", write_swollen
        yield "400,000 tasks", "csv", table(400_000, 1)
        yield "200,000 tasks", "xlsx", table(200_000, 1)
        yield "11,000 tasks, 250 models", "csv", table(11_000, 250)
        yield "20,000 tasks, 50 models", "xlsx", table(20_000, 50)


def measure(path: Path) -> dict[str, object]:
    start = time.perf_counter()
    from service.common.errors import TooLarge
    from service.readers.tasks.read import read_tasks

    try:
        outcome = f"read {len(read_tasks(path).product.tasks):,} tasks"
    except TooLarge:
        outcome = "refused"
    seconds = time.perf_counter() - start
    return {"Outcome": outcome, "Seconds": f"{seconds:.2f}", "Peak MB": peak_megabytes(with_children=True)}


def read_each(quick: bool, folder: Path) -> Iterator[Row]:
    for name, suffix, write in files(quick):
        write(path := folder / f"tasks.{suffix}")
        command = [sys.executable, "-m", "benchmarks.reading", "--one", str(path)]
        run = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        yield {"File": name, "Format": suffix, "Size, MB": f"{path.stat().st_size / 2**20:.1f}", **run}


def main() -> None:
    parser = flags(__doc__, data=False)
    parser.add_argument("--one", type=Path, help="read only this file, in this process")
    given = parser.parse_args()
    if given.one:
        print(json.dumps(measure(given.one)))
        return
    with tempfile.TemporaryDirectory() as folder:
        print_table(read_each(given.quick, Path(folder)))


if __name__ == "__main__":
    main()
