import pytest

from tests.support.plant import plan_request, set_up_lines
from tests.support.processes import eventually


class Jobs:
    def __init__(self, client):
        self.client = client

    def start(self, line="easy", **options):
        reply = self.client.post(f"/lines/{line}/plans", json=plan_request(**options))
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def read(self, job_id):
        return self.client.get(f"/jobs/{job_id}").json()

    def when(self, job_id, holds):
        return eventually(lambda: holds(job := self.read(job_id)) and job)

    def when_searching(self, job_id):
        return self.when(job_id, lambda job: job["ended_at"] or (job["progress"] or {}).get("best"))

    def when_ended(self, job_id):
        return self.when(job_id, lambda job: job["ended_at"])

    def versions(self):
        return sorted(plan["version"] for plan in self.client.get("/plans?limit=1000").json()["items"])


@pytest.fixture
def jobs(client):
    set_up_lines(client, "easy", "hard")
    return Jobs(client)
