"""Rules taken one clause at a time, so that a conflict can be told as a set of them, in the user's words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.evaluate.check import Violation, ViolationKind
from solvers.model.kinds import kinds_among
from solvers.model.names import StationNames
from solvers.model.rules import Rules, StationRef
from solvers.model.times import exact, in_unit
from solvers.result import Layout
from solvers.rules.translate import heavy_models
from solvers.words import counted, listed, plain

MOST_RULES_SHOWN = 40


@dataclass(frozen=True)
class Clause:
    """One rule. `name` is its resource or attribute, if it has one."""

    kind: ViolationKind
    tasks: tuple[str, ...] = ()
    name: str = ""

    def may_explain(self, violation: Violation) -> bool:
        """True for every clause that the violation breaks. It may also be true for a few others."""
        return violation.kind == self.kind and (not self.tasks or set(violation.tasks) <= set(self.tasks))


def clauses_of(rules: Rules) -> list[Clause]:
    return list(dict.fromkeys(_clauses(rules)))


def _clauses(rules: Rules) -> Iterator[Clause]:
    yield from (Clause("fixed", (task,)) for task in rules.fixed)
    yield from (Clause("allowed", (task,)) for task in rules.allowed)
    yield from (Clause("needs", (task,), resource) for task, needs in rules.needs.items() for resource in needs)
    yield from (Clause("together", group) for group in rules.together)
    yield from (Clause("apart", group) for group in rules.apart)
    yield from (Clause("limits", name=name) for name in rules.limits)
    yield from (Clause("kinds", name=name) for name in rules.kinds)
    if rules.max_model_load is not None:
        yield Clause("max_model_load")


def only(rules: Rules, clauses: Iterable[Clause]) -> Rules:
    """These clauses of the rules, and no others."""
    kept: dict[ViolationKind, list[Clause]] = {}
    for clause in clauses:
        kept.setdefault(clause.kind, []).append(clause)
    needs: dict[str, tuple[str, ...]] = {}
    for clause in kept.get("needs", ()):
        needs[clause.tasks[0]] = (*needs.get(clause.tasks[0], ()), clause.name)
    limits: dict[str, Fraction] = {clause.name: rules.limits[clause.name] for clause in kept.get("limits", ())}
    return Rules(
        fixed={task: rules.fixed[task] for clause in kept.get("fixed", ()) for task in clause.tasks},
        allowed={task: rules.allowed[task] for clause in kept.get("allowed", ()) for task in clause.tasks},
        together=tuple(clause.tasks for clause in kept.get("together", ())),
        apart=tuple(clause.tasks for clause in kept.get("apart", ())),
        limits=limits,
        max_model_load=rules.max_model_load if "max_model_load" in kept else None,
        needs=needs,
        resources=rules.resources,
        kinds={clause.name: rules.kinds[clause.name] for clause in kept.get("kinds", ())},
    )


def conflict_in_words(
    problem: BalanceProblem,
    rules: Rules,
    clauses: Sequence[Clause],
    names: StationNames,
    line: str,
    one_way: bool = True,
) -> str:
    """`line` says what was asked for: " on 4 stations". On a U, which is not `one_way`, units pass a station twice."""
    if one_way and len(clauses) == 2 and (reason := _against_precedence(problem, rules, clauses, names)):
        return reason
    told = [in_words(rules, clause) for clause in clauses[:MOST_RULES_SHOWN]]
    if len(clauses) > MOST_RULES_SHOWN:
        told.append(f"and {len(clauses) - MOST_RULES_SHOWN:,} more")
    opening = "this rule cannot hold" if len(clauses) == 1 else "these rules cannot all hold"
    groups = [clause.tasks for clause in clauses if clause.kind == "together" and one_way]
    between = [note for tasks in groups for note in _between(problem, tasks)]
    return f"{opening}{line}: {'; '.join(told)}" + (f" ({'; '.join(between)})" if between else "")


def line_in_words(problem: BalanceProblem, stations: int | None, cycle_time: Fraction | None) -> str:
    unit = problem.product.time_unit
    words = f" on {counted(stations, 'station')}" if stations else ""
    return words + (f" at a cycle time of {plain(in_unit(cycle_time, unit))} {unit}" if cycle_time else "")


def in_words(rules: Rules, clause: Clause) -> str:
    if clause.kind == "together":
        return f"tasks {listed(clause.tasks)} must be together"
    if clause.kind == "apart":
        return f"tasks {listed(clause.tasks)} must be apart"
    if clause.kind == "limits":
        return f"{clause.name} is limited to {plain(float(rules.limits[clause.name]))} for an operator"
    if clause.kind == "kinds":
        return f"an operator may have {counted(rules.kinds[clause.name], 'kind')} of {clause.name}"
    if clause.kind == "max_model_load":
        return f"no model may take over {plain(float(100 * (rules.max_model_load or 0)))}% of the cycle time"
    return f"task {clause.tasks[0]} {_place(rules, clause)[0]}"


def model_cap_warnings(layout: Layout) -> tuple[str, ...]:
    """For a cycle time that was not given: say so if `max_model_load`, not a station's load, has set it."""
    if layout.cycle_time <= max(station.share for station in layout.stations) * (1 + 1e-12):
        return ()
    loads = (
        (load / station.copies, model, station.code)
        for station in layout.stations
        for each in station.crew or [station]
        for model, load in (each.model_loads or {}).items()
    )
    _, model, code = max(loads)
    return (f"the cycle time is above the highest load, to keep model {model} at station {code} within max_model_load",)


