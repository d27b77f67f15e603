import re

import pytest

from service.common.errors import Conflict
from service.plans import actions
from service.plans.lookup import find_plan
from service.plans.stored import SCHEMA_VERSION, VERSION_KEY, upgraded
from service.solving.actions import balance
from service.solving.schemas import BalanceOptions
from service.solving.view import view_of_result
from solvers.model.placement import Placement
from tests.conftest import ROOT
from tests.support.planner import MIX
from tests.support.tables import read


def test_a_plan_is_stored_with_its_schema_version_and_shown_without(planner):
    shown = planner.plan(demand=MIX)
    with planner.database.read() as session:
        assert find_plan(session, "cam", 1).body.document[VERSION_KEY] == SCHEMA_VERSION
        view = actions.read_plan(session, "cam", 1)
    assert VERSION_KEY not in shown
    assert (view.cycle_time, view.fit.fits, list(view.order.sequence)) == (56, True, shown["sequence"])
    assert view.verdict.sentence == "Proved best: the cycle time cannot be below 56 s."


def test_a_plan_from_a_newer_program_is_refused():
    with pytest.raises(Conflict, match="newer program"):
        upgraded({VERSION_KEY: SCHEMA_VERSION + 1})


def test_a_straight_layout_has_the_digest_that_the_first_release_stored():
    dump = (ROOT / "tests/promises/dumps/0007.sql").read_text(encoding="utf-8")
    digest = re.search(r"""INTO "layouts" VALUES\(1,\d+,'(\w+)'""", dump)[1]
    codes = re.findall(r"""INTO "layout_stations" VALUES\(1,\d+,'(.*)'""", dump)
    placed = sorted(re.findall(r"""INTO "layout_tasks" VALUES\(1,'(.*)',(\d+),(\d+)""", dump), key=lambda row: row[2])
    tasks = [[task for task, station, _ in placed if int(station) == at] for at in range(1, len(codes) + 1)]
    assert Placement.straight(tasks, codes).digest == digest


def test_a_bottleneck_is_within_two_percent_of_the_highest_load_in_a_result_too():
    product = read("task,time,pred|1,100,|2,99,1|3,97,2").product
    assert view_of_result(balance(product, None, BalanceOptions(stations=3))).bottlenecks == ("S1", "S2")
