"""A quick build does what numba's code does, to the last bit: a proof on a first run rests on that."""

import copy
import itertools
import pkgutil
import runpy
from collections import Counter
from importlib import import_module

import numba
import numpy as np
import pytest

import sequencing.search
import solvers.search
from service.solving.compiling import call_every_kernel
from solvers.kernels.clock import standing_still
from solvers.kernels.dispatch import Kernel
from solvers.kernels.quick.build import QuickBuild
from solvers.kernels.quick.values import Unsupported, type_of
from taktline import balance, sequence

COMPARED = {1, 2, 3, 5, 9, 17, 40, 100, 300}  # of a kernel's calls in one search
DEMAND = {"M1": 11, "M2": 13, "M3": 17, "M4": 9}


def same(one, other):
    if isinstance(one, tuple):
        return all(map(same, one, other))
    return one.tobytes() == other.tobytes() if isinstance(one, np.ndarray) else one == other


def every_kernel():
    packages = (solvers.search, sequencing.search)
    names = [each.name for p in packages for each in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
    return {each for name in names for each in vars(import_module(name)).values() if isinstance(each, Kernel)}


def test_every_kernel_leaves_the_same_bytes_in_real_searches(monkeypatch, examples):
    call, calls, builds, different = Kernel.__call__, Counter(), {}, []

    def twice(kernel, *arguments):
        calls[kernel] += 1
        if calls[kernel] in COMPARED:
            key = kernel, type_of(arguments)
            with standing_still():  # or an empty cache would leave a search no time for its later kernels
                builds[key] = builds.get(key) or QuickBuild(kernel.py_func, arguments)
                kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))
            ours = copy.deepcopy(arguments)
            theirs = copy.deepcopy(ours)  # the clock's thread may set the original's halt flag at any moment
            if not (same(builds[key](*ours), call(kernel, *theirs)) and same(ours, theirs)):
                different.append(kernel.__name__)
        return call(kernel, *arguments)

    monkeypatch.setattr(Kernel, "__call__", twice)
    quick = {"time_limit": 0.4, "threads": 1}
    today = balance(examples / "iron.csv", stations=6, method="rpw")
    for file, options in [
        ("webcam.csv", {"stations": 4, "alternatives": 3}),
        ("iron.csv", {"stations": 6, "shape": "u"}),
        ("iron.csv", {"start": today, "max_moves": 4}),
        ("iron.csv", {"stations": 6, "rules": {"apart": [["1", "2"]]}}),
        ("bus.csv", {"stations": 3, "shape": "two-sided"}),
        ("generator.csv", {"cycle_time": 30, "crew": 3}),
        ("tshirt.csv", {"operators": 14, "parallel": 3}),
    ]:
        calls.clear()
        balance(examples / file, **options, **quick)
    layout = balance(examples / "webcam.csv", stations=4, demand=DEMAND)
    for options in (
        {},
        {"method": "overload", "spacing": {"M1": "1/3"}, "batches": {"M2": {"least": 2}}},
        {"transport": "indexed", "variation": "9%"},
    ):
        calls.clear()
        sequence(layout, **options, **quick)
    calls.clear()
    call_every_kernel()
    assert different == []
    assert {kernel for kernel, _ in builds} == every_kernel()


def whole_numbers(a, b):
    return a // b, a % b, a * b * b * b, a >> (b & 63), abs(a), -a, min(a, b, 3), a and b, a or b, (a, 1) <= (b, 0)


def mixed_numbers(a, b):
    word = np.uint64(a) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(7)
    return word, word + b, word > np.uint64(b), a / (b or 3), (a / 7) ** 8, int(a / 3), (a < b) + (a > 0), 0 <= a < b


def a_variable_that_widens(a, b):
    total = a * 2**20 + 1
    exact = total - a * 2**20
    for step in range(b % 5, -1, -2):
        if step == 2:
            continue
        total += 0.5
    return exact, total


def literals_and_numbers_with_no_sign(flags, a, b):
    word, one, other = np.uint64(a), flags[a & 1], flags[b & 1]
    literals = word & (1 << 64) - 1, word > 1 << 63, word == 2**64 - 1
    return literals[0], literals[1], literals[2], word - (b > 0), one - other, one - b, word * one, max(word, one)


def slices_and_rows(table, a, b):
    total = table[-1, -2] + len(table[0, a:b]) + len(table[a:])
    for cell in table[1, a:b]:
        total += cell
    table[2, b:] = a
    return total


NUMBERS = (-(2**40) - 1, -7, -2, 0, 1, 3, 7, 2**40 + 3)


@pytest.mark.parametrize(
    ("function", "given"),
    [
        (whole_numbers, ()),
        (mixed_numbers, ()),
        (a_variable_that_widens, ()),
        (literals_and_numbers_with_no_sign, (np.array([0, 200], np.uint8),)),
        (slices_and_rows, (np.arange(-5, 10, dtype=np.int32).reshape(3, 5),)),
    ],
)
def test_the_corners_of_the_language_have_numbas_meaning(function, given):
    quick, compiled = QuickBuild(function, (*given, 1, 1)), numba.njit(error_model="numpy")(function)
    for pair in itertools.product(NUMBERS, repeat=2):
        ours, theirs = copy.deepcopy(given), copy.deepcopy(given)
        assert quick(*ours, *pair) == compiled(*theirs, *pair), pair
        assert same(ours, theirs), pair


@pytest.mark.parametrize(
    "line", ["return -word", "return abs(word)", "return np.floor(word)", "for _ in range(word): 0"]
)
def test_what_numba_does_in_its_own_way_with_a_word_is_refused(tmp_path, line):
    (file := tmp_path / "own.py").write_text(f"import numpy as np\ndef own(word):\n    {line}")
    with pytest.raises(Unsupported, match=r"no sign|of an integer"):
        QuickBuild(runpy.run_path(str(file))["own"], (np.uint64(5),))


def test_a_file_that_has_changed_since_it_was_imported_is_refused(tmp_path):
    (file := tmp_path / "own.py").write_text("def own(a): return a + 1")
    own = runpy.run_path(str(file))["own"]
    file.write_text("def own(a): return a + 2")
    with pytest.raises(Unsupported, match="as it was imported"):
        QuickBuild(own, (1,))


def test_an_array_with_gaps_is_refused():
    with pytest.raises(Unsupported, match="C order"):
        QuickBuild(slices_and_rows, (np.zeros((3, 10), np.int32)[:, ::2], 1, 1))
