"""`taktline export`: a stored plan, a product or the template as a file."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.options import flag
from service.cli.output.text import remark
from solvers.errors import InputError

commands = typer.Typer()


@commands.command()
def export(
    line: Annotated[str | None, typer.Argument(metavar="[LINE]", help="The line's code.", show_default=False)] = None,
    version: Annotated[
        int | None, typer.Argument(help="The plan's version (default: the latest).", show_default=False)
    ] = None,
    *,
    out: Annotated[Path, flag("--out", "FILE", "The file to write: .xlsx, .csv, .json or, for a plan, .html.")],
    product: Annotated[str | None, flag("--product", "CODE", "Write this product's task table instead.")] = None,
    revision: Annotated[int | None, flag("--revision", "N", "The product's revision (default: the latest).")] = None,
    template: Annotated[bool, typer.Option("--template", help="Write a workbook to fill in instead.")] = False,
) -> None:
    """Write a stored plan, a product or the template to a file."""
    from service.reports.export import export_template, format_of, save

    format = format_of(out)
    if (line is not None) + (product is not None) + template != 1:
        raise InputError("name one thing to export: a LINE and its VERSION, --product CODE, or --template")
    if revision is not None and product is None:
        raise InputError("--revision goes with --product")
    if template and format != "xlsx":
        raise InputError("the template is a workbook, so --out must end in .xlsx")
    if template:
        save(out, export_template())
    else:
        from service.cli.store import reading
        from service.reports.actions import export_plan, export_revision

        with reading() as session:
            if product is not None:
                save(out, export_revision(session, product, revision, format))
            elif line is not None:
                save(out, export_plan(session, line, version, format))
    remark(f"Wrote {out}")
