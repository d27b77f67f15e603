from collections import Counter
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from service.plans.making.shifts import split_demand

demands = st.dictionaries(st.sampled_from("ABCDEFG"), st.integers(0, 500), min_size=1).filter(lambda d: any(d.values()))
capacities = st.lists(st.integers(1, 12).map(Fraction), min_size=1, max_size=30)


@given(demands, capacities)
def test_every_unit_is_planned_once_and_each_shift_gets_its_share_in_a_level_mix(demand, capacities):
    shifts, total = split_demand(demand, capacities), sum(demand.values())
    assert sum(map(Counter, shifts), Counter()) == Counter(demand)
    for shift, capacity in zip(shifts, capacities, strict=True):
        units = sum(shift.values())
        assert abs(units - total * capacity / sum(capacities)) <= 1
        assert all(abs(shift.get(model, 0) - units * demand[model] / total) < 2 for model in demand)


def test_a_rare_model_comes_at_even_intervals():
    shifts = split_demand({"common": 897, "rare": 3}, [Fraction(1)] * 9)
    assert [at for at, shift in enumerate(shifts) if "rare" in shift] == [1, 4, 7]
