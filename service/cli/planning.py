"""What `taktline plan` does once its flags are parsed."""

from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sqlalchemy.orm import Session

from service.access.actor import local_actor
from service.cli.inputs import (
    balance_fields,
    demand_of,
    read_options,
    read_shift_demand,
    read_table,
    rules_of,
    shift_meant,
)
from service.cli.options import BalanceFlags, PlanFlags, TaskAndDemandFlags, given, pairs
from service.cli.output.layout import print_result
from service.cli.output.orders import print_report
from service.cli.output.plan import print_plan, print_range
from service.cli.output.progress import watched
from service.cli.output.text import print_json, remark, warn
from service.common.db.database import Database
from service.common.db.migrate import open_database
from service.common.db.paging import Paging
from service.common.schemas import parse
from service.lines.actions import get_line, list_lines
from service.lines.demand.actions import demanded_models
from service.lines.demand.importing import demand_in
from service.lines.demand.options import known_options
from service.lines.demand.schemas import Order
from service.lines.demand.started import running_revision
from service.lines.line import Line
from service.plans import actions
from service.plans.making import from_table, planning
from service.plans.making.inputs import PlanInputs
from service.plans.making.shifts import hours_of_shift
from service.plans.requests import PlanRequest
from service.plans.view import PlanView
from service.products.actions import load_product
from service.readers.results import DemandTable, TaskTable
from service.solving.demand import names_a_file, units_of
from service.solving.rebalancing import start_from_result
from service.solving.rules import parse_document, read_document
from solvers.errors import InputError
from solvers.model.product import TODAYS_STATION, Product
from solvers.words import some_of


@dataclass(frozen=True)
class PlanCommand:
    """`fields` are those of the plan request, but for the demand, which cannot be read without the models."""

    file: Path | None
    line: str | None
    demand: str | None
    reading: TaskAndDemandFlags
    fields: dict[str, Any]

    @property
    def demand_file(self) -> str | None:
        return self.demand if self.demand and names_a_file(self.demand) else None


def request_fields(planning: PlanFlags, balancing: BalanceFlags, start: str | None) -> dict[str, Any]:
    switched_on = {name: value for name, value in vars(planning).items() if value is not False}
    switched_on["front"] = [model.strip() for model in planning.front.split(",")] if planning.front else None
    switched_on["hold_until"] = pairs(planning.hold_until, "--hold-until") or None
    return given(**switched_on, **balance_fields(balancing), rules=rules_of(balancing), **{"from": _start(start)})


def _start(text: str | None) -> object:
    if text is None or text == TODAYS_STATION:
        return text
    if text.isdecimal() and len(text) < 20:
        return int(text)
    layout = parse_document(read_document(Path(text)), Path(text).name)
    start_from_result(layout, Path(text).name)  # so that a fault is named by its file
    return layout


def make_and_print(asked: PlanCommand, out: Path | None, as_json: bool) -> bool:
    """Print the stored plans; returns whether there is a layout. Nothing is stored unless all of it is."""
    if out:
        _check_out(out, asked)
    if not asked.file:
        _check_reading_without_table(asked)
    table = read_table(asked.file, asked.reading) if asked.file else None
    with open_database() as database:
        inputs = _try_table(database, asked, table) if table else _stored_line(database, asked)
        try:
            solved = watched(lambda control: actions.solve(replace(inputs, sets_goal=True), control))
        except planning.BalancingFailed as failure:
            print_json(failure.result.to_dict()) if as_json else print_result(failure.result)
            return False
        plans = _store(database, asked, table, solved)
        _print(plans, solved, as_json)
        if out and plans:
            _write(database, plans[0], out)
    return True


def _print(plans: list[PlanView], solved: planning.SolvedPlans, as_json: bool) -> None:
    is_range, report = solved.inputs.request.until or not plans, solved.report
    if as_json:
        listed = {"items": [each.document for each in plans], "next": None}
        print_json(listed | (report.model_dump(mode="json") if report else {}) if is_range else plans[0].document)
        return
    if plans:
        print_range(plans) if is_range else print_plan(plans[0])
    if report:
        print_report(report, solved.inputs.line.calendar.zone, has_plans=bool(plans))


def _write(database: Database, plan: PlanView, out: Path) -> None:
    from service.reports import export
    from service.reports.actions import export_plan

    try:
        with database.read() as session:
            export.save(out, export_plan(session, plan.line, plan.version, export.format_of(out)))
    except (InputError, OSError):
        remark(f"Version {plan.version} is stored all the same, and `taktline export` can write it.")
        raise
    remark(f"Wrote {out}")


def _check_out(out: Path, asked: PlanCommand) -> None:
    from service.reports import export

    if "until" in asked.fields:
        raise InputError("--out writes one plan; for a range, use `taktline export` on each version")
    export.format_of(out)


