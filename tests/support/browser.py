"""Real Chromium, for tests and benchmarks."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

NAMES = ("chromium", "chromium-browser")
PATIENCE = 180_000  # milliseconds, since kernels may be compiling


@contextmanager
def chromium(missing: Callable[[str], object]) -> Iterator[Browser]:
    """`missing` is told if there is none, and does not return."""
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        missing("chromium is not on PATH")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@contextmanager
def watched_page(browser: Browser, url: str, **options: Any) -> Iterator[Page]:
    """Fails at its end if the page logged an error or asked another host for anything."""
    faults: list[str] = []
    own = (f"{url}/", "data:", "blob:")
    with browser.new_context(base_url=url, viewport={"width": 1366, "height": 1000}, **options) as context:
        context.set_default_timeout(PATIENCE)
        context.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("request", lambda request: None if request.url.startswith(own) else faults.append(request.url))
        yield context.new_page()
    assert not faults, faults
