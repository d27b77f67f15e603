"""Works out a line's new settings, and checks every name in them against its product and stations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy.orm import Session

from service.common.errors import Conflict, NotFound
from service.lines.calendar import Calendar
from service.lines.demand.options import order_options
from service.lines.line import Line
from service.products.actions import find_revision, load_product
from service.products.tables import RevisionRow
from service.solving.flow.options import FlowOptions, method_faults
from service.solving.rules import RulesIn, rules_for
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import faults_in_options, window_faults
from solvers.errors import Fault, InputError
from solvers.model.design import station_codes
from solvers.model.limits import LONGEST_TASK, MOST_TASKS
from solvers.model.names import StationNames, check_names, copy_faults
from solvers.model.options import staffing_faults
from solvers.model.product import Product
from solvers.model.rules import StationRef
from solvers.model.times import TimeUnit, in_unit, to_micros
from solvers.words import plain

LONGEST_CYCLE = LONGEST_TASK * MOST_TASKS


def changed(session: Session, code: str, before: Line | None, settings: Mapping[str, Any]) -> Line:
    """`settings` are fields of a `LineChange`; the others stay as they are in `before`."""
    revision = _revision(session, before, settings.get("product"))
    product = (revision.product.code, revision.id, revision.number, revision.time_unit)
    kept = before or Line(0, code, *product)
    codes = _codes(kept, settings["stations"]) if "stations" in settings else kept.station_codes

    def setting(name: str, default: Callable[[], Any]) -> Any:
        return settings.get(name, getattr(kept, name)) or default()

    flow = _flow(kept.flow.overlaid(settings), codes)
    sequencing = _with_method(setting("sequencing", SequenceOptions), "sequencing" in settings, kept, flow)
    line = Line(
        kept.id,
        code,
        *product,
        name=" ".join(setting("name", str).split()),
        station_codes=codes,
        cycle_micros=_cycle(settings["cycle_time"], revision.time_unit)
        if "cycle_time" in settings
        else kept.cycle_micros,
        calendar=setting("calendar", Calendar),
        rules=rules_by_code(setting("rules", RulesIn), codes),
        sequencing=windows_by_code(sequencing, codes),
        flow=flow,
        operators=settings.get("operators", kept.operators),
        parallel=settings.get("parallel", kept.parallel),
        shape=settings.get("shape", kept.shape),
        crew=settings.get("crew", kept.crew),
        copies=copies_by_code(setting("copies", dict), codes),
    )
    if faults := [*_staffing_faults(line), *method_faults(sequencing.sequence, flow)]:
        raise InputError(faults)
    if line.rules.to_rules() or line.sequencing != SequenceOptions():
        product_now, options = load_product(session, revision.id), order_options(session, kept.id)
        # A new revision may have left rules without their task. They must not stand in the way of other changes.
        known = (
            {fault.message for fault in _unknown_names(kept, product_now, options)}
            if kept.revision_id == revision.id
            else ()
        )
        if faults := [fault for fault in _unknown_names(line, product_now, options) if fault.message not in known]:
            raise InputError(faults)
    return line


def _flow(flow: FlowOptions, codes: Sequence[str]) -> FlowOptions:
    buffers = flow.checked(codes, len(codes) or None).buffers
    return flow.model_copy(update={"buffers": copies_by_code(buffers, codes)}) if isinstance(buffers, dict) else flow


def _with_method(options: SequenceOptions, is_given: bool, before: Line, flow: FlowOptions) -> SequenceOptions:
    """The usual method follows the transport, also where all the settings are sent back as they were read."""
    chosen, is_new = options.model_fields_set, not before.id
    was_usual = not is_new and options.sequence == before.sequencing.sequence == before.flow.usual_method
    if is_given and chosen != set(SequenceOptions.model_fields):
        follows = "sequence" not in chosen
    else:
        follows = was_usual or (is_new and not is_given)
    return options.model_copy(update={"sequence": flow.usual_method}) if follows else options


def _revision(session: Session, before: Line | None, code: str | None) -> RevisionRow:
    if before and code in (None, before.product):
        return session.get_one(RevisionRow, before.revision_id)
    try:
        revision = find_revision(session, code or "")
    except NotFound as error:
        raise InputError(str(error), "product") from None
    if revision.product.archived_at:
        raise Conflict(f"product '{code}' is archived: restore it first")
    return revision


def _codes(line: Line, stations: int | list[str] | None) -> tuple[str, ...]:
    """A count cuts or lengthens the line at its end."""
    return tuple(station_codes(line.station_codes, stations) if isinstance(stations, int) else stations or ())


def _cycle(cycle_time: float | None, unit: TimeUnit) -> int | None:
    if cycle_time is None:
        return None
    micros = to_micros(cycle_time, unit)
    if not 1 <= micros <= LONGEST_CYCLE:
        longest = f"{plain(in_unit(LONGEST_CYCLE, unit))} {unit}"
        raise InputError(f"the cycle time must be from a microsecond to {longest}", "cycle_time")
    return micros


def _staffing_faults(line: Line) -> Iterator[Fault]:
    stations = len(line.station_codes) or None
    yield from copy_faults(line.copies, StationNames(line.station_codes, stations))
    yield from staffing_faults(line.staffing)
    yield from line.flow.shape_faults(line.shape)


def _unknown_names(line: Line, product: Product, options: Sequence[str]) -> Iterator[Fault]:
    try:
        check_names(product, rules_for(product, line.rules), line.station_codes, len(line.station_codes) or None)
    except InputError as error:
        yield from error.faults
    faults = faults_in_options(line.sequencing, product.models, product.model_options, options)
    for fault in [*faults, *window_faults(line.sequencing, line.station_codes, len(line.station_codes) or None)]:
        yield replace(fault, field=f"sequencing.{fault.field}")


def rules_by_code(rules: RulesIn, codes: Sequence[str]) -> RulesIn:
    """The same rules with stations by code, and a doubtful share as the percentage that it is read as."""
    names = StationNames(codes, len(codes) or None)
    return rules.model_copy(
        update={
            "max_model_load": rules.model_load_in_words if rules.remarks else rules.max_model_load,
            "fixed": {task: _code(names, station) for task, station in rules.fixed.items()},
            "allowed": {task: [_code(names, each) for each in some] for task, some in rules.allowed.items()},
            "resources": {name: [_code(names, each) for each in some] for name, some in rules.resources.items()},
        }
    )


def copies_by_code(copies: Mapping[str, int], codes: Sequence[str]) -> dict[str, int]:
    if not copies:
        return {}
    names = StationNames(codes, len(codes) or None)
    return {str(_code(names, station)): count for station, count in copies.items()}


def windows_by_code(options: SequenceOptions, codes: Sequence[str]) -> SequenceOptions:
    if not options.windows:
        return options
    names = StationNames(codes, len(codes) or None)
    return options.model_copy(update={"windows": {_code(names, at): size for at, size in options.windows.items()}})


def _code(names: StationNames, station: StationRef) -> StationRef:
    position = names.find(station)
    return station if position is None else names.codes[position]
