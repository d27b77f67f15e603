"""Real `taktline serve` and `taktline worker` processes on loopback, for tests and benchmarks."""

import os
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Self, TypeVar

import httpx

from tests.support.postgres import free_port

ROOT = Path(__file__).resolve().parents[2]
Found = TypeVar("Found")


def eventually(probe: Callable[[], Found | None], seconds: float = 120, pause: float = 0.03) -> Found:
    """The probe's first true answer. The limit is generous, since kernels may be compiling."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"it did not happen within {seconds} s")
        time.sleep(pause)
    return found


class Process:
    """`settings` become TAKTLINE_* variables. Its output is added to `log_file` over every start."""

    def __init__(self, database_url: str, folder: Path, *arguments: str, **settings: object) -> None:
        settings = {"compile_at_start": False} | settings  # `make test` has compiled everything
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("TAKTLINE_")}
        given = {f"TAKTLINE_{name.upper()}": str(value) for name, value in settings.items()}
        self.environment = {**inherited, "PYTHONPATH": str(ROOT), "TAKTLINE_DATABASE_URL": database_url, **given}
        self.command = [sys.executable, "-m", "taktline", *arguments]
        self.folder = folder
        self.log_file = folder / f"{arguments[0]}-{uuid.uuid4().hex[:6]}.log"

    @property
    def log(self) -> str:
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def launch(self) -> None:
        """Start it without waiting."""
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(self.command, cwd=self.folder, env=self.environment, stdout=log, stderr=log)

    def start(self) -> None:
        self.launch()
        self.wait_until_ready()

    def wait_until_ready(self) -> None:
        eventually(lambda: self.process.poll() is not None or self.is_ready())
        if self.process.poll() is not None:
            raise RuntimeError(f"it exited with {self.process.returncode}:\n{self.log}")

    def is_ready(self) -> bool:
        return True

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> int:
        """Ask for a clean stop, and return the exit code."""
        self.process.terminate()
        return self.process.wait(60)

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()


class WorkerProcess(Process):
    def __init__(self, database_url: str, folder: Path, **settings: object) -> None:
        super().__init__(database_url, folder, "worker", **settings)

    def launch(self) -> None:
        self.logged_before = len(self.log) if self.log_file.exists() else 0
        super().launch()

    def is_ready(self) -> bool:
        return "is taking jobs" in self.log[self.logged_before :]


class Server(Process):
    """Keeps its port over restarts. The paths of `client` are relative to /api/v1."""

    def __init__(self, database_url: str, folder: Path, *arguments: str, **settings: object) -> None:
        port = free_port()
        super().__init__(database_url, folder, "serve", "--port", str(port), *arguments, **settings)
        self.url = f"http://127.0.0.1:{port}"
        self.client = httpx.Client(base_url=f"{self.url}/api/v1", timeout=180, trust_env=False)

    def is_ready(self) -> bool:
        try:
            return self.client.get(f"{self.url}/readyz", timeout=5).is_success
        except httpx.TransportError:
            return False

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self.kill()
