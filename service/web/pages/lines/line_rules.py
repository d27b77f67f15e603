"""A line's plant rules and launch rules: listed as sentences, and added or removed one at a time."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, get_args

from fastapi import Request, Response
from sqlalchemy.orm import Session

from sequencing.units.problem import Criterion
from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.http.routing import Reading, Writing
from service.common.schemas import parse
from service.lines.actions import active_line, change_line, get_line
from service.lines.demand.options import order_options
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans.lookup import find_plan, latest_version
from service.plans.making.settings import settings_for
from service.plans.requests import PlanRequest
from service.products.actions import load_product
from service.reports.listings import names_of
from service.solving.labels import label
from service.solving.quantities import parse_amount, parse_batch, parse_pause, parse_ratio
from service.solving.sequence_options import EVERY_MODEL
from service.web.asking import refuse_if_changed
from service.web.forms import Fields, Posted, listed
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.product import MACHINE_TYPE, Product
from solvers.model.times import in_unit
from solvers.rules.clauses import idle_rule_warnings
from solvers.words import plain, some_of

router = page_router()


@dataclass(frozen=True)
class RuleForm:
    """A rule reads `subject` (blank if it has none), a name, `verb`, a value."""

    title: str
    section: str
    subject: str
    verb: str
    example: str
    read: Callable[[Fields], Any]
    usual_subject: str = ""


def _text(form: Fields) -> str:
    return form.text("value")


def _list(form: Fields) -> list[str]:
    return listed(form.text("value"))


def _ratio(form: Fields) -> str:
    return form.text("value").replace("in", "/")


KINDS = {
    "fixed": RuleForm("Fix a task at a station", "rules", "Task", "is fixed at station", "S3", _text),
    "allowed": RuleForm("Allow a task only some stations", "rules", "Task", "may only be at", "S1, S2", _list),
    "together": RuleForm("Keep tasks together", "rules", "", "These tasks share a station:", "3, 5", _list),
    "apart": RuleForm("Keep tasks apart", "rules", "", "No two of these tasks share a station:", "9, 10", _list),
    "limits": RuleForm(
        "Limit a column's sum at a station",
        "rules",
        "Column",
        "adds up to at most",
        "4",
        lambda form: form.number("value"),
    ),
    "kinds": RuleForm(
        "Limit an operator's machine types",
        "rules",
        "Column",
        "has so many values for an operator, at most:",
        "1",
        lambda form: form.count("value"),
        MACHINE_TYPE,
    ),
    "max_model_load": RuleForm("Limit any model's load", "rules", "", "No model loads a station over", "120%", _text),
    "resources": RuleForm("Say where a resource is", "rules", "Resource", "is at", "S2, S4", _list),
    "needs": RuleForm("Say what a task needs", "rules", "Task", "needs", "press", _list),
    "spacing": RuleForm("Space out a model or option", "sequencing", "Units with", "come at most", "1 in 3", _ratio),
    "soft_spacing": RuleForm(
        "Space out a model or option where that can be done",
        "sequencing",
        "Units with",
        "should come at most",
        "1 in 3",
        _ratio,
    ),
    "batches": RuleForm(
        "Launch a model, or each value of an option, in batches",
        "sequencing",
        "Model or option",
        "comes in batches of",
        "2-5",
        lambda form: parse_batch(_text(form)),
    ),
    "changeovers": RuleForm("Count or time changeovers", "sequencing", "A change of", "takes", "2min", _text),
    "windows": RuleForm("Give a station its own window", "sequencing", "Station", "has a window of", "150%", _text),
}
GROUPS = ("together", "apart")


@router.get("/lines/{line}/rules")
def rules_page(request: Request, line: str, session: Reading, _: Viewer) -> Response:
    found = get_line(session, line)
    product = load_product(session, found.revision_id)
    return render(
        request,
        "line_rules.html",
        line=found,
        rules=list(_listed(found, product)),
        kinds=KINDS,
        product=product,
        criteria={name: label(name) for name in get_args(Criterion)},
        window=_as_read(found, "windows", found.sequencing.window),
        doubts=list(_doubts(session, found)),
    )


@router.post("/lines/{line}/rules/add/{name}")
def add_rule(line: str, name: str, form: Posted, session: Writing, actor: Planner) -> Response:
    kind = _kind(name)
    section, value = _unchanged(session, line, form, kind.section), kind.read(form)
    if name == "changeovers":
        value = _changeover(section[name].get(form.text("subject")), form, value)
    if kind.subject:
        value = {**section[name], form.text("subject"): value}
    elif name in GROUPS:
        value = [*section[name], value]
    return _save(session, actor, line, kind.section, section | {name: value})


@router.post("/lines/{line}/rules/remove/{name}")
def remove_rule(line: str, name: str, form: Posted, session: Writing, actor: Planner) -> Response:
    kind, key = _kind(name), form.json("key")
    section = _unchanged(session, line, form, kind.section)
    left: object = None
    if kind.subject:
        left = {subject: value for subject, value in section[name].items() if subject != key}
    elif name in GROUPS:
        left = [group for group in section[name] if group != key]
    return _save(session, actor, line, kind.section, section | {name: left})


@router.post("/lines/{line}/rules/sequencing")
def save_sequencing(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    section = _unchanged(session, line, form, "sequencing")
    section |= form.given("sequence", "window", "bottleneck_tolerance")
    if "criterion" in form:
        section["criteria"] = form.texts("criterion")
    return _save(session, actor, line, "sequencing", section)


def _changeover(stored: Any, form: Fields, time: str) -> object:
    """With no time it is counted. A time from or to one value joins those that are stored."""
    before, after = (form.text(side) or EVERY_MODEL for side in ("before", "after"))
    if before == after == EVERY_MODEL and not (time and isinstance(stored, dict)):
        return time or True
    if not time:
        raise InputError("give the time that this change takes", "value")
    if not isinstance(stored, dict):
        stored = {} if stored is None or stored is True else {EVERY_MODEL: {EVERY_MODEL: stored}}
    return stored | {before: stored.get(before, {}) | {after: time}}


def _kind(name: str) -> RuleForm:
    if name not in KINDS:
        raise InputError(f"there is no rule of the kind {name}")
    return KINDS[name]


def _section(line: Line, name: str) -> dict[str, Any]:
    return (line.rules if name == "rules" else line.sequencing).model_dump(mode="json")


def _unchanged(session: Session, code: str, form: Fields, name: str) -> dict[str, Any]:
    line = active_line(session, code)
    refuse_if_changed(form, line.tag(name), "these rules")
    return _section(line, name)


def _save(session: Session, actor: Actor, code: str, name: str, section: dict[str, Any]) -> Response:
    try:
        change_line(session, actor, code, parse(LineChange, {name: section}))
    except InputError as error:  # its places are paths in a request that the user never wrote
        raise InputError(replace(fault, place=None) for fault in error.faults) from None
    return see_other(url("lines", code, "rules"), "Rules saved. New plans follow them.")


def _listed(line: Line, product: Product) -> Iterator[tuple[str, str, str]]:
    """Each rule's kind, its sentence, and the key that removes it."""
    names = names_of(product)

    def named(task: str) -> str:
        return f"{task} ({names[task]})" if names.get(task) else task

    for name, kind in KINDS.items():
        stored = _section(line, kind.section)[name]
        if kind.subject:
            for subject, value in stored.items():
                shown = named(subject) if kind.subject == "Task" else subject
                yield name, _sentence(line, name, shown, value, subject in product.models), json.dumps(subject)
        elif stored:
            for value in stored if name in GROUPS else [stored]:
                words = _as_read(line, name, list(map(named, value)) if name in GROUPS else value)
                yield name, f"{kind.verb} {words}", json.dumps(value)


