"""Styles and scripts, all from this host. Plotly's comes from its Python package."""

import gzip
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fastapi import Request, Response

from service.common.errors import NotFound
from service.reports import palette
from service.web.routing import OpenRoute, page_router

FOLDER = Path(__file__).parent / "static"
# Stated here, since on Windows the registry may give scripts a type that browsers refuse to run.
MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
COLOURS = ("INK", "MUTED", "GRID", "PAPER", "SHADE", "ACCENT", "TASK", "BOTTLENECK", "LIMIT", "FONT")

router = page_router(OpenRoute)


@router.get("/static/plotly.js")
def plotly_script(request: Request) -> Response:
    headers = {"ETag": f'W/"{version("plotly")}"', "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(_plotly()), headers=headers, media_type=MEDIA_TYPES[".js"])
    return Response(_plotly(), headers={**headers, "Content-Encoding": "gzip"}, media_type=MEDIA_TYPES[".js"])


@router.get("/static/{name}")
def static_file(name: str) -> Response:
    """The stylesheet starts with the charts' colours, so that pages and charts cannot drift apart."""
    file = next((file for file in FOLDER.iterdir() if file.name == name and file.suffix in MEDIA_TYPES), None)
    if file is None:
        raise NotFound(f"there is no file {name}")
    colours = "".join(f"--{colour.lower()}:{getattr(palette, colour)};" for colour in COLOURS)
    start = f":root{{{colours}}}\n" if file.suffix == ".css" else ""
    return Response(start.encode() + file.read_bytes(), media_type=MEDIA_TYPES[file.suffix])


@cache
def _plotly() -> bytes:
    from plotly.offline import get_plotlyjs

    return gzip.compress(get_plotlyjs().encode(), compresslevel=3)
