"""A plant on an ordinary, messy day: Hypothesis plays its planner, its engineer and its MES.

Any step may be refused, as long as the refusal is clean. What must hold after every step is in the invariants.
"""

import csv
import datetime as dt
import io
import itertools
from collections import Counter
from contextlib import suppress

from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from sqlalchemy import select

from service.access.actor import Actor
from service.common.db.paging import Paging
from service.common.errors import NoLayout, Refusal
from service.lines.actions import get_line
from service.lines.demand.schemas import Order
from service.orders.standing import list_orders
from service.plans import actions, running
from service.plans.lookup import released_plan
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.units.tables import UnitRow
from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import MONDAY, ok
from tests.support.shop import CALENDAR, EARLY, LATE, NEXT_EARLY, NIGHT, Shop, ids, into, when

SHIFTS = EARLY, LATE, NIGHT, NEXT_EARLY
MODEL_OF = {"a": "M1", "b": "M2", "c": "M1"}
QUICK = {"sequence": "level", "threads": 1, "time_limit": 0.05}
EVERY_SHIFT = {"date": MONDAY, "until": NEXT_EARLY[0]}
CALENDARS = {
    "usual": {},
    "short early shift": {"shifts": [CALENDAR["shifts"][0] | {"end": "10:00"}, *CALENDAR["shifts"][1:]]},
    "a break": {
        "shifts": [CALENDAR["shifts"][0] | {"breaks": [{"start": "06:05", "end": "06:20"}]}, *CALENDAR["shifts"][1:]]
    },
    "no night shift": {"exceptions": [{"date": MONDAY, "shifts": ["early", "late"]}]},
}
STRAIGHT = {"shape": None, "crew": None, "parallel": None, "copies": None, "operators": None}
KINDS = {
    "straight": STRAIGHT,
    "parallel": STRAIGHT | {"parallel": 2, "copies": {"S2": 2}, "operators": 6},
    "u": STRAIGHT | {"shape": "u"},
    "two-sided": STRAIGHT | {"shape": "two-sided"},
    "crew": STRAIGHT | {"crew": 2},
}
SIDES = {"2": "L", "4": "R", "6": "R", "7": "L"}
TRANSPORTS = (
    {"transport": None, "on_overload": None, "buffers": None, "variation": None, "runs": None},
    {"transport": "indexed"},
    {"transport": "free", "buffers": 1},
    {"transport": "moving", "on_overload": "stop"},
    {"variation": "10%", "runs": 20},
)
RULES = (
    {"rules": {}, "sequencing": {}},
    {"rules": {"fixed": {"10": 4}}},
    {"rules": {"apart": [["1", "4"]]}},
    {"sequencing": {"spacing": {"M1": "1/2"}}},
    {"sequencing": {"changeovers": {"colour": "90s"}}},
    {"sequencing": {"batches": {"M2": {"most": 2}}}},
)

shifts, picks, coin = st.sampled_from(SHIFTS), st.integers(0, 20), st.booleans()
line_numbers = itertools.count()


def pick(items, number):
    return items[number % len(items)]


class Undo(Exception):
    """Ends a trial, whose transaction is then rolled back."""


