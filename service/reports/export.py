"""Results, plans and products as files. Each writer is imported when it is asked for."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from service.common.csv_text import csv_lines
from service.common.errors import TooLarge
from service.readers.documents.product_json import product_document
from service.readers.formats.source import NamedBytes
from service.readers.tasks.read import read_tasks
from service.reports.listings import QueueRow, task_listing
from service.reports.product_table import Listing, product_listing
from service.solving.view import LayoutView
from solvers.errors import InputError
from solvers.model.product import Product

Format = Literal["xlsx", "csv", "json", "html"]
ProductFormat = Literal["xlsx", "csv", "json"]

MEDIA_TYPES: dict[Format, str] = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "json": "application/json",
    "html": "text/html",
}


class Download(NamedTuple):
    data: bytes
    media_type: str
    suffix: str


def export(result: LayoutView, product: Product, format: Format, queue: Sequence[QueueRow] = ()) -> Download:
    """A result or a plan as a file. Without `queue`, a plan's launch order has no times or units."""
    if format == "json":
        return _download(_json(result.document), format)
    if format == "csv":
        return _download(_csv(task_listing(result, product)), format)
    if format == "xlsx":
        from service.reports.workbook import report_workbook

        return _download(report_workbook(result, product, queue), format)
    from service.reports.html_report import report_page

    return _download(report_page(result, product, queue), format)


def export_product(product: Product, format: Format) -> Download:
    """A table that reads back as the same product. Its headers are plain where that is enough."""
    if format == "html":
        raise InputError("a product is written as .xlsx, .csv or .json", "out")
    if format == "json":
        return _download(_json(product_document(product)), format)
    listing = product_listing(product, explicit=False)
    if not _reads_back(_csv(listing), product):
        listing = product_listing(product, explicit=True)
        listing.headers[0] = "task: id"  # so that `1.0` and `Total` are ids like any other
    if format == "csv":
        return _download(_csv(listing), format)
    from service.reports.sheets import Workbook

    workbook = Workbook()
    workbook.table(workbook.sheet("Tasks"), listing)
    return _download(workbook.close(), format)


def export_template() -> Download:
    from service.reports.template import template_workbook

    return _download(template_workbook(), "xlsx")


def format_of(path: Path) -> Format:
    """By the path's suffix. Ask before solving, so that a slip does not waste the search."""
    format = path.suffix.lower().removeprefix(".")
    if format not in MEDIA_TYPES:
        raise InputError(f"{path}: the name must end in {', '.join(f'.{known}' for known in MEDIA_TYPES)}", "out")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} is a folder" if path.is_dir() else f"there is no folder {path.parent}", "out")
    return format


def save(path: Path, download: Download) -> None:
    try:
        path.write_bytes(download.data)
    except PermissionError:
        raise InputError(f"{path} cannot be written; is it open in another program?", "out") from None


def _download(data: bytes, format: Format) -> Download:
    return Download(data, MEDIA_TYPES[format], f".{format}")


def _json(document: Mapping[str, object]) -> bytes:
    return json.dumps(document, default=str, ensure_ascii=False, indent=1).encode() + b"\n"


def _csv(listing: Listing) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    rows = (
        [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in row] for row in listing.rows
    )
    return "".join(csv_lines(listing.headers, rows)).encode("utf-8-sig")


def _reads_back(data: bytes, product: Product) -> bool:
    with suppress(InputError, TooLarge):
        table = read_tasks(NamedBytes("the export", data))
        return table.product == product and not table.warnings
    return False
