"""Import. The file stays in the browser and is sent with each correction, so nothing is kept until it is saved."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Annotated

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session

from service.access.guards import Planner, Viewer
from service.common.http.routing import Reading, Writing
from service.common.schemas import check_code
from service.lines.actions import change_line, get_line
from service.plans.making.from_table import adopt
from service.products.actions import changes_on_lines, latest_product, lock_product, product_tag
from service.products.changes import ProductChanges, can_add, with_added
from service.products.content import normalised
from service.readers.options import ORDERS, ReadOptions
from service.readers.preview import Preview, preview
from service.readers.remedies import VALUE_LABELS, Interpretation, remedies_for, role_label
from service.readers.results import TaskTable
from service.readers.tasks.read import read_tasks
from service.readers.tasks.roles import ROLES
from service.reports.export import export_template
from service.reports.routes import attachment
from service.web.asking import Question, refuse_if_changed
from service.web.forms import Fields, Posted
from service.web.pages.lines.line import line_codes
from service.web.pages.lines.new_line import settings_in, start_first_plan
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.starting import Jobs
from solvers.errors import InputError
from solvers.model.product import TODAYS_STATION, Product
from solvers.model.times import MICROS

PRECEDENCE = VALUE_LABELS["precedence"]

router = page_router()


@dataclass(frozen=True)
class Replaced:
    """The stored product that an import would write over."""

    code: str
    product: Product
    tag: str
    changes: ProductChanges


@router.get("/import")
def import_page(request: Request, _: Planner, line: str = "") -> Response:
    return render(request, "import.html", line=line)


@router.get("/import/template")
def template_workbook(_: Viewer) -> Response:
    return attachment(export_template(), "taktline-template")


@router.post("/import/preview")
def preview_import(request: Request, form: Posted, session: Reading, _: Planner) -> Response:
    file = form.file()
    with remedies_for("page"):
        options = _options(form)
        shown = preview(file, options)
    table, code = shown.table, form.text("line") or form.text("into") or PurePath(file.name).stem.strip()
    menus = {f"{role}={letter}" for role in ROLES for letter in shown.letters}
    return render(
        request,
        "_import_preview.html",
        shown=shown,
        form=form,
        code=code,
        lines=line_codes(session),
        replaced=table and _replaced(session, code, table),
        asks_order=table and table.product.has_no_order and options.precedence is None,
        has_stations=table and any(TODAYS_STATION in task.attributes for task in table.product.tasks),
        units_typed={
            model: form.text(f"units.{model}") or (table.demand or {}).get(model, "") for model in table.product.models
        }
        if table
        else {},
        marked=_marked_cells(shown),
        uses={use.letter: use for use in shown.reading.columns} if shown.reading else {},
        other_wishes=[wish for wish in dict.fromkeys(form.texts("column")) if wish not in menus],
        roles=ROLES,
        role_label=role_label,
        fields_of=_fields_of,
        orders=PRECEDENCE,
        decimals=VALUE_LABELS["decimal"],
        units=list(MICROS),
    )


def _read(form: Posted, _: Planner) -> TaskTable:
    """A dependency, so that the file is read before the transaction begins."""
    with remedies_for("page"):
        options = _options(form)
        if form.text("precedence") and options.precedence is None:
            raise InputError("choose the file that has the precedence", "precedence_file")
        return read_tasks(form.file(), options)


Table = Annotated[TaskTable, Depends(_read)]


@router.post("/import/changes")
def preview_changes(request: Request, form: Posted, table: Table, session: Reading) -> Response:
    """What the import would change, once the name of another line is typed."""
    code = form.text("line")
    replaced = _replaced(session, code, table)
    return render(request, "_import_changes.html", code=code, lines=line_codes(session), replaced=replaced)


@router.post("/import")
def save_import(form: Posted, table: Table, session: Writing, jobs: Jobs, actor: Planner) -> Response:
    code = check_code(form.text("line"), "line")
    choice, _, then = form.text("choice").partition(" ")
    plans = (then or form.text("then")) == "plan"
    is_new = code not in line_codes(session)
    lock_product(session, _product_code(session, code))
    if replaced := _replaced(session, code, table):
        _ask_before_replacing(form, replaced, table, plans)
        if choice == "add":
            table = replace(table, product=with_added(replaced.product, table.product))
    line = adopt(session, actor, code, table, code)
    if is_new:
        line = change_line(session, actor, code, settings_in(form))
    if not is_new or not plans:
        return see_other(url("lines", code), f"Saved as revision {line.revision} of product {line.product}.")
    return start_first_plan(session, actor, line, form, jobs)


def _product_code(session: Session, line: str) -> str:
    """A new line's product is named after the line."""
    return get_line(session, line).product if line in line_codes(session) else line


def _replaced(session: Session, line: str, table: TaskTable) -> Replaced | None:
    code = _product_code(session, line)
    if (old := latest_product(session, code)) is None:
        return None
    changes = changes_on_lines(session, code, old, normalised(table.product))
    return Replaced(code, old, product_tag(session, code) or "", changes)


def _ask_before_replacing(form: Fields, replaced: Replaced, table: TaskTable, plans: bool) -> None:
    """Ask where tasks or models would be lost, or where the page has not shown that there is such a product."""
    unseen = "seen" in form and not form.text("seen")
    if not unseen:
        refuse_if_changed(form, replaced.tag, f"the product {replaced.code}")
    changes = replaced.changes
    if form.text("choice") or not (changes.loses_something or (unseen and changes.in_words)):
        return
    choices = {"add": "Add to its tasks"} if can_add(replaced.product, table.product) else {}
    choices["replace"] = "Replace its tasks"
    question = f"the product {replaced.code} has tasks already. Replacing them would mean:"
    raise Question(question, changes.in_words, {key + " plan" * plans: label for key, label in choices.items()})


def _options(form: Fields) -> ReadOptions:
    """The field `precedence` never names a path, which would be one on the server."""
    order, joined = form.text("precedence"), form.texts("join")
    if order and order not in PRECEDENCE:
        raise InputError(f"the precedence is one of {', '.join(PRECEDENCE)}", "precedence")
    return ReadOptions(
        sheet=joined if len(joined) > 1 else form.texts("sheet"),
        columns=form.texts("column"),
        header_row=form.count("header_row"),  # type: ignore[arg-type]  # ReadOptions refuses text
        precedence=order if order in ORDERS else form.optional_file("precedence_file") if order else None,
        **form.given("time_unit", "decimal", "encoding"),
    )


def _fields_of(answer: Interpretation) -> list[tuple[str, str, str | None]]:
    """The fields that an answer's button sets: each one's name, its value, and for a menu its column."""
    joins = sum(setting.option == "sheet" for setting in answer.settings) > 1
    return [
        ("join" if joins else name, f"{value.partition('=')[0]}={letter}" if letter else value, letter)
        for name, value, letter in answer.settings
    ]


def _marked_cells(shown: Preview) -> dict[tuple[int, str | None], list[str]]:
    """The faults of the sheet that is shown, by row and column; a fault of a whole row has no column."""
    cells = defaultdict(list)
    for mark in shown.marks:
        if mark.row is not None and (mark.sheet or None) in (None, shown.sheet):
            cells[mark.row, mark.column].append(mark.fault.message)
    return dict(cells)
