"""Plans, products and the template as downloads, and how an uploaded file is read."""

from typing import Any
from urllib.parse import quote

from fastapi import Response

from service.access.guards import Planner, Viewer
from service.common.http.routing import Reading, subject_router
from service.common.schemas import Serial
from service.products.uploads import TaskOptions, Upload
from service.readers.preview import inspection
from service.readers.tasks.read import read_tasks
from service.reports import actions
from service.reports.export import MEDIA_TYPES, Download, Format, ProductFormat, export_template

router = subject_router("files")


def _offering(*formats: Format) -> dict[int | str, dict[str, Any]]:
    return {200: {"description": "The file.", "content": {MEDIA_TYPES[format]: {} for format in formats}}}


def attachment(download: Download, name: str) -> Response:
    """`name` is users' text, so it is percent-encoded as RFC 6266 has it."""
    file_name = name + download.suffix
    encoded = quote(file_name, safe="")
    parameter = f'filename="{file_name}"' if encoded == file_name else f"filename*=UTF-8''{encoded}"
    headers = {"Content-Disposition": f"attachment; {parameter}", "X-Content-Type-Options": "nosniff"}
    return Response(download.data, media_type=download.media_type, headers=headers)


@router.get("/lines/{line}/plans/{version}/export", response_class=Response, responses=_offering(*MEDIA_TYPES))
def export_plan(_: Viewer, session: Reading, line: str, version: Serial, format: Format = "xlsx") -> Response:
    """The plan as a workbook, a CSV of its tasks by station, JSON, or an HTML report that needs no network."""
    return attachment(actions.export_plan(session, line, version, format), f"{line}-plan-{version}")


@router.get("/products/{code}/export", response_class=Response, responses=_offering("xlsx", "csv", "json"))
def export_product(
    _: Viewer, session: Reading, code: str, revision: Serial | None = None, format: ProductFormat = "xlsx"
) -> Response:
    """The product as a table that imports as the same product. Without a revision, the latest."""
    return attachment(actions.export_revision(session, code, revision, format), code)


@router.get("/template", response_class=Response, responses=_offering("xlsx"))
def download_template(_: Viewer) -> Response:
    """A workbook to fill in, which explains the task table by example."""
    return attachment(export_template(), "taktline-template")


@router.post("/inspect")
def inspect_file(_: Planner, file: Upload, options: TaskOptions) -> dict[str, Any]:
    """What an import would read from the file, and how, as `taktline inspect --json` prints it. Nothing is saved."""
    return inspection(read_tasks(file, options))
