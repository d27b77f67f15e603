"""Reading a version, and changing its state."""

from typing import Annotated

import typer

from service.access.actor import local_actor
from service.cli.flow_flags import FlowFlags
from service.cli.options import Json, LineCode, Seed, Version, flag, flag_groups, given
from service.cli.output.history import print_diff, print_launches, print_walk
from service.cli.output.plan import print_plan, print_simulation
from service.cli.output.text import print_json, say, warn
from service.cli.store import print_items, print_reply, reading, writing
from service.common.db.migrate import open_database
from service.common.db.paging import Paging
from service.common.schemas import parse
from service.lines.actions import get_line
from service.plans import actions
from service.plans.actions import read_plan
from service.plans.history.diff import diff as difference
from service.plans.launches import launches as launches_of
from service.plans.launches import list_walk
from service.plans.lookup import find_plan
from service.plans.release.staleness import changes_since
from service.plans.requests import SimulateRequest
from service.plans.view import PlanView, view_of

commands = typer.Typer()


@commands.command()
def show(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Print a stored plan."""
    with reading() as session:
        plan = read_plan(session, code, version)
        changes = changes_since(session, get_line(session, code), find_plan(session, code, version))
    warn(f"this plan is out of date: {change}" for change in changes)
    print_json(plan.document) if as_json else print_plan(plan)


@commands.command()
def diff(
    code: LineCode,
    version: Version,
    against: Annotated[int | None, flag("--against", "VERSION", "Default: the version before.")] = None,
    as_json: Json = False,
) -> None:
    """What changed: tasks moved, times, demand, metrics and sequence."""
    with reading() as session:
        changes = difference(session, code, version, against)
    print_reply(changes) if as_json else print_diff(changes)


@commands.command()
def release(
    code: LineCode,
    version: Version,
    force: Annotated[bool, typer.Option("--force", help="Though the product, demand or calendar has changed.")] = False,
    as_json: Json = False,
) -> None:
    """Make a draft its shift's queue, superseding the plan that was."""
    with open_database() as database:
        ahead = actions.before_release(database, code, version)
        with database.write() as session:
            plan = actions.release(session, local_actor(), code, version, force, ahead)
    _print_state(plan, as_json)


@commands.command()
def withdraw(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Take back a released plan, for a cancelled shift."""
    with writing() as (session, actor):
        plan = actions.withdraw(session, actor, code, version)
    _print_state(plan, as_json)


def _print_state(plan: PlanView, as_json: bool) -> None:
    which = f"Version {plan.version} of line {plan.line}, for shift {plan.shift} of {plan.date},"
    print_json(plan.document) if as_json else say(f"{which} is {plan.state}.")


@commands.command()
def launches(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Each unit's planned start and end."""
    with reading() as session:
        plan = find_plan(session, code, version)
        units = list(launches_of(plan))
    print_items(units) if as_json else print_launches(units, view_of(plan).zone)


@commands.command()
def walk(
    code: LineCode,
    version: Version,
    overloaded: Annotated[bool, typer.Option("--overloaded", help="Only where an operator needs help.")] = False,
    limit: Annotated[int, typer.Option("--limit", metavar="N", min=1, help="Units on a page.")] = 100,
    cursor: Annotated[str | None, flag("--cursor", "POSITION", "Go on after this unit.")] = None,
    as_json: Json = False,
) -> None:
    """For each unit and station, the operator's offset, idle time and overload."""
    with reading() as session:
        plan = find_plan(session, code, version)
        page = list_walk(plan, Paging(limit, cursor), overloaded)
    print_reply(page) if as_json else print_walk(page, plan.time_unit)


@commands.command()
@flag_groups
def simulate(
    code: LineCode,
    version: Version,
    *,
    flow: FlowFlags,
    pace: Annotated[str | None, flag("--pace", "takt|T", "The launch interval to try.")] = None,
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Try another transport, buffers or spread on a version's layout and launch order. Nothing is saved."""
    request = parse(SimulateRequest, flow.settings() | given(pace=pace, seed=seed))
    with open_database() as database:
        found = actions.simulate_plan(database, code, version, request)
    print_reply(found) if as_json else print_simulation(found)
