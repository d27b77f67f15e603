"""A smallest set of rules that cannot all hold.

Rules are dropped for as long as the rest stay impossible, which leaves a set with none to spare. A smaller set would
have to hold one of the broken rules of every layout seen, so such sets are tried, smallest first, until one is
impossible or none is left.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from solvers.core.instance import Search
from solvers.evaluate import check
from solvers.model.rules import Rules
from solvers.rules.clauses import Clause, clauses_of, conflict_in_words, only
from solvers.rules.feasible import LineQuestion

SHARE_OF_A_TRIAL = 0.3  # of the time that is left
MOST_TRIALS_FOR_SMALLEST = 300


@dataclass(frozen=True)
class RuleConflict:
    """These rules are proved impossible; none if the line is, even without rules. `minimal`: none can be spared."""

    clauses: tuple[Clause, ...]
    minimal: bool


def why_impossible(line: LineQuestion, rules: Rules, search: Search) -> str:
    """For rules that are proved impossible: the conflict in the user's words."""
    conflict = find_conflict(line, rules, search)
    asked = line.in_words
    if not conflict.clauses:
        return f"no layout exists{asked}, even without the rules"
    reason = conflict_in_words(line.problem, rules, conflict.clauses, line.names, asked, line.one_way)
    return reason if conflict.minimal else f"{reason}. Fewer may be enough to conflict; a longer time limit can tell"


def find_conflict(line: LineQuestion, rules: Rules, search: Search) -> RuleConflict:
    """The rules must be known to be impossible."""
    trials = _Trials(line, rules, search)
    found = trials.shrunk(trials.clauses)
    if len(found.clauses) > 1:
        found = trials.smallest(found)
    return found


class _Trials:
    def __init__(self, line: LineQuestion, rules: Rules, search: Search) -> None:
        self.line, self.rules, self.search = line, rules, search
        self.clauses = clauses_of(rules)
        self.broken: list[set[Clause]] = []  # for each layout seen, all the rules that it breaks, and perhaps more

    def shrunk(self, clauses: Sequence[Clause]) -> RuleConflict:
        """Drop rules by the quick test first, so that few searches are needed."""
        if self._plainly_impossible(clauses):
            clauses = self._dropping(clauses, self._plainly_impossible)
        clauses = self._dropping(clauses, self._impossible)
        minimal = all(self._known_possible(set(clauses) - {clause}) for clause in clauses)
        return RuleConflict(tuple(clauses), minimal)

    def smallest(self, found: RuleConflict) -> RuleConflict:
        # Where one conflict is all that is wrong, these trials settle it at once.
        for clause in found.clauses:
            self._impossible([other for other in self.clauses if other != clause])
        for _ in range(MOST_TRIALS_FOR_SMALLEST):
            sets = (self._hitting_set(frozenset(), size) for size in range(len(found.clauses)))
            candidate = next((chosen for chosen in sets if chosen is not None), None)
            if candidate is None:
                break
            clauses = [clause for clause in self.clauses if clause in candidate]
            if self._impossible(clauses):
                return RuleConflict(tuple(clauses), True)
            if not self._known_possible(candidate):
                break
        return found

    def _dropping(self, clauses: Sequence[Clause], impossible: Callable[[Sequence[Clause]], bool]) -> list[Clause]:
        """Drop halves, then quarters, and so on down to single rules."""
        kept, size = list(clauses), len(clauses)
        while size:
            at = 0
            while at < len(kept) and not self.search.clock.expired:
                if impossible(rest := kept[:at] + kept[at + size :]):
                    kept = rest
                else:
                    at += size
            size = min(size // 2, len(kept))
        return kept

    def _plainly_impossible(self, clauses: Sequence[Clause]) -> bool:
        return self.line.plainly_impossible(self.line.translate(only(self.rules, clauses)))

    def _known_possible(self, clauses: Iterable[Clause]) -> bool:
        wanted = set(clauses)
        return any(wanted.isdisjoint(broken) for broken in self.broken)

    def _impossible(self, clauses: Sequence[Clause]) -> bool:
        """True only with a proof. A layout that turns up is remembered."""
        if self._known_possible(clauses) or self.search.clock.expired:
            return False
        line, problem = self.line, self.line.problem
        translation = line.translate(only(self.rules, clauses))
        verdict = line.any_layout(translation, self.search.part(SHARE_OF_A_TRIAL))
        placement = verdict.placement
        if verdict.assignment is not None:
            copies = [] if verdict.copies is None else verdict.copies.clip(1).tolist()
            stations = len(copies) or int(verdict.assignment.max()) + 1
            placement = problem.placement(verdict.assignment[translation.node], stations, line.names.codes, copies)
        if placement is not None:
            found = check.violations(
                problem.product, problem.demand, problem.basis, placement, line.cycle_time, self.rules
            )
            self.broken.append(self._blamed(found) - set(clauses))
        return verdict.refuted

    def _blamed(self, violations: Iterable[check.Violation]) -> set[Clause]:
        return {clause for violation in violations for clause in self.clauses if clause.may_explain(violation)}

    def _hitting_set(self, chosen: frozenset[Clause], more: int) -> frozenset[Clause] | None:
        """`chosen` and at most `more` other rules, of which every layout seen breaks one."""
        missed = [broken for broken in self.broken if broken.isdisjoint(chosen)]
        if not missed:
            return chosen
        if more == 0 or self.search.clock.expired:
            return None
        options = (clause for clause in self.clauses if clause in min(missed, key=len))
        sets = (self._hitting_set(chosen | {clause}, more - 1) for clause in options)
        return next((found for found in sets if found is not None), None)
