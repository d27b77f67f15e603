"""Remedies over HTTP and on the command line. The pages take them through the same actions."""

import json

import pytest

from tests.support.commands import taktline
from tests.support.planner import ok
from tests.support.shop import CALENDAR, EARLY, LATE, refusal

TOO_MANY = {"M1": 40, "M2": 300, "M3": 40, "M4": 120}


@pytest.fixture
def overfull(shop):
    """With no shift straight after it, so that every remedy is open."""
    shop.change(calendar={**CALENDAR, "shifts": CALENDAR["shifts"][::2]})
    shop.set_demand(*EARLY, **TOO_MANY)
    assert not shop.draft(EARLY)["fit"]["fits"]
    return shop


def take(shop, version, remedy, **headers):
    return shop.client.post(f"/lines/{shop.line}/plans/{version}/remedies", json=remedy, headers=headers)


def test_each_remedy_that_is_offered_makes_the_demand_fit_when_it_is_sent_back(overfull, worker):
    offered = {each["kind"]: each for each in overfull.get("1/remedies")["items"]}
    assert list(offered) == ["operators", "overtime", "postpone", "takt"]
    for kind in ("operators", "takt", "postpone"):  # the last puts version 1 out of date
        draft = ok(take(overfull, 1, {**offered[kind], "time_limit": 0.3}, Prefer="wait=60"))
        assert (draft["state"], draft["fit"]["fits"], draft["operators"]) == ("draft", True, 4 + (kind == "operators"))
    assert overfull.get(f"{draft['version']}/remedies")["items"] == []
    assert "the demand of shift early" in refusal(take(overfull, 1, offered["takt"]))


def test_a_retried_postponement_moves_its_units_once(overfull):
    first, again = (take(overfull, 1, {"kind": "postpone"}, **{"Idempotency-Key": "k"}) for _ in range(2))
    assert first.json()["id"] == again.json()["id"]
    assert [sum(each["units"].values()) for each in overfull.read("demand")["items"]] == [466, 34]


def test_a_shift_that_has_started_since_the_plan_keeps_its_layout_and_pace(overfull):
    ok(overfull.post("1/release"))
    overfull.report("started", overfull.queue(EARLY)[:1])
    assert [each["kind"] for each in overfull.get("1/remedies")["items"]] == ["overtime", "postpone"]
    for remedy in ({"kind": "takt"}, {"kind": "operators", "count": 5}):
        assert "under way" in refusal(take(overfull, 1, remedy))


def test_a_remedy_that_does_not_apply_says_why(shop):
    shop.draft(EARLY, demand=TOO_MANY)
    shop.draft(LATE, demand={"M1": 1})
    assert "another follows" in refusal(take(shop, 1, {"kind": "overtime"}))
    assert "only a stored demand" in refusal(take(shop, 1, {"kind": "postpone"}))
    assert "needs a count" in refusal(take(shop, 1, {"kind": "moves"}), 422)
    assert "takes no count" in refusal(take(shop, 1, {"kind": "takt", "count": 1}), 422)
    assert "needs no remedy" in refusal(take(shop, 2, {"kind": "takt"}))


def test_the_command_takes_overtime_as_its_list_names_it(overfull):
    assert "Work 35 min of overtime (--take overtime)" in taktline("plans", "remedies", "cam", "1")
    draft = json.loads(taktline("plans", "remedies", "cam", "1", "--take", "overtime", "--json"))
    assert (draft["version"], draft["fit"]["fits"]) == (2, True)
