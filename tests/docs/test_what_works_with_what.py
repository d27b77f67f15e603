"""Each cell of the manual's table gives a checked layout or a plain refusal."""

import pytest

from solvers.evaluate.check import violations
from taktline import InputError, balance, sequence
from tests.docs.pages import ROOT

BUS = ROOT / "examples" / "bus.csv"
KINDS = {
    "Straight": {},
    "Parallel": {"parallel": 2},
    "U": {"shape": "u"},
    "Two-sided": {"shape": "two-sided"},
    "Crews": {"crew": 2},
}
CYCLE, RULES = {"cycle_time": 600}, {"fixed": {"100": 2}, "apart": [["20", "30"]], "together": [["150", "170"]]}
# What to ask for, and what shows that it was honoured.
FEATURES = {
    "A cycle time": (CYCLE, lambda found: found.cycle_time == 600),
    "A number of stations": ({"stations": 3}, lambda found: len(found.stations) == 3),
    "A number of operators": ({"operators": 4}, lambda found: found.operators == 4),
    "Stations and a cycle time": (
        {"stations": 5, **CYCLE},
        lambda found: (len(found.stations), found.cycle_time) == (5, 600),
    ),
    "A range of stations": ({"stations": (3, 4)}, lambda found: found.objective == "idle_time"),
    "Stage 2 and alternatives": (
        {"smooth": "mad", "alternatives": 2, **CYCLE},
        lambda found: len(found.alternatives) == 2,
    ),
    "Plant rules": ({"rules": RULES, **CYCLE}, lambda found: "100" in found.stations[1].tasks),
    "Rebalancing with few moves": ({"max_moves": 2, "demand": {"Coach": 1}}, lambda found: 0 < len(found.moves) <= 2),
    "Published methods": ({"method": "rpw", **CYCLE}, lambda found: found.method == "rpw"),
    "Copies of a station": ({"parallel": 2, "cycle_time": 150}, lambda found: found.operators > len(found.stations)),
    "Crews": ({"crew": 2, **CYCLE}, lambda found: found.stations[0].operators[0].starts),
}
FLOWS = {
    "A moving line that stops on overload": {"on_overload": "stop"},
    "An indexed line": {"transport": "indexed"},
    "A free line": {"transport": "free"},
}


def cells():
    section = (
        (ROOT / "docs" / "shapes.md").read_text(encoding="utf-8").split("## What works with what")[1].split("\n## ")[0]
    )
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| ")]
    assert [name.strip("[").partition("]")[0] for name in rows[0][1:]] == list(KINDS)
    return [(row[0], kind, says) for row in rows[1:] for kind, says in zip(KINDS, row[1:], strict=True)]


def tried(feature, kind):
    quick = {"smooth": "none", "time_limit": 0.1, "threads": 1, **KINDS[kind]}
    if feature in FLOWS:
        found = balance(BUS, **quick, **CYCLE)
        outlook = sequence(found, demand={"City": 3, "Coach": 2}, time_limit=0.1, **FLOWS[feature]).outlook
        return found, FLOWS[feature].items() <= outlook.items()
    asked, is_honoured = FEATURES[feature]
    if "max_moves" in asked:
        asked = {**asked, "start": balance(BUS, **quick, cycle_time=600, demand={"City": 1})}
    found = balance(BUS, **quick | asked)
    return found, is_honoured(found)


@pytest.mark.parametrize(("feature", "kind", "says"), cells())
def test_a_cell(feature, kind, says):
    if says == "no":
        with pytest.raises(InputError, match=r"cannot|one number of stations"):
            tried(feature, kind)
        return
    found, is_honoured = tried(feature, kind)
    assert says == "yes" and is_honoured and found.shape == KINDS[kind].get("shape", "straight")
    layout = found.layout
    assert violations(found.balanced_product, found.demand, found.basis, layout.placement, layout.cycle_micros) == []
