"""What is asked of a search that counts operators, apart from the rules."""

from dataclasses import dataclass

from solvers.model.limits import MOST_OPERATORS
from solvers.model.options import Options
from solvers.model.rules import Rules
from solvers.rules.clauses import line_in_words
from solvers.rules.feasible import LineQuestion
from solvers.rules.translate import Translation, translate
from solvers.words import counted


@dataclass(frozen=True)
class StaffingRequest(LineQuestion):
    """If `closable`, a station that no rule names may be given up."""

    options: Options
    closable: bool

    @property
    def one_way(self) -> bool:
        return self.options.line_kind != "u"

    @property
    def in_words(self) -> str:
        options = self.options
        line = line_in_words(self.problem, None if self.closable else self.stations, self.cycle_time)
        if options.operators and (self.closable or options.line_kind not in ("straight", "u")):
            return f" with {counted(options.operators, 'operator')}{line}"
        jobs = self.stations * options.seats if self.stations else len(self.problem.ids)
        many = jobs * options.most_copies > MOST_OPERATORS
        return line + f" within the limit of {MOST_OPERATORS:,} operators" * many

    def translate(self, rules: Rules) -> Translation:
        """A cap on a model's load grows with the copies, so it is always translated in cycle times."""
        return translate(self.problem, rules, self.names, None)
