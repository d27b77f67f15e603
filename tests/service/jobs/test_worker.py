import threading
from dataclasses import replace

import pytest
from dbos import DBOS
from sqlalchemy import text

from service.common.db.transfer import back_up, sqlite_at
from service.jobs.attempt import JobAttempt
from service.jobs.kinds import KINDS
from service.jobs.setup import set_up_from
from service.jobs.worker import Worker

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])
AN_HOUR = {"time_limit": 3600}


def attempt(database, job_id):
    JobAttempt(database, job_id, "test", threading.Event()).run()


def test_a_long_search_shows_progress_holds_up_no_short_job_and_ends_when_told(client, jobs, worker):
    cancelled, stopped = jobs.start("hard", **AN_HOUR), jobs.start("hard", **AN_HOUR)
    progress = jobs.when_searching(cancelled)["progress"]
    assert progress["best"] >= progress["lower_bound"] > 0
    assert jobs.when_ended(jobs.start())["versions"] == [1]
    assert [jobs.read(job)["state"] for job in (cancelled, stopped)] == ["running", "queued"]

    assert client.delete(f"/jobs/{cancelled}").json()["state"] == "cancelled"
    jobs.when_searching(stopped)  # so the first search has ended
    client.post(f"/jobs/{stopped}/stop")
    assert jobs.when_ended(stopped)["versions"] == [1]
    assert jobs.read(cancelled)["versions"] == []


def test_two_attempts_at_one_job_make_one_plan(database, jobs, monkeypatch):
    job, both_solved, plan = jobs.start(), threading.Barrier(2), KINDS["plan"]
    monkeypatch.setitem(KINDS, "plan", replace(plan, solve=lambda *given: (plan.solve(*given), both_solved.wait())[0]))
    other = threading.Thread(target=attempt, args=(database, job))
    other.start()
    attempt(database, job)
    other.join()
    attempt(database, job)
    assert (jobs.read(job)["attempts"], jobs.read(job)["versions"], jobs.versions()) == (2, [1], [1])


@sqlite_only
def test_a_job_that_is_refused_when_its_turn_comes_fails_with_the_reason_and_an_event(client, database, jobs):
    job = jobs.start()
    client.post("/lines/easy/archive").raise_for_status()
    attempt(database, job)
    assert (jobs.read(job)["state"], jobs.read(job)["reason"]) == (
        "failed",
        "line 'easy' is archived: restore it first",
    )
    (event,) = client.get("/events").json()["items"]
    assert (event["type"], event["data"]["job"]) == ("job.failed", job)


@sqlite_only
def test_an_error_of_ours_fails_the_job_and_goes_to_the_log(database, jobs, monkeypatch, caplog):
    monkeypatch.setitem(KINDS, "plan", replace(KINDS["plan"], solve=lambda *_: 1 / 0))
    attempt(database, job := jobs.start())
    assert jobs.read(job)["state"] == "failed"
    assert "ZeroDivisionError" in caplog.text


@sqlite_only
def test_a_worker_that_stops_saves_no_half_search_and_the_next_takes_over(client, database, settings, jobs):
    job = jobs.start("hard", **AN_HOUR)
    with Worker(database, settings):
        jobs.when_searching(job)
    assert jobs.versions() == []
    with Worker(database, settings):
        jobs.when(job, lambda read: read["attempts"] == 2)
        client.post(f"/jobs/{job}/stop")
        assert jobs.when_ended(job)["versions"] == jobs.versions() == [1]


@sqlite_only
def test_a_job_that_keeps_killing_its_worker_is_given_up(database, settings, jobs):
    job = jobs.start()
    with database.write() as session:
        session.execute(text("UPDATE workflow_status SET status='PENDING', executor_id='dead', recovery_attempts=11"))
    with Worker(database, settings):
        assert "died or was stopped more than 10 times" in jobs.when_ended(job)["reason"]
    assert jobs.versions() == []


@pytest.mark.parametrize("backend", ["postgresql"])
def test_a_job_that_was_open_in_a_backup_is_run_after_the_restore(database, settings, jobs, tmp_path):
    known, unknown = jobs.start(), jobs.start()
    back_up(database, tmp_path / "backup.db")
    with Worker(database, settings):
        DBOS.get_result(known), DBOS.get_result(unknown)
        DBOS.delete_workflow(unknown)
    with sqlite_at(tmp_path / "backup.db") as backup:
        set_up_from(backup, database, replace=True)
    assert jobs.versions() == []
    with Worker(database, settings):
        assert [jobs.when_ended(job)["state"] for job in (known, unknown)] == ["done", "done"]
    assert jobs.versions() == [1, 2]
