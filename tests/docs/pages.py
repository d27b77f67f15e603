"""The pages of the manual, as a Markdown parser sees them."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]


def _tokens(page):
    return MarkdownIt("commonmark").enable("table").parse((ROOT / page).read_text(encoding="utf-8"))


def blocks(page, language):
    return [token.content for token in _tokens(page) if token.type == "fence" and token.info.strip() == language]


def links(page):
    """The targets of links and images."""
    inline = (child for token in _tokens(page) for child in token.children or ())
    return [child.attrGet("href") or child.attrGet("src") for child in inline if child.type in ("link_open", "image")]


def anchors(page):
    """As GitHub makes them from the headings; a repeated one is numbered."""
    seen, found = Counter(), set()
    for opening, heading in pairwise(_tokens(page)):
        if opening.type == "heading_open":
            anchor = re.sub(r"[^\w -]", "", "".join(child.content for child in heading.children).lower()).replace(
                " ", "-"
            )
            found.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return found
