import sys
from itertools import product

import pytest

from service.solving.compare.variance import NoAnalysis, analyse


def test_table_18_of_the_genetic_paper_gives_the_recomputed_f_values(shared):
    text = (shared / "papers/genetic-algorithms.txt").read_text(encoding="utf-8")
    rows = text.split("GAH1\tGAH2\tGAH3\tGAH4\n")[1].split("\n\n")[0].splitlines()
    values = [float(cell) for row in rows for cell in row.split("\t")[-4:]]
    size, cycle, _, method = zip(*product(range(8), range(2), range(2), range(4)), strict=True)

    effects = {effect.source: effect for effect in analyse({"size": size, "cycle": cycle, "method": method}, values)}

    assert [round(effects[name].f, 3) for name in ("size", "cycle", "method")] == [2.854, 19.911, 0.151]
    assert effects["error"].sum_of_squares == pytest.approx(1015.875, abs=0.001)
    assert {name for name, effect in effects.items() if effect.significant} == {"size", "cycle", "size × cycle"}


def test_a_factor_with_one_level_is_left_out():
    method, error = analyse({"file": "aaaa", "method": "xxyy"}, [1, 3, 5, 7])
    assert (method.source, method.degrees_of_freedom, error.degrees_of_freedom) == ("method", 1, 2)
    assert (method.sum_of_squares, error.sum_of_squares, method.f) == pytest.approx((16, 4, 8))


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"method": "xxyy"}, "all came out alike"),
        ({"method": "xxxx"}, "several files"),
        ({"file": "aabb", "cycle": "1122"}, "same number of cycle times"),
    ],
)
def test_an_experiment_that_cannot_be_analysed_says_why(factors, words):
    with pytest.raises(NoAnalysis, match=words):
        analyse(factors, [80, 80, 90, 90])


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels.formula.api", None)
    with pytest.raises(NoAnalysis, match=r"taktline\[stats\]"):
        analyse({"method": "xxyy"}, [1, 3, 5, 7])
