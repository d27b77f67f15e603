"""A first run, a failing compiler, a damaged cache, and a user's files that bear our packages' names."""

import json
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from solvers.kernels import dispatch
from solvers.kernels.waiting import listening
from taktline import balance
from tests.support.processes import ROOT

SOURCE = """
import os, sys
if sys.flags.safe_path:  # in a compiler
    print("a line that is no answer", flush=True)
    if not os.path.exists("failed"):
        os.mkdir("failed")
        raise MemoryError("no room")

from solvers.kernels.dispatch import Kernel

@Kernel
def total(values):
    return values[0] + values[1]

@Kernel
def beyond_the_quick_build(values):
    return values.sum()
"""
BUSY = """
import numpy, mine.own as own, time
from solvers.kernels import dispatch
dispatch.COMPILE_AFTER = dispatch.RETRY_AFTER = -1
answers = {own.total(numpy.array([3, 4]))}
print(len(own.total.signatures))
give_up = time.monotonic() + 150
while not own.total.signatures and time.monotonic() < give_up:
    answers.add(own.total(numpy.array([3, 4])))
    time.sleep(0.05)
print(len(own.total.signatures), answers)
"""
SOLVE = """
import json, sys, taktline
from solvers.kernels import dispatch
dispatch.COMPILE_AFTER = 1e9  # however slow the machine
print(json.dumps([taktline.balance(file, **options).to_dict() for file, options in json.loads(sys.argv[1])]))
"""


def python(folder, *arguments, **variables):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | {name: str(value) for name, value in variables.items()}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def test_a_first_run_proves_what_the_compiled_search_does_and_compiles_nothing(tmp_path, examples):
    cases = [
        (str(examples / "webcam.csv"), {"stations": 4, "demand": {"M1": 2, "M2": 3, "M3": 4, "M4": 1}}),
        (str(examples / "turbocharger.csv"), {"cycle_time": 180}),
        (str(examples / "tshirt.csv"), {"cycle_time": 0.4, "parallel": 3}),
        (str(examples / "pump-cell.csv"), {"cycle_time": 66, "shape": "u", "smooth": "none"}),
    ]
    first = python(tmp_path, "-c", SOLVE, json.dumps(cases), NUMBA_CACHE_DIR=tmp_path / "cache")
    found = [(each["status"], each["best"]) for each in json.loads(first.stdout)]
    assert found == [("optimal", balance(file, **options).best) for file, options in cases]
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.fixture
def own(tmp_path, monkeypatch):
    """A module of kernels that nothing has compiled."""
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/own.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(dispatch, "_uncompiled", {})
    yield import_module("mine.own")
    del sys.modules["mine.own"], sys.modules["mine"]


def test_a_busy_kernel_is_compiled_meanwhile_and_takes_over_though_its_first_compiler_fails(tmp_path, own):
    run = python(tmp_path, "-c", BUSY, NUMBA_CACHE_DIR=tmp_path / "cache")
    assert run.stdout.split() == ["0", "1", "{7}"]
    assert run.stderr.endswith("so it runs more slowly: the compiler failed (MemoryError: no room).\n")


def test_code_that_cannot_be_stored_is_warned_of_once(own, caplog):
    own.total.disk = None
    dispatch._warn_once.cache_clear()
    assert own.total(np.array([3, 4])) == 7
    assert not dispatch.compile_called() and not dispatch.compile_called()
    assert ["set NUMBA_CACHE_DIR" in message for message in caplog.messages] == [True]


def test_a_kernel_with_no_quick_build_says_that_it_waits_for_numba(own):
    heard = []
    with listening(lambda: heard.append("waiting")):
        heard.append(own.total(np.array([1, 2])))
        heard.append(own.beyond_the_quick_build(np.array([3, 4])))
    assert heard == [3, "waiting", 7]


def test_an_emptied_or_damaged_cache_is_compiled_again(own):
    def was_loaded():
        """As in a new run, which then stores what it lacked."""
        kernel, values = dispatch.Kernel(own.total.py_func), np.array([3, 4])
        assert kernel(values) == 7
        loaded = bool(kernel.signatures)
        kernel.compile((kernel.typeof_pyval(values),))
        return loaded

    assert not was_loaded()
    (code,), (index,) = (Path(own.total.disk.cache_path).glob(files) for files in ("*.nbc", "*.nbi"))
    whole = code.read_bytes()
    for file, left in ((code, b""), (code, whole[:2000] + bytes(200) + whole[2200:]), (index, b"")):
        file.write_bytes(left)
        assert (was_loaded(), was_loaded()) == (False, True)


def test_a_users_own_service_py_stops_no_command_and_is_named_on_import(tmp_path):
    (tmp_path / "service.py").write_text("raise SystemExit('the wrong one')")
    assert python(tmp_path, "-m", "taktline", "--version").returncode == 0
    refused = python(tmp_path, "-c", "from taktline import balance").stderr
    assert f"{tmp_path / 'service.py'} hides Taktline's own package `service`: rename it" in refused
