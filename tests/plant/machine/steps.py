"""A plant on an ordinary, messy day: Hypothesis plays its planner, its engineer and its MES.

Any step may be refused, as long as the refusal is clean. What must hold after every step is in invariants.py and
trial.py.
"""

import itertools
from contextlib import suppress

from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from service.access.actor import Actor
from service.common.errors import Refusal
from service.lines.demand.schemas import Order
from service.plans import running
from solvers.errors import InputError
from tests.plant.machine import invariants, trial
from tests.plant.machine.choices import CALENDARS, EVERY_SHIFT, KINDS, MODEL_OF, QUICK, RULES, SHIFTS, SIDES, TRANSPORTS
from tests.support.floor import order
from tests.support.planner import MONDAY, ok
from tests.support.shop import CALENDAR, EARLY, LATE, NEXT_EARLY, NIGHT, Shop, into, when

shifts, picks, coin = st.sampled_from(SHIFTS), st.integers(0, 20), st.booleans()
line_numbers = itertools.count()


def pick(items, number):
    return items[number % len(items)]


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
        for seconds in (QUICK["time_limit"], 5):  # on a busy machine the quick search may find no layout
            if not self.versions:
                self.try_plan(date=MONDAY, until=MONDAY, from_orders=True, release=True, time_limit=seconds)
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
            solved = self.shop.solve(**QUICK | request)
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
            invariants.no_unit_is_in_two_queues(queues)
            invariants.each_unit_that_waits_is_in_a_queue(self, queues)
            invariants.the_book_agrees_with_the_queues(self)
            trial.planning_every_shift_makes_each_order_whole(self)
            for shift, queue in queues.items():
                invariants.all_views_agree(self, shift, queue)
            if queues:
                invariants.each_task_of_a_unit_has_one_operator(self, *pick(list(queues.items()), len(self.versions)))