def _check_reading_without_table(asked: PlanCommand) -> None:
    flags = asked.reading
    if flags.precedence:
        raise InputError("--precedence is about a task table, but none is given")
    if not asked.demand_file and (flags.sheet or flags.column or flags.header_row is not None):
        warn(["--sheet, --column and --header-row have no effect, since no file is read"])


def _stored_line(database: Database, asked: PlanCommand) -> PlanInputs:
    with database.read() as session:
        line = get_line(session, asked.line or _only_line(session))
        when = parse(PlanRequest, asked.fields)
        date, revision_id = when.date or line.calendar.today(), line.revision_id
        with suppress(InputError):  # planning says what is wrong with the shift
            name = hours_of_shift(session, line, date, when.shift).name
            revision_id = running_revision(session, line.id, date, name) or revision_id
        product = load_product(session, revision_id)
        return actions.prepare(session, line.code, _request(session, asked, line, product))


def _request(
    session: Session, asked: PlanCommand, line: Line, product: Product, table: TaskTable | None = None
) -> PlanRequest:
    if not asked.demand_file:
        return parse(PlanRequest, asked.fields | given(demand=demand_of(asked.demand, product, table, asked.reading)))
    # Without a date it is the file that says which shift is meant, and so which revision's models.
    models = list(product.models)
    if not table and "date" not in asked.fields:
        models = list(dict.fromkeys([*models, *demanded_models(session, line)]))
    options = read_options(asked.reading)
    with options.for_demand() if table else nullcontext(options) as own:
        demand = read_shift_demand(asked.demand_file, models, own, line.code, known_options(session, line))
    units = units_of(demand.units, models, warn)
    orders = _orders_in(demand, line, is_range="until" in asked.fields)
    fields = asked.fields | ({"orders": orders} if orders else {"demand": units})
    request = parse(PlanRequest, fields)
    if request.until is None:
        date, shift = shift_meant(demand, line.calendar, request.date, request.shift)
        return parse(PlanRequest, fields | given(date=date, shift=shift))
    if demand.rows[0].date or demand.rows[0].shift:
        warn([f"the demand in {demand.reading.file} is for one day or shift, but is spread over the whole range"])
    return request


def _orders_in(demand: DemandTable, line: Line, is_range: bool) -> list[Order] | None:
    """Where the file lists orders, the plan is for those. Their times need the line's time zone."""
    rows = [row for row in demand.rows if row.quantity]
    if not any(row.order for row in rows):
        return None
    if is_range or not all(row.order for row in rows):
        why = "for a range, use `taktline orders import` and --from-orders" if is_range else "some rows have no order"
        warn([f"only the units are planned, and not their orders: {why}"])
        return None
    return demand_in(rows, line.calendar, lambda doubt: warn([doubt])).orders


def _only_line(session: Session) -> str:
    codes = [line.code for line in list_lines(session, Paging()).items]
    if len(codes) != 1:
        there_are = f"the lines are {some_of(codes)}" if codes else "no line is stored yet"
        raise InputError(f"give a task table, or --line; {there_are}")
    return codes[0]


def _try_table(database: Database, asked: PlanCommand, table: TaskTable) -> PlanInputs:
    """Store the table only for as long as it takes to prepare the plan."""
    with database.write() as session:
        replaced = from_table.replaced_by(session, _line_code(asked), table)
        line = _adopt(session, asked, table)
        request = _request(session, asked, line, table.product, table)
        left_to_file = not (request.gives_goal or request.shift_length or request.rebalances_from_a_layout)
        request, remarks = from_table.with_goal_of(table, line, request)
        has_takt = request.demand or request.orders
        if left_to_file and table.cycle_time and has_takt and (line.cycle_time or request.gives_goal):
            remarks.append("The file's cycle time is used, not the demand's takt. For the takt, give --shift-length.")
        if replaced and replaced.loses_something:
            remarks.append(f"The file replaces the tasks of product {line.product}. {'; '.join(replaced.in_words)}.")
        inputs = actions.prepare(session, line.code, request)
        session.rollback()
    return replace(inputs, warnings=(*remarks, *inputs.warnings))


def _adopt(session: Session, asked: PlanCommand, table: TaskTable) -> Line:
    return from_table.adopt(
        session, local_actor(), _line_code(asked), table, asked.file.stem.strip() if asked.file else ""
    )


def _line_code(asked: PlanCommand) -> str:
    return asked.line or (asked.file.stem.strip() if asked.file else "")


def _store(
    database: Database, asked: PlanCommand, table: TaskTable | None, solved: planning.SolvedPlans
) -> list[PlanView]:
    actor, solved = local_actor(), solved if table else actions.before_save(database, solved)
    with database.write() as session:
        if table:
            solved = from_table.on_line(solved, _adopt(session, asked, table))
        versions = actions.save(session, actor, from_table.set_goal(session, actor, solved))
        return [actions.read_plan(session, solved.inputs.line.code, version) for version in versions]
