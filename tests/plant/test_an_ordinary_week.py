"""The plant's state machine. For a long run: `PLANT_RUNS=300 pytest tests/plant/test_an_ordinary_week.py`."""

import os
from itertools import cycle, product

import pytest
from hypothesis import Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.plant.machine.choices import KINDS
from tests.plant.machine.steps import Plant

RUNS = int(os.environ.get("PLANT_RUNS", "0"))  # on each database, shared among the kinds of line
BACKENDS = "sqlite", "postgresql"
STARTS = list(product(KINDS, BACKENDS) if RUNS else zip(KINDS, cycle(BACKENDS)))


@pytest.mark.parametrize(("kind", "backend"), STARTS)
def test_no_unit_is_lost_and_every_shift_can_be_planned(client, database, kernels, kind, backend):
    short = settings(
        max_examples=max(1, RUNS // len(KINDS)),
        stateful_step_count=25 if RUNS else 6,
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    own_steps = seed(STARTS.index((kind, backend)))
    run_state_machine_as_test(own_steps(lambda: Plant(client, database, kind)), settings=short)
