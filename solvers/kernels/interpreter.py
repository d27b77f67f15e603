"""Running a kernel's own source as plain Python, to the same result as its compiled code.

numpy's scalars would be slow, and differ from numba's: their booleans do not add up, and their narrow integers stay
narrow. So arrays are read through memoryviews, which give Python's numbers, and the few operations in which those
differ from the machine's are replaced. Only unsigned words stay numpy's, since they must wrap around.
"""

import ast
import inspect
import math
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.cpython.unsafe.numbers import trailing_zeros

WORD, SIGN = 2**64, 2**63


def interpret(function: FunctionType, arguments: tuple[Any, ...]) -> Any:
    """The arrays among the arguments are changed in place, and changes by other threads are seen."""
    with np.errstate(all="ignore"):
        answer = _plain(function)(*map(_viewed, arguments))
    return answer.item() if isinstance(answer, np.generic) else answer


class _Rows(dict[int, Any]):
    """An array of several dimensions. Each row is viewed when it is first used."""

    __slots__ = ("array", "shape", "size")

    def __init__(self, array: Any) -> None:
        self.array, self.shape, self.size = array, array.shape, array.size

    def __missing__(self, index: int) -> Any:
        row = self[index] = _viewed(self.array[index])
        return row

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))


def _viewed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _Rows(value) if value.ndim > 1 else value if value.dtype == np.uint64 else value.data
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_viewed, value))
    return value.item() if isinstance(value, np.generic) and not isinstance(value, np.uint64) else value


def _cut(array: Any, index: Any) -> Any:
    """An index with a slice in any but a row's own dimension."""
    return _viewed(array.array[index]) if isinstance(array, _Rows) else array[index]


def _total(quick: Callable[..., Any], as_numpy: Callable[..., Any]) -> Callable[..., Any]:
    """Where Python raises, as on a division by zero, compiled code gives what numpy does."""

    def operation(*values: Any) -> Any:
        try:
            return quick(*values)
        except (ArithmeticError, ValueError):
            return as_numpy(*values).item()

    return operation


_HELPERS = {
    "_cut": _cut,
    "_index": np.s_,
    "_Div": _total(lambda a, b: a / b, np.divide),
    "_FloorDiv": _total(lambda a, b: a // b, np.floor_divide),
    "_Mod": _total(lambda a, b: a % b, np.mod),
}
_STAND_INS: list[tuple[Any, Any]] = [
    (np.int64, lambda value: (int(value) + SIGN) % WORD - SIGN),
    (np.uint64, lambda value: np.uint64(int(value) % WORD)),
    (np.int32, int),
    (np.float64, float),
    (np.bool_, bool),
    (np.floor, lambda value: float(np.floor(value))),
    (np.log, _total(math.log, np.log)),
    (math.log, _total(math.log, np.log)),
    (math.exp, _total(math.exp, np.exp)),
    (math.sqrt, _total(math.sqrt, np.sqrt)),
    (trailing_zeros, lambda word: (int(word) & -int(word)).bit_length() - 1),
]


class _Rewriter(ast.NodeTransformer):
    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.decorator_list, node.returns = [], None
        for argument in node.args.args:
            argument.annotation = None
        return self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        """`a[i, j]` becomes `a[i][j]`."""
        self.generic_visit(node)
        *outer, last = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        if isinstance(node.ctx, ast.Load) and any(isinstance(index, ast.Slice) for index in outer or [last]):
            return _call("_cut", node.value, ast.Subscript(ast.Name("_index", ast.Load()), node.slice, ast.Load()))
        array = node.value
        for index in outer:
            array = ast.Subscript(array, index, ast.Load())
        return ast.Subscript(array, last, node.ctx)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        helper = f"_{type(node.op).__name__}"
        is_safe = helper not in _HELPERS or isinstance(node.right, ast.Constant)
        return node if is_safe else _call(helper, node.left, node.right)


def _call(helper: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(helper, ast.Load()), list(arguments), [])


@cache
def _plain(function: FunctionType) -> Callable[..., Any]:
    """The function, rewritten, among stand-ins for all that it calls."""
    lines, first = inspect.getsourcelines(function)
    tree = _Rewriter().visit(ast.parse("\n" * (first - 1) + "".join(lines)))
    names = function.__code__.co_names
    scope = {name: _stand_in(function.__globals__[name], names) for name in names if name in function.__globals__}
    scope |= _HELPERS
    exec(compile(ast.fix_missing_locations(tree), function.__code__.co_filename, "exec"), scope)
    return scope[function.__name__]  # type: ignore[no-any-return]


def _stand_in(value: Any, names: tuple[str, ...]) -> Any:
    if isinstance(value, Dispatcher):
        return _plain(value.py_func)
    if isinstance(value, ModuleType):
        return SimpleNamespace(**{name: _stand_in(vars(value)[name], ()) for name in names if name in vars(value)})
    return next((ours for theirs, ours in _STAND_INS if value is theirs), None) or _viewed(value)
