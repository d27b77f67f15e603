"""Real Chromium, for tests and benchmarks."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Browser, Page, expect, sync_playwright

NAMES = ("chromium", "chromium-browser")
LIGHT = "chromium-headless-shell"  # the same engine with no browser around it, at little over half the work
PATIENCE = 180_000  # milliseconds, since kernels may be compiling


@contextmanager
def chromium(missing: Callable[[str], object], whole: bool = False) -> Iterator[Browser]:
    """`missing` is told if there is none, and does not return. A benchmark needs the `whole` browser."""
    path = next(filter(None, map(shutil.which, NAMES if whole else (LIGHT, *NAMES))), None)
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
    with browser.new_context(base_url=url, **{"viewport": {"width": 1366, "height": 1000}, **options}) as context:
        context.set_default_timeout(PATIENCE)
        context.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("request", lambda request: None if request.url.startswith(own) else faults.append(request.url))
        yield context.new_page()
    assert not faults, faults


def upload(page, name, text):
    page.goto("/import")
    page.set_input_files("[name=file]", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def serious_faults(page):
    """What axe-core finds on the page as it stands. The page's policy does not stop a test's own script."""
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (page.url, each["id"], [node["html"][:160] for node in each["nodes"][:3]])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def paste(cell, text):
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )
