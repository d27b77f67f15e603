import pytest

from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.product import Product, Task
from solvers.model.validate import faults_in
from tests.support.ruled_lines import line_of


@pytest.mark.parametrize(("basis", "times"), [("weighted", [1.1, 3]), ("peak", [1.3, 4]), ("mean", [0.7, 2.7])])
def test_each_basis_combines_the_models(basis, times):
    problem = BalanceProblem(line_of([(1.3, 0.5, 0.2), (4, 0, 4)]).product, {"M1": 3, "M2": 1}, basis)
    assert [problem.show(int(time)) for time in problem.instance.times] == times


def test_every_fault_is_listed_at_once_with_its_place():
    tasks = (
        Task("a", (1,), predecessors=("c",)),
        Task("b", (-1,), predecessors=("a", "z")),
        Task("c", (1,), predecessors=("b",)),
        Task("d", (1,)),
        Task("d", (10**12,)),
    )
    assert [str(fault) for fault in faults_in(Product(("M",), tasks), {"a": "row 2", "b": "row 3"})] == [
        "row 3: task b has a negative time",
        "row 3: task b has the unknown predecessor z",
        "task d takes longer than the limit of 24 h",
        "the id d is used by more than one task",
        "row 2: precedence loop: a -> b -> c -> a",
    ]


def test_the_models_own_precedence_is_combined():
    tasks = (Task("a", (1, 1)), Task("b", (1, 1), predecessors_by_model={"X": ("a",)}))
    assert BalanceProblem(Product(("X", "Y"), tasks)).arcs.tolist() == [[0, 1]]


def test_models_that_contradict_each_other_are_named():
    tasks = (Task("a", (1, 1), "", (), {"Y": ("b",)}), Task("b", (1, 1), "", (), {"X": ("a",)}))
    with pytest.raises(InputError, match="contradict each other: a is before b on X; b is before a on Y"):
        BalanceProblem(Product(("X", "Y"), tasks))


@pytest.mark.parametrize(
    ("demand", "message"), [({"M9": 1}, "unknown model M9"), ({"M1": 0}, "no demand"), ({"M1": -2}, "0 or more")]
)
def test_a_bad_demand_is_refused(demand, message):
    with pytest.raises(InputError, match=message):
        BalanceProblem(line_of([1]).product, demand)
