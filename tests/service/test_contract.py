"""Schemathesis against the OpenAPI document, on a database with something in it. FUZZ_EXAMPLES=100 is a wide run."""

import os
import threading

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from service.jobs.attempt import JobAttempt
from tests.support.plant import DAY, DEMAND, plan_request, set_up_lines

WIDE = int(os.environ.get("FUZZ_EXAMPLES", "0"))
MODES = list(GenerationMode) if WIDE else [GenerationMode.POSITIVE]
LAST = ("/withdraw", "/archive")
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def run(database, job):
    JobAttempt(database, job, "test", threading.Event()).run()


@pytest.fixture
def known(client, database):
    """Values that exist, without which nearly every request would end at a 404."""
    set_up_lines(client, "easy")
    client.put(f"/lines/easy/demand/{DAY}/day", json={"units": DEMAND}).raise_for_status()
    for _ in range(2):
        job = client.post("/lines/easy/plans", json=plan_request(release=True, alternatives=2)).json()["id"]
        run(database, job)
    unit = client.get(f"/lines/easy/dispatch?date={DAY}&shift=day").json()["items"][0]["unit"]
    values = {"version": 2, "against": 1, "revision": 1, "rank": 1}
    values |= {"product": "easy", "demand": DEMAND, "units": DEMAND, "station": 2}
    return {"line": "easy", "code": "easy", "date": DAY, "shift": "day", "task": "1", "id": job, "unit": unit} | values


def aim(case, known):
    for values in (case.path_parameters, case.query, case.body):
        if isinstance(values, dict):
            values.update({name: known[name] for name in values if name in known})


@pytest.mark.parametrize("backend", ["postgresql", "sqlite"] if WIDE else ["postgresql"])  # the stricter of the two
def test_no_request_gets_a_5xx_or_a_reply_that_breaks_the_schema(client, database, known, key_for, caplog):
    headers = key_for("admin")
    schema = schemathesis.openapi.from_asgi("/openapi.json", client.app, headers={"Host": "localhost"})
    answered, failures = set(), []

    def send(case, aimed):
        if aimed:
            aim(case, known)
        reply = case.call(headers=headers)
        case.validate_response(reply, checks=CHECKS)
        if reply.status_code < 400:
            answered.add(case.operation.label)
        if reply.status_code == 202 and case.path.startswith("/api/v1/lines"):
            client.post(f"/jobs/{reply.json()['id']}/stop", headers=headers)
            run(database, reply.json()["id"])

    operations = [result.ok() for result in schema.get_all_operations()]
    # What takes things away goes last, or it would turn the rest into refusals.
    for operation in sorted(operations, key=lambda each: (each.path.endswith(LAST), each.method in ("put", "patch"))):
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in MODES])
        fuzz = given(case=cases, aimed=st.sampled_from([True, True, False]))(send)
        try:
            settings(max_examples=WIDE or 3, phases=[Phase.generate])(fuzz)()
        except BaseExceptionGroup as failure:
            failures.append(f"{operation.label}: {failure.message} {getattr(failure, '__notes__', '')}")
    assert not failures, "\n".join(failures)
    assert "unexpected error" not in caplog.text
    assert len(answered) > len(operations) / 2
