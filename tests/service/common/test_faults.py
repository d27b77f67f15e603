import pytest

from service.common.schemas import parse
from service.plans.requests import PlanRequest
from solvers.errors import InputError


@pytest.mark.parametrize(
    ("given", "field", "messages"),
    [
        ({"restart": "noon"}, "restart", ["'noon' is not a time of day such as 06:00"]),
        ({"hold_until": {"M1": "x"}}, "hold_until.M1", ["'x' is not a time of day such as 06:00"]),
        ({"pace": []}, "pace", ["Input should be a valid number", "Input should be a valid string"]),
    ],
)
def test_a_fault_in_a_field_of_several_types_names_the_field_alone(given, field, messages):
    with pytest.raises(InputError) as refused:
        parse(PlanRequest, given)
    assert [(fault.field, fault.message) for fault in refused.value.faults] == [(field, each) for each in messages]
