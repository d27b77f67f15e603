"""From inputs to finished plans, with no database: a layout for the request, then a plan for each shift."""

from dataclasses import dataclass, replace

from service.common.errors import NoLayout
from service.plans.making.document import FinishedPlan, compose
from service.plans.making.inputs import PlanInputs
from service.plans.making.shift_plan import ShiftPlan, plan_shift, question_of
from solvers.balancer import balance
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.result import Result

# Balancing's share of the time limit. What it leaves unused goes to the shifts.
SHARE_FOR_ONE_MODEL, SHARE_FOR_ONE_SHIFT, SHARE_FOR_A_RANGE = 0.95, 0.75, 0.5


class BalancingFailed(NoLayout):
    """No layout exists, or none was found; `result` says which."""

    def __init__(self, result: Result) -> None:
        super().__init__(result.reason)
        self.result = result


@dataclass(frozen=True)
class SolvedPlans:
    """A plan for each shift of the inputs, ready to be saved."""

    inputs: PlanInputs
    plans: tuple[FinishedPlan, ...]


def plan_shifts(inputs: PlanInputs, control: Control) -> tuple[FinishedPlan, ...]:
    """The time limit covers both stages and the sequencing of every shift. Compiling does not count."""
    balanced = _balance(inputs, inputs.balancing, control) if inputs.balancing else None
    left = inputs.request.time_limit - (balanced.solve_seconds if balanced else 0)
    # Shifts that ask the same question, as many of a month's do, share one answer and their time.
    questions = {question_of(shift): shift for shift in inputs.shifts}
    answers: dict[object, ShiftPlan] = {}
    for done, (question, shift) in enumerate(questions.items()):
        answers[question] = plan_shift(inputs, shift, balanced, left / (len(questions) - done), control)
        left -= answers[question].seconds
    return tuple(compose(inputs, shift, answers[question_of(shift)]) for shift in inputs.shifts)


def _balance(inputs: PlanInputs, options: Options, control: Control) -> Result:
    problem = BalanceProblem(inputs.product, inputs.whole_demand, inputs.request.basis)
    share = SHARE_FOR_ONE_SHIFT if len(inputs.shifts) == 1 else SHARE_FOR_A_RANGE
    time_limit = options.time_limit * (share if problem.mixed else SHARE_FOR_ONE_MODEL)
    result = balance(problem, replace(options, time_limit=time_limit), control)
    if result.layout is None:
        raise BalancingFailed(result)
    return result