def _sentence(line: Line, name: str, subject: str, value: Any, is_model: bool) -> str:
    kind = KINDS[name]
    lead = ("Model" if is_model or subject == EVERY_MODEL else "Each") if name == "batches" else kind.subject
    if name == "changeovers" and (value is None or value is True):
        return f"{lead} {subject} is counted"
    return f"{lead} {subject} {kind.verb} {_as_read(line, name, value)}"


def _as_read(line: Line, name: str, value: Any) -> str:
    """A value in words that show what it was taken to mean."""
    if name == "max_model_load":
        return f"{line.rules.model_load_in_words} of the cycle time"
    if name == "windows":
        size, is_percentage = parse_amount(value)
        return f"{plain(float(size))}% of the pace" if is_percentage else f"{plain(float(size))} {line.time_unit}"
    if name == "changeovers" and isinstance(value, dict):
        pairs = [(before, after, time) for before, row in value.items() for after, time in row.items()]
        pairs.sort(key=lambda pair: pair[:2].count(EVERY_MODEL))
        return some_of([f"{_as_read(line, name, time)} {_change(before, after)}" for before, after, time in pairs])
    if name == "changeovers":
        return f"{plain(in_unit(parse_pause(value, line.time_unit), line.time_unit))} {line.time_unit}"
    if name == "batches":
        least, most = value["least"], value["most"]
        return f"exactly {least}" if least == most else f"{least} to {most}" if most else f"{least} or more"
    if name in ("spacing", "soft_spacing"):
        return str(value).replace("/", " in ")
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value).removesuffix(".0")


def _change(before: str, after: str) -> str:
    sides = [f"{word} {value}" for word, value in (("from", before), ("to", after)) if value != EVERY_MODEL]
    return " ".join(sides) or "otherwise"


def _doubts(session: Session, line: Line) -> Iterator[str]:
    """Rules that can have no effect."""
    product = load_product(session, line.revision_id)
    settings = settings_for(line, product, PlanRequest(), order_options(session, line.id))
    yield from settings.warnings
    cycle = line.cycle_micros or 0
    if not cycle and (version := latest_version(session, line.id)):
        plan = find_plan(session, line.code, version)
        cycle = round(plan.pace)
    yield from idle_rule_warnings(BalanceProblem(product), settings.rules, Fraction(cycle))
    yield from (
        f"The rule for {name} can never bind: it allows every unit."
        for name, text in (*settings.sequencing.spacing.items(), *settings.sequencing.soft_spacing.items())
        if len(set(parse_ratio(text))) == 1
    )
