from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.pages import PAGES, ROOT, anchors, links


def dead_links(page):
    dead = []
    for link in links(page):
        parts = urlsplit(link)
        if parts.scheme:
            continue
        target = (ROOT / page).parent / unquote(parts.path) if parts.path else ROOT / page
        if not target.exists() or (parts.fragment and unquote(parts.fragment) not in anchors(target)):
            dead.append(link)
    return dead


@pytest.mark.parametrize("page", [*PAGES, "examples/README.md"])
def test_every_relative_link_leads_to_a_file_and_a_heading(page):
    assert dead_links(page) == []


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# 1. The `plan` command\n# Twice\n# Twice\n```sh\n# Comment\n```\n"
        "[a](#1-the-plan-command) [b](page.md#twice-1) [c](#comment) ![d](gone.png)\n\n"
        "| e |\n|---|\n| [f](page.md#gone) |\n"
    )
    assert dead_links(page) == ["#comment", "gone.png", "page.md#gone"]
