"""`taktline products`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from service.cli.inputs import read_table
from service.cli.options import Archived, File, Json, TaskFlags, flag, flag_groups
from service.cli.output.text import print_table, say
from service.cli.store import DryRun, print_items, print_reply, reading, writing
from service.common.db.paging import every_item
from service.products.actions import archive_product, import_product, list_products, list_revisions, read_product
from service.products.schemas import RevisionOut
from solvers.words import counted

commands = typer.Typer(name="products", help="Import, show and archive products.", no_args_is_help=True)

ProductCode = Annotated[str, typer.Argument(metavar="PRODUCT", help="The product's code.", show_default=False)]


@commands.command("import")
@flag_groups
def import_(
    *,
    code: ProductCode,
    file: File,
    add: Annotated[bool, typer.Option("--add", help="Add to the product's tasks, instead of replacing them.")] = False,
    dry_run: DryRun = False,
    flags: TaskFlags,
    as_json: Json = False,
) -> None:
    """Store a task table as a product, or as its next revision."""
    table = read_table(file, flags)
    with writing() as (session, actor):
        saved = import_product(session, actor, code, table, add, dry_run)
    if as_json:
        print_reply(saved)
    elif saved.changed:
        size = f"{counted(saved.task_count, 'task')}, {counted(saved.model_count, 'model')}"
        say(f"{'Would save' if dry_run else 'Saved'} revision {saved.revision} of product {code}: {size}.")
        for change in saved.changes.in_words if saved.changes else ():
            say(f"  {change}")
    else:
        say(f"Nothing changed: this is revision {saved.revision} of product {code}.")


@commands.command("list")
def list_(archived: Archived = False, as_json: Json = False) -> None:
    """List the products, each at its latest revision."""
    with reading() as session:
        products = list(every_item(lambda paging: list_products(session, paging, archived)))
    if products or as_json:
        _print_revisions(products, as_json)
    else:
        say("No product is archived." if archived else "No products yet: taktline products import PRODUCT FILE")


@commands.command()
def revisions(code: ProductCode, as_json: Json = False) -> None:
    """List a product's revisions, newest first."""
    with reading() as session:
        _print_revisions(list(every_item(lambda paging: list_revisions(session, code, paging))), as_json)


@commands.command()
def show(
    code: ProductCode,
    revision: Annotated[int | None, flag("--revision", "N", "An earlier revision.")] = None,
    as_json: Json = False,
) -> None:
    """Show a product's tasks and times."""
    with reading() as session:
        product = read_product(session, code, revision)
    if as_json:
        print_reply(product)
        return
    say(f"Product {code}, revision {product.revision}{', archived' * product.archived}; times in {product.time_unit}\n")
    rows = [(task.id, task.name, ", ".join(task.predecessors), *task.times.values()) for task in product.tasks]
    print_table(["Task", "Name", "Predecessors", *product.models], rows)
    for model, options in product.model_options.items():
        say(f"Options of {model}: {', '.join(options)}")


@commands.command()
def archive(code: ProductCode) -> None:
    """Take a product off the list. Nothing is deleted."""
    _set_archived(code, True)


@commands.command()
def restore(code: ProductCode) -> None:
    """Put an archived product back in use."""
    _set_archived(code, False)


def _set_archived(code: str, archived: bool) -> None:
    with writing() as (session, actor):
        archive_product(session, actor, code, archived)
    say(f"Product {code} is {'archived' if archived else 'in use'}.")


def _print_revisions(items: Sequence[RevisionOut], as_json: bool) -> None:
    if as_json:
        print_items(items)
        return
    rows = [
        (
            each.code,
            each.revision,
            each.task_count,
            each.model_count,
            f"{each.created_at:%Y-%m-%d %H:%M}",
            each.created_by,
        )
        for each in items
    ]
    print_table(["Product", "Revision", "Tasks", "Models", "Saved (UTC)", "By"], rows)
