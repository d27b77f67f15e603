"""Schemathesis against the OpenAPI document, on a database with something in it. FUZZ_EXAMPLES=100 is a wide run."""

import os
import threading

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from service.jobs.attempt import Attempt
from tests.support.plant import DAY, DEMAND, plan_request, set_up_lines

WIDE = int(os.environ.get("FUZZ_EXAMPLES", "0"))
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def known(client, database):
    """Values that exist, without which nearly every request would end at a 404."""
    set_up_lines(client, "easy")
    client.put(f"/lines/easy/demand/{DAY}/day", json={"units": DEMAND}).raise_for_status()
    for _ in range(2):
        job = client.post("/lines/easy/plans", json=plan_request(release=True, alternatives=2)).json()["id"]
        Attempt(database, job, "test", threading.Event()).run()
    unit = client.get(f"/lines/easy/dispatch?date={DAY}&shift=day").json()["items"][0]["unit"]
    numbers = {"version": 2, "against": 1, "revision": 1, "rank": 1}
    return {"line": "easy", "code": "easy", "date": DAY, "shift": "day", "task": "1", "id": job, "unit": unit} | numbers


def test_no_request_gets_a_5xx_or_a_reply_that_breaks_the_schema(client, known, backend):
    schema = schemathesis.openapi.from_dict(client.app.openapi())
    operations = [result.ok() for result in schema.get_all_operations()]
    # Archiving goes last, or it would turn the rest into refusals.
    operations.sort(key=lambda operation: (operation.path.endswith("/archive"), operation.method != "get"))
    failures, answered = [], set()
    for operation in operations:
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode][: 2 if WIDE else 1])

        @settings(max_examples=WIDE or 2, phases=[Phase.generate])
        @given(case=cases, aimed=st.sampled_from([True, True, False]))
        def fuzz(case, aimed):
            for values in (case.path_parameters, case.query) if aimed else ():
                values.update({name: known[name] for name in values if name in known})
            reply = case.call(base_url="http://localhost", session=client)
            if reply.status_code < 400:
                answered.add(case.operation.label)
            case.validate_response(reply, checks=CHECKS)

        try:
            fuzz()
        except BaseExceptionGroup as failure:
            failures.append(f"{operation.label}: {failure.message}")
    assert not failures, "\n".join(failures)
    assert len(answered) > len(operations) / 2
