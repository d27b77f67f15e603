import pandas as pd
import pytest

from service.solving.demand import units_of
from solvers.errors import InputError


@pytest.mark.parametrize(
    "demand",
    ["A=2,B, large=3", " A = 2; B, large=3.0, ", {"A": 2, "B, large": 3}, pd.Series({"A": 2.0, "B, large": 3})],
)
def test_a_mix_may_be_text_or_a_mapping(demand):
    assert units_of(demand, ["A", "B, large"]) == {"A": 2, "B, large": 3}


@pytest.mark.parametrize("demand", ["160", 160])
def test_a_number_is_enough_for_a_single_model(demand):
    assert units_of(demand, ["only"]) == {"only": 160}


def test_a_mix_may_be_a_file(tmp_path):
    (tmp_path / "a=b.csv").write_text("model,demand\nA,2\nB,3\n")
    assert units_of(str(tmp_path / "a=b.csv"), ["A", "B"]) == {"A": 2, "B": 3}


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
        units_of(demand, ["A", "B"])
