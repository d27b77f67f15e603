"""Rules taken one at a time, so that a conflict can be told as a set of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from solvers.evaluate.check import Violation, ViolationKind
from solvers.model.rules import Rules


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
    )
