"""Whatever troubles a file combines, it gives the product that was written, or a question. Never another product."""

import pytest

from solvers.errors import InputError
from solvers.model.validate import precedence
from tests.support.tables import read
from tests.support.troubled_tables import troubled_study
from tests.support.workbook_formats import TEXTS, WORKBOOKS


def is_read(seed, kind):
    """False for a question."""
    study = troubled_study(seed, merging=kind in WORKBOOKS)
    about = f"seed {seed}, {kind}: {', '.join(study.troubles)}"
    try:
        table = read((WORKBOOKS | TEXTS)[kind](study.sheets))
    except InputError:
        return False
    tasks = table.product.tasks
    in_the_finished_time_only = "the standard time beside" in study.troubles
    assert not study.has_error or in_the_finished_time_only, about
    assert [task.name or task.id for task in tasks] == study.names, about
    for task, times in zip(tasks, study.times, strict=True):
        assert [time / 1e6 for time in task.times] == pytest.approx(times, abs=1e-4), about
    assert (set(precedence(table.product)), table.cycle_time) == (study.pairs, study.cycle_time), about
    assert table.reading.total_agrees is not False, about
    return True


@pytest.mark.parametrize("kind", [*TEXTS, *WORKBOOKS])
def test_the_same_product_or_a_question(kind):
    first, count = 1000 * [*TEXTS, *WORKBOOKS].index(kind), 150 if kind in TEXTS else 8
    outcomes = [is_read(seed, kind) for seed in range(first, first + count)]
    assert sum(outcomes) >= (0.7 if kind in TEXTS else 0.5) * count  # always asking would be no answer
