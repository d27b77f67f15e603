"""`pinned/mes_client.py` is the example MES as it was first released. Plants have copied it, so it is never edited."""

import pytest

from tests.promises.pinned.mes_client import Mes
from tests.support.commands import taktline


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_released_mes_client_still_builds_its_shift(client, worker, kernels, capsys):
    taktline("plan", "examples/webcam.csv", "--stations", "4", "--demand", "M1=2,M2=3,M3=4,M4=1")
    mes = Mes("http://localhost", "webcam", "2026-03-02", "day")
    mes.http = client
    mes.build_shift()
    assert "20 completed, 1 scrapped" in capsys.readouterr().out
