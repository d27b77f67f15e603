"""A planner at work on the web camera line: over HTTP, but planning in this thread instead of in a job."""

from service.access.actor import Actor
from service.common.installation import shipped
from service.common.schemas import parse
from service.plans import actions
from service.plans.requests import PlanRequest

MONDAY, TUESDAY, WEDNESDAY, FRIDAY = "2026-03-02", "2026-03-03", "2026-03-04", "2026-03-06"
MIX = {"M1": 20, "M2": 30, "M3": 40, "M4": 10}
LAYOUT = [["1", "4", "6"], ["2", "3"], ["5", "7", "8"], ["9", "10"]]  # the best for MIX on four stations


def groups(plan):
    return [station["tasks"] for station in plan["stations"]]


def ok(reply):
    assert reply.is_success, reply.text
    return reply.json()


class Planner:
    def __init__(self, client, database, line="cam"):
        self.client, self.database, self.line = client, database, line
        table = (shipped("examples") / "webcam.csv").read_bytes()
        ok(client.post(f"/products/{line}/import", files={"file": ("webcam.csv", table)}))
        self.set_line(stations=4)

    def set_line(self, **settings):
        ok(self.client.put(f"/lines/{self.line}", json={"product": self.line, **settings}))

    def set_demand(self, date, shift="day", **units):
        ok(self.client.put(f"/lines/{self.line}/demand/{date}/{shift}", json={"units": units}))

    def revise(self, change):
        """`change` gets the product's tasks by id, to alter in place."""
        product = ok(self.client.get(f"/products/{self.line}"))
        tasks = {task["id"]: task for task in product["tasks"]}
        change(tasks)
        ok(self.client.put(f"/products/{self.line}", json={**product, "tasks": list(tasks.values())}))

    def solve(self, **request):
        asked = parse(PlanRequest, {"threads": 1} | ({} if "from" in request else {"date": MONDAY}) | request)
        with self.database.read() as session:
            inputs = actions.prepare(session, self.line, asked)
        return actions.solve(inputs)

    def save(self, solved, job_id=None):
        with self.database.write() as session:
            return actions.save(session, Actor("tester"), solved, job_id)

    def plan_all(self, **request):
        return [self.get(version) for version in self.save(self.solve(**request))]

    def plan(self, **request):
        (plan,) = self.plan_all(**request)
        return plan

    def get(self, path, **params):
        return ok(self.client.get(f"/lines/{self.line}/plans/{path}", params=params))

    def post(self, path, **body):
        return self.client.post(f"/lines/{self.line}/plans/{path}", json=body or None)
