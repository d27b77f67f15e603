import pytest

from service.common.settings import Settings
from tests.support.plant import WAIT, plan_request


def test_a_job_is_queued_listed_and_cancelled_without_a_worker(client, jobs):
    accepted = client.post("/lines/easy/plans", json=plan_request(), headers={"Prefer": "respond-async, wait=0"})
    first, second = accepted.json()["id"], jobs.start("hard")
    assert (accepted.status_code, accepted.headers["Location"]) == (202, f"/api/v1/jobs/{first}")
    assert client.delete(f"/jobs/{first}").json()["state"] == client.delete(f"/jobs/{first}").json()["state"]
    assert [(job["id"], job["state"]) for job in client.get("/jobs").json()["items"]] == [
        (second, "queued"),
        (first, "cancelled"),
    ]
    for query in ("state=queued", "line=hard"):
        assert [job["id"] for job in client.get(f"/jobs?{query}").json()["items"]] == [second]
    assert 'taktline_jobs{state="queued"} 1.0' in client.get("http://localhost/metrics").text
    assert client.get("/jobs/none").status_code == 404


@pytest.mark.parametrize("backend", ["sqlite"])
def test_bad_input_is_refused_before_anything_is_queued(client, jobs):
    assert client.post("/lines/easy/plans", json=plan_request(demand={"Z": 1})).status_code == 422
    assert client.post("/lines/none/plans", json=plan_request()).status_code == 404
    assert client.post("/lines/easy/plans/7/trade-off").status_code == 404
    assert client.get("/jobs").json()["items"] == []


def test_past_its_bound_the_queue_refuses_with_retry_after(client, jobs):
    client.app.state.settings = Settings(queue_limit=2)
    first, _ = jobs.start(), jobs.start()
    refused = client.post("/lines/easy/plans", json=plan_request())
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 0) == (429, True)
    client.delete(f"/jobs/{first}")
    assert jobs.read(jobs.start())["state"] == "queued"


def test_waiting_gives_the_answer_of_each_kind_of_job(client, jobs, worker):
    def post(path="", key=None, **body):
        headers = WAIT | ({"Idempotency-Key": key} if key else {})
        return client.post(f"/lines/easy/plans{path}", json=body, headers=headers)

    plan, again = post(key="k", **plan_request()), post(key="k", **plan_request())
    assert (plan.status_code, plan.headers["Location"]) == (201, "/api/v1/lines/easy/plans/1")
    assert plan.json() == again.json() == client.get("/lines/easy/plans/1").json()
    assert again.status_code == 201

    days = post(**plan_request(until="2026-03-03"))
    assert (days.status_code, days.json()["versions"]) == (201, [2, 3])
    assert client.delete(days.headers["Location"].removeprefix("/api/v1")).status_code == 409

    none = post(**plan_request(cycle_time=1))
    job = client.get(none.headers["Location"].removeprefix("/api/v1")).json()
    assert (none.status_code, job["state"], job["versions"], job["reason"]) == (422, "done", [], none.json()["detail"])

    curve = post("/1/trade-off", max_moves=1, time_limit=1)
    assert (curve.status_code, curve.json()["result"]["steps"][0]["max_moves"]) == (201, 0)
    assert jobs.versions() == [1, 2, 3]
