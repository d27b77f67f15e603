"""The plant's state machine. For a long run: `PLANT_RUNS=300 pytest tests/plant/test_an_ordinary_week.py`."""

import os

from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.support.plant_machine import Plant
from tests.support.shop import on_both

RUNS = int(os.environ.get("PLANT_RUNS", "2"))


@on_both
def test_no_unit_is_lost_and_every_shift_can_be_planned(client, database, kernels):
    short = settings(
        max_examples=RUNS,
        stateful_step_count=15 if RUNS < 5 else 25,
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    run_state_machine_as_test(lambda: Plant(client, database), settings=short)
