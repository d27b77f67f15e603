"""How long the first command after an install takes, with nothing compiled, against the same command later."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from benchmarks.harness import Row, flags, print_table

WEBCAM = "plan examples/webcam.csv --stations 4"
SMALL = {
    "The web camera, planned": f"{WEBCAM} --demand M1=20,M2=30,M3=40,M4=10",
    "The same, 480 units with no repeating lot": f"{WEBCAM} --demand M1=101,M2=133,M3=147,M4=99",
    "The same, on an indexed line": f"{WEBCAM} --demand M1=20,M2=30,M3=40,M4=10 --transport indexed",
    "The same, with changeovers": f"{WEBCAM} --demand M1=20,M2=30,M3=40,M4=10 --changeover model",
    "11 tasks on a U": "balance examples/pump-cell.csv --shape u --cycle-time 66",
    "15 tasks, with crews": "balance examples/generator.csv --crew 3 --cycle-time 30",
    "18 tasks, parallel stations": "balance examples/tshirt.csv --demand 1200 --parallel 3",
    "19 tasks, two-sided": "balance examples/bus.csv --shape two-sided --cycle-time 360",
    "21 tasks, fewest stations": "balance {data}/scholl/MITCHELL.IN2 --cycle-time 15",
    "29 tasks, shortest cycle": "balance {data}/scholl/BUXEY.IN2 --stations 10",
    "30 tasks, shortest cycle": "balance {data}/scholl/SAWYER30.IN2 --stations 11",
    "30 tasks, fewest stations": "balance {data}/scholl/SAWYER30.IN2 --cycle-time 30",
    "29 tasks, 3 models": "balance {data}/mixed/29-tasks-3-models.csv --stations 7 --demand M1=3,M2=94,M3=23",
}
LARGE = {"297 tasks, 1 s of search": "balance {data}/scholl/SCHOLL.IN2 --stations 30 --time-limit 1"}


def timed(command: str, cache: Path, folder: Path) -> tuple[float, str]:
    """The seconds, and what was printed."""
    own = {"NUMBA_CACHE_DIR": str(cache), "TAKTLINE_DATABASE_URL": f"sqlite:///{folder}/{time.time_ns()}.db"}
    arguments, started = [sys.executable, "-m", "taktline", *shlex.split(command)], time.perf_counter()
    printed = subprocess.run(arguments, env=os.environ | own, check=True, capture_output=True, text=True).stdout
    seconds = time.perf_counter() - started
    time.sleep(1.5)
    for lock in cache.rglob("*.lock"):  # a compiler that is still at work would slow the next command
        with FileLock(lock):
            pass
    return seconds, printed


def measure(commands: dict[str, str], data: Path, folder: Path) -> Iterator[Row]:
    compiling, _ = timed("compile", folder / "all", folder)
    for number, (name, command) in enumerate(commands.items()):
        asked = f"{command.format(data=data.as_posix())} --json"
        (first, answer), (warm, _) = (timed(asked, folder / cache, folder) for cache in (str(number), "all"))
        figures = {"First, s": f"{first:.1f}", "Compiled, s": f"{warm:.1f}", "Ratio": f"{first / warm:.1f}"}
        yield {"Command": name, **figures, "First answer": json.loads(answer)["status"]}
    yield {"Command": "`taktline compile`", "First, s": f"{compiling:.1f}", "": "", " ": "", "  ": ""}


def main() -> None:
    asked = flags(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(measure(SMALL if asked.quick else SMALL | LARGE, asked.data, Path(folder)))


if __name__ == "__main__":
    main()
