import pandas as pd
import pytest

from service.solving.demand import units_of
from solvers.errors import InputError


def no_doubts(warnings):
    assert not warnings


@pytest.mark.parametrize(
    "demand",
    ["A=2,B, large=3", " A = 2; B, large=3.0, ", {"A": 2, "B, large": 3}, pd.Series({"A": 2.0, "B, large": 3})],
)
def test_a_mix_may_be_text_or_a_mapping(demand):
    assert units_of(demand, ["A", "B, large"], no_doubts) == {"A": 2, "B, large": 3}


@pytest.mark.parametrize("demand", ["160", 160])
def test_a_number_is_enough_for_a_single_model(demand):
    assert units_of(demand, ["only"], no_doubts) == {"only": 160}


def test_a_mix_may_be_a_file(tmp_path):
    (tmp_path / "a=b.csv").write_text("model,demand\nA,2\nB,3\n")
    assert units_of(str(tmp_path / "a=b.csv"), ["A", "B"], no_doubts) == {"A": 2, "B": 3}


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("160", "by model, as in A=20"),
        ("A=1,A=2", "A is given twice"),
        ("A=1.5,C=2", r"(?s)whole number.*unknown model C"),
        ("A=-1", "0 or more"),
        ("A=0,B=0", "no demand"),
        ("A=1,000", "cannot read the demand '000'"),
        ("A:1", "write M1=20,M2=30"),
        ("absent.csv", "no file absent.csv"),
        ([1, 2], "a mapping of models to units"),
    ],
)
def test_a_bad_mix_is_refused_with_the_cause(demand, message):
    with pytest.raises(InputError, match=message):
        units_of(demand, ["A", "B"], no_doubts)


def test_what_the_reader_left_out_of_a_demand_table_is_passed_on(tmp_path):
    (tmp_path / "orders.csv").write_text("order,model,quantity\nSO-1,A,2\nSO-2,B,\n")
    heard = []
    assert units_of(tmp_path / "orders.csv", ["A", "B"], heard.extend) == {"A": 2}
    assert "has no quantity" in heard[0]