class Plant(RuleBasedStateMachine):
    """Each run has a line of its own. An order's id ends in the number of its shift, so that ids never repeat."""

    def __init__(self, client, database, kind):
        super().__init__()
        self.client, self.database, self.kind = client, database, kind
        self.shop = Shop(client, database, f"cam{next(line_numbers)}")
        self.demand = {shift: {} for shift in SHIFTS}
        self.book = {}
        self.versions, self.events = [], []
        self.worked = SHIFTS
        self.has_restored_demand = False  # a draft from a version brings a cleared demand back, as units of no order
        self.changed = True

    def attempt(self, reply):
        assert reply.status_code in (200, 201, 204, 404, 409, 422), reply.text
        self.changed |= reply.is_success
        return reply.is_success

    def queue(self, shift):
        reply = self.client.get(f"/lines/{self.shop.line}/dispatch", params=when(shift))
        return [] if reply.status_code == 404 else ok(reply)["items"]

    def in_state(self, *states):
        return [item for shift in SHIFTS for item in self.queue(shift) if item["state"] in states]

    def report(self, kind, items):
        if items:
            self.events += self.shop.report(kind, items)
            self.changed = True

    def store(self, shift, orders):
        path = self.shop.demand_path(shift)
        if self.attempt(
            self.client.put(path, json={"orders": list(orders.values())}) if orders else self.client.delete(path)
        ):
            self.demand[shift] = orders

    @initialize(transport=st.sampled_from(TRANSPORTS), rules=st.sampled_from(RULES[1:]), dice=picks)
    def a_shift_is_under_way(self, transport, rules, dice):
        assume(dice)  # Hypothesis begins with all zeros, which would spend a run on one step again and again
        self.shop.revise(lambda tasks: [tasks[task]["attributes"].update(side=side) for task, side in SIDES.items()])
        self.shop.change(**KINDS[self.kind])
        self.change_transport(transport)
        for shift, name in ((EARLY, "a"), (EARLY, "b"), (LATE, "a")):
            self.send_order(shift, name, 4, False)
        self.set_book_order("a", 6, True, EARLY, False)
        self.change_rules(rules)
        self.try_plan(date=MONDAY, until=MONDAY, from_orders=True, release=True)
        self.start(EARLY, 2, True)
        self.export(0, "html")

    # The planner

    @rule(shift=shifts, name=st.sampled_from(list(MODEL_OF)), quantity=st.integers(1, 6), urgent=coin)
    def send_order(self, shift, name, quantity, urgent):
        terms = {"priority": 1, "due": into(shift, 6)} if urgent else {}
        sent = order(f"{name}{SHIFTS.index(shift)}", MODEL_OF[name], quantity, **terms)
        self.store(shift, self.demand[shift] | {sent["id"]: sent})

    @rule(shift=shifts, number=picks)
    def cancel_order(self, shift, number):
        if orders := self.demand[shift]:
            gone = pick(list(orders), number)
            self.store(shift, {name: each for name, each in orders.items() if name != gone})

    @rule(shift=shifts, carry=coin, hold=coin, rebalance=coin, release=coin)
    def plan(self, shift, carry, hold, rebalance, release):
        self.try_plan(**when(shift), carry=carry, hold=["M2"] * hold, rebalance=rebalance, release=release)

    @rule(shift=shifts)
    def carry_into(self, shift):
        self.plan(shift, True, False, False, True)

    @rule(
        name=st.sampled_from(list(MODEL_OF)),
        quantity=st.integers(1, 9),
        numbered=coin,
        due=st.none() | shifts,
        wait=coin,
    )
    def set_book_order(self, name, quantity, numbered, due, wait):
        serials = [f"{name}-{number}" for number in range(quantity * numbered)]
        times = {"due": into(due, 30), "earliest": into(due, 10) if wait else None} if due else {}
        sent = order(f"book-{name}", MODEL_OF[name], quantity, serials=serials, options={"colour": name}, **times)
        if self.attempt(self.client.put(f"/lines/{self.shop.line}/orders/{sent['id']}", json=sent)):
            self.book[sent["id"]] = sent

    @rule(name=st.sampled_from(list(MODEL_OF)))
    def cancel_book_order(self, name):
        assert self.attempt(self.client.delete(f"/lines/{self.shop.line}/orders/book-{name}"))
        self.book.pop(f"book-{name}", None)

    @rule(shift=st.none() | shifts, fill=st.sampled_from(["level", "early"]), release=coin)
    def plan_from_orders(self, shift, fill, release):
        self.try_plan(**(when(shift) if shift else EVERY_SHIFT), from_orders=True, fill=fill, release=release)

    def try_plan(self, **request):
        """What has just been planned can be released."""
        try:
            solved = self.shop.solve(**QUICK, **request)
        except (InputError, Refusal):
            return
        self.versions += self.shop.save(solved)
        self.changed = True

    @rule(number=picks, task=st.sampled_from("2457"), edit=coin)
    def draft_from_a_version(self, number, task, edit):
        version, body = pick(self.versions[::-1], number), {"time_limit": 0.05}
        if edit:
            checked = self.shop.post(f"{version}/check-move", task=task)
            body["moves"] = [{"task": task, "station": code} for code in checked.json().get("may_go", [])[-1:]]
        reply = self.shop.post(f"{version}/{'edit' if edit else 'restore'}", **body)
        if self.attempt(reply):
            draft = reply.json()
            self.versions.append(draft["version"])
            self.has_restored_demand |= any(draft["demand"].values()) and not draft["orders"]

    @rule(number=st.integers(0, 3), force=coin)
    def release(self, number, force):
        self.attempt(self.shop.post(f"{pick(self.versions[::-1], number)}/release", force=force))

    @rule(number=picks)
    def withdraw(self, number):
        self.attempt(self.shop.post(f"{pick(self.versions, number)}/withdraw"))

    @rule(number=picks, form=st.sampled_from(["xlsx", "html", "csv"]))
    def export(self, number, form):
        path = f"/lines/{self.shop.line}/plans/{pick(self.versions, number)}"
        assert self.client.get(f"{path}/export", params={"format": form}).status_code == 200
        assert self.client.get(f"{path}/diff", params={"against": self.versions[-1]}).status_code == 200
        assert self.client.get(f"{path}/walk").status_code in (200, 422)  # only a line with help has one

    # The team leader

    @rule(shift=shifts, change=st.sampled_from(["rush", "hold", "carry"]))
    def change_a_released_shift(self, shift, change):
        if not self.queue(shift):
            return
        plan = self.database, Actor("tester"), self.shop.line, self.shop.read("dispatch", **when(shift))["version"]
        with suppress(InputError, Refusal):
            if change == "rush":
                made = running.add_rush_order(*plan, Order(id=f"rush{SHIFTS.index(shift)}", model="M3", quantity=2))
            elif change == "hold":
                made = running.hold_model(*plan, "M1", into(shift, 20))
            else:
                made = running.carry_over(*plan) if shift != NEXT_EARLY else running.plan_the_rest(*plan, {})
            self.versions.append(made.version)
        stored = self.client.get(self.shop.demand_path(shift)).json().get("orders", [])
        assert self.demand[shift].keys() <= {each["id"] for each in stored}
        self.demand[shift] |= {each["id"]: each for each in stored if each["id"].startswith("rush")}
        self.changed = True

    # The floor

    @rule(shift=shifts, count=st.integers(1, 4), complete=coin)
    def start(self, shift, count, complete):
        units = [item for item in self.queue(shift) if item["state"] == "planned"][:count]
        self.report("started", units)
        self.report("completed", units[:-1] if complete else [])

    @rule(number=picks)
    def scrap(self, number):
        if units := self.in_state("started", "completed"):
            unit = pick(units, number)
            self.events += self.shop.report("scrapped", [unit], at=into(NEXT_EARLY, 0))
            self.changed = True

    @rule(number=picks)
    def hold_or_resume(self, number):
        if units := self.in_state("planned", "held"):
            unit = pick(units, number)
            self.report("resumed" if unit["state"] == "held" else "held", [unit])

    @precondition(lambda self: self.events)
    @rule(number=picks)
    def take_back(self, number):
        assert self.shop.void(pick(self.events[::-1], number))["status"] == "accepted"
        self.changed = True

    # The engineer

    @rule(change=st.sampled_from(["task", "model", "time"]))
    def change_product(self, change):
        product = ok(self.client.get(f"/products/{self.shop.line}"))
        tasks = product["tasks"]
        if change == "time":
            tasks[1]["times"]["M1"] += 1
        elif change == "task" and tasks[-1]["id"] == "11":
            tasks.pop()
        elif change == "task":
            tasks.append({"id": "11", "times": {"M1": 2}, "predecessors": ["10"]})
        elif "M5" in product["models"]:
            product["models"].remove("M5")
            for task in tasks:
                task["times"].pop("M5", None)
        else:
            product["models"].append("M5")
            tasks[0]["times"]["M5"] = 9
        assert self.attempt(self.client.put(f"/products/{self.shop.line}", json=product))

    @rule(settings=st.sampled_from(RULES))
    def change_rules(self, settings):
        assert self.attempt(self.client.patch(f"/lines/{self.shop.line}", json=settings))

    @rule(settings=st.sampled_from(TRANSPORTS))
    def change_transport(self, settings):
        is_possible = (self.kind, settings.get("transport")) != ("u", "free")
        assert self.attempt(self.client.patch(f"/lines/{self.shop.line}", json=settings)) == is_possible

    @rule(kind=st.sampled_from(list(KINDS)))
    def change_kind(self, kind):
        if self.attempt(self.client.patch(f"/lines/{self.shop.line}", json=KINDS[kind])):
            self.kind = kind

    @rule(name=st.sampled_from(list(CALENDARS)))
    def change_calendar(self, name):
        self.shop.change(calendar=CALENDAR | {"exceptions": []} | CALENDARS[name])
        self.worked = tuple(shift for shift in SHIFTS if (name, shift) != ("no night shift", NIGHT))
        self.changed = True

    # What always holds

    @invariant()
    def all_is_well(self):
        if self.changed:
            self.changed = False
            queues = {shift: queue for shift in SHIFTS if (queue := self.queue(shift))}
            self.no_unit_is_in_two_queues(queues)
            self.each_unit_that_waits_is_in_a_queue(queues)
            self.the_book_agrees_with_the_queues()
            self.planning_every_shift_makes_each_order_whole()
            for shift, queue in queues.items():
                self.all_views_agree(shift, queue)
            if queues:
                self.each_task_of_a_unit_has_one_operator(*pick(list(queues.items()), len(self.versions)))

    def no_unit_is_in_two_queues(self, queues):
        units = Counter(unit for queue in queues.values() for unit in ids(queue))
        assert set(units.values()) <= {1}

    def each_unit_that_waits_is_in_a_queue(self, queues):
        queued = {unit for queue in queues.values() for unit in ids(queue)}
        for unit in self.shop.read("units", limit=1000)["items"]:
            if unit["state"] == "planned" and not unit["dropped"] and (unit["date"], unit["shift"]) in queues:
                assert unit["unit"] in queued

    def the_book_agrees_with_the_queues(self):
        listed = {each["id"]: each for each in self.shop.read("orders")["items"]}
        assert listed.keys() == self.book.keys()
        units = [unit for unit in self.shop.read("units", limit=1000)["items"] if unit["state"] != "scrapped"]
        queued = {item["unit"] for shift in self.with_queues() for item in self.queue(shift)}
        for name, each in listed.items():
            its = [unit for unit in units if unit["order"] == name]
            live = [u for u in its if u["unit"] in queued or u["started_at"] or u["finished_at"]]
            built = min(each["quantity"], sum(unit["state"] == "completed" for unit in its))
            assert each["built"] + each["queued"] + each["open"] == each["quantity"] == self.book[name]["quantity"]
            assert (each["built"], each["open"]) == (built, max(0, each["quantity"] - len(live)))
            waiting = [unit["serial"] for unit in live if unit["serial"] and unit["state"] == "planned"]
            assert len(waiting) == len(set(waiting))
            assert set(waiting) <= set(each["serials"])

    def with_queues(self):
        """A plan for both days also fills Tuesday's later shifts."""
        return [*SHIFTS, *((NEXT_EARLY[0], name) for name in ("late", "night"))]

    def planning_every_shift_makes_each_order_whole(self):
        """In a trial: every shift can be planned and released, and then no order has a unit too few or too many."""
        with suppress(Undo), self.database.write() as session:
            for shift in self.worked:
                self.replan(session, shift)
            if self.book:
                self.fill_from_the_book(session)
            built, queued = self.count_units(session)
            for shift in self.worked:
                for name, each in self.demand[shift].items():
                    if self.unworked_queue_of(session, name) is None:
                        assert queued[name] == max(0, each["quantity"] - built[name]), (name, built, queued)
            if self.worked == SHIFTS:
                wanted = {name for orders in (self.book, *self.demand.values()) for name in orders}
                assert set(queued) <= wanted | ({None} if self.has_restored_demand else set())
            raise Undo

    def replan(self, session, shift):
        for rebalance in (False, True):  # the advice where the product has changed under the layout
            request = PlanRequest.model_validate({**when(shift), **QUICK, "release": True, "rebalance": rebalance})
            try:
                inputs = actions.prepare(session, self.shop.line, request)
            except NoLayout:
                assert not rebalance
                continue
            except InputError as refusal:
                if not (
                    "nothing to launch" in str(refusal) or (not self.demand[shift] and "no demand" in str(refusal))
                ):
                    raise
                # The way forward for a shift with nothing left to build. Even an empty queue may get units back.
                line = get_line(session, self.shop.line)
                if plan := released_plan(session, line.id, dt.date.fromisoformat(shift[0]), shift[1]):
                    actions.withdraw(session, Actor("tester"), line.code, plan.version)
                return
            actions.save(session, Actor("tester"), actions.solve(inputs))
            return

    def fill_from_the_book(self, session):
        """There is room for every open unit."""
        asked = {**EVERY_SHIFT, **QUICK, "from_orders": True, "release": True}
        for rebalance in (False, True):
            try:
                request = PlanRequest.model_validate(asked | {"rebalance": rebalance})
                solved = actions.solve(actions.prepare(session, self.shop.line, request))
            except NoLayout:
                assert not rebalance
                continue
            except InputError as refusal:
                if "nothing left to launch" not in str(refusal):
                    raise
            else:
                actions.save(session, Actor("tester"), solved)
                assert solved.report.unplaced_orders == []
            break
        line = get_line(session, self.shop.line)
        assert [each.id for each in list_orders(session, line, Paging()).items if each.open] == []

    def units_of(self, session):
        session.expire_all()
        return session.scalars(select(UnitRow).filter_by(line_id=get_line(session, self.shop.line).id)).all()

    def count_units(self, session):
        """By order, the sound units that have been launched, and those that wait."""
        units = [unit for unit in self.units_of(session) if unit.state != "scrapped"]
        released = select(PlanRow.date, PlanRow.shift).filter_by(line_id=units[0].line_id, state="released")
        queues = set(map(tuple, session.execute(released)))
        return (
            Counter(unit.order_id for unit in units if unit.launched_at),
            Counter(
                unit.order_id
                for unit in units
                if not (unit.launched_at or unit.dropped) and (unit.date, unit.shift) in queues
            ),
        )

    def unworked_queue_of(self, session, name):
        """A shift that has left the calendar and still has units of this order, which the trial cannot plan."""
        places = {(str(unit.date), unit.shift) for unit in self.units_of(session) if unit.order_id == name}
        return next(iter(places - set(self.worked)), None)

    def all_views_agree(self, shift, queue):
        path, progress = f"/lines/{self.shop.line}/dispatch", self.shop.progress(shift)
        as_csv = self.client.get(path, params=when(shift), headers={"Accept": "text/csv"}).text
        rows = list(csv.DictReader(io.StringIO(as_csv.lstrip("\ufeff"))))
        assert [(row["unit"], row["state"]) for row in rows] == [(item["unit"], item["state"]) for item in queue]
        as_xml = self.client.get(path, params=when(shift), headers={"Accept": "application/xml"}).text
        assert as_xml.count("<OperationsRequest>") == len(queue)
        states = Counter(item["state"] for item in queue)
        assert {state: progress[state] for state in states} == states
        assert progress["units"] == len(queue) + progress["carried"] + progress["dropped"]
        plan = self.shop.get(progress["version"])
        assert plan["units"] == progress["units"] == sum(plan["mix"].values())
        assert Counter(plan["sequence"]) == +Counter(plan["mix"])
        assert all(plan["sequence"][item["position"] - 1] == item["model"] for item in queue)
        assert dt.datetime.fromisoformat(plan["planned_end"]) == dt.datetime.fromisoformat(progress["planned_end"])
        launches = self.shop.get(f"{plan['version']}/launches", limit=1000)["items"]
        for item in queue:
            assert all(launches[item["position"] - 1][key] == item[key] for key in ("planned_start", "planned_end"))
        assert self.shop.get(f"{plan['version']}/export", format="json") == plan
        page = self.shop.page(f"/plans/{plan['version']}")
        assert f"{plan['units']} unit" in page
        assert all(change in page for change in progress["out_of_date"])

    def each_task_of_a_unit_has_one_operator(self, shift, queue):
        plan = self.shop.get(self.shop.read("dispatch", **when(shift))["version"])
        tasks = ok(self.client.get(f"/products/{self.shop.line}/revisions/{plan['revision']}"))["tasks"]
        done = Counter(
            (item["unit"], task["id"])
            for station in plan["stations"]
            for operator in station["operators"]
            for item in self.shop.queue(shift, station=operator["code"])
            for task in item["tasks"]
        )
        assert done == {
            (item["unit"], task["id"]): 1 for item in queue for task in tasks if task["times"][item["model"]]
        }