def _place(rules: Rules, clause: Clause) -> tuple[str, Sequence[StationRef]]:
    """What a rule says of its task, and the stations that it leaves."""
    if clause.kind == "fixed":
        return f"is fixed at station {rules.fixed[clause.tasks[0]]}", [rules.fixed[clause.tasks[0]]]
    if clause.kind == "allowed":
        stations = rules.allowed[clause.tasks[0]]
        return f"may only be at station {listed(stations, 'or')}", stations
    stations = rules.resources[clause.name]
    return f"needs {clause.name} (at station {listed(stations, 'or')})", stations


def _against_precedence(
    problem: BalanceProblem, rules: Rules, pair: Sequence[Clause], names: StationNames
) -> str | None:
    if any(clause.kind not in ("fixed", "allowed", "needs") for clause in pair):
        return None
    followers = graph.followers(len(problem.ids), problem.arcs)
    for first, second in (pair, pair[::-1]):
        (early, before), (late, after) = _place(rules, first), _place(rules, second)
        follows = followers[problem.index[first.tasks[0]]] >> problem.index[second.tasks[0]] & 1
        if follows and max(names.positions(after), default=0) < min(names.positions(before), default=0):
            return f"task {second.tasks[0]} {late}, but it follows task {first.tasks[0]}, which {early}"
    return None


def _between(problem: BalanceProblem, tasks: Sequence[str]) -> list[str]:
    """The tasks that precedence pulls into a group, which the user may not have thought of."""
    followers = graph.followers(len(problem.ids), problem.arcs)
    group = sum(1 << problem.index[task] for task in set(tasks))
    behind = 0
    for task in tasks:
        behind |= followers[problem.index[task]]
    pulled = [task for at, task in enumerate(problem.ids) if (behind & ~group) >> at & 1 and followers[at] & group]
    verb = "task {} comes" if len(pulled) == 1 else "tasks {} come"
    return [f"{verb.format(listed(pulled))} between {listed(tasks)}"] if pulled else []


def idle_rule_warnings(problem: BalanceProblem, rules: Rules, cycle_time: Fraction) -> Iterator[str]:
    """A rule that no layout could break is most likely not what was meant."""
    share = rules.max_model_load
    if share is not None:
        heaviest = int(problem.model_times.sum(axis=0).max())
        if heaviest <= share * cycle_time or not heavy_models(problem, share):
            cap = f"{plain(float(100 * share))}% of the cycle time"
            yield f"max_model_load, {cap}, can never bind: no model could load a station that much"
    for name, most in rules.limits.items():
        values = (task.attributes.get(name, 0) for task in problem.product.tasks)
        if (total := sum(exact(value) for value in values if not isinstance(value, str))) <= most:
            yield f"the limit of {plain(float(most))} on {name} can never bind: the total is {plain(float(total))}"
    for name, limit in rules.kinds.items():
        if (kinds := len(set(kinds_among(problem.product.tasks, name).values()))) <= limit:
            yield f"the limit of {counted(limit, 'kind')} of {name} can never bind: the product has {kinds}"
