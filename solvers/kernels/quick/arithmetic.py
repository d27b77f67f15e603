"""Operators and built-in functions on numbers. Integers wrap around, and a division by zero raises nothing."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solvers.kernels.quick.body import FunctionBody
from solvers.kernels.quick.values import (
    BOOL,
    FLOAT,
    INT,
    NUMBERS,
    UNSIGNED,
    WORD,
    Operand,
    TupleType,
    Unsupported,
    ValueType,
    constant,
    joined,
    known_integer,
    tuple_of,
)

PLAIN = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
BITWISE = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
COMPARISONS = {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}
DECLARATIONS = """
declare double @llvm.exp.f64(double)
declare double @llvm.log.f64(double)
declare double @llvm.sqrt.f64(double)
declare double @llvm.floor.f64(double)
declare double @llvm.fabs.f64(double)
declare double @llvm.pow.f64(double, double)
declare i64 @llvm.cttz.i64(i64, i1)
"""
ZERO, ONE = constant(0), constant(1)


def _apply(body: FunctionBody, instruction: str, kind: ValueType, left: Operand, right: Operand) -> Operand:
    operands = f"{body.convert(left, kind).only}, {body.convert(right, kind).only}"
    return Operand(kind, (body.op(f"{instruction} {kind.parts[0]} {operands}"),))


def binary(body: FunctionBody, operator: type[ast.operator], left: Operand, right: Operand) -> Operand:
    kinds = {left.type, right.type}
    if not kinds <= {*NUMBERS}:
        raise Unsupported("arithmetic on arrays or tuples")
    kind = FLOAT if FLOAT in kinds else WORD if kinds <= UNSIGNED else INT
    if operator in PLAIN:
        return _apply(body, "f" * (kind is FLOAT) + PLAIN[operator], kind, left, right)
    if operator is ast.Div:
        return _apply(body, "fdiv", FLOAT, left, right)
    if operator is ast.Pow:
        return _power(body, body.convert(left, kind), right)
    if kind is not FLOAT and operator in BITWISE:
        return _apply(body, BITWISE[operator], BOOL if kinds == {BOOL} else kind, left, right)
    if kind is not FLOAT and operator in (ast.LShift, ast.RShift):
        shift = "shl" if operator is ast.LShift else "lshr" if left.type in UNSIGNED else "ashr"
        return _apply(body, shift, WORD if left.type in UNSIGNED else INT, left, right)
    if operator in (ast.FloorDiv, ast.Mod):
        return body.item(_divmod(body, left, right), operator is ast.Mod)
    raise Unsupported(f"the operator {operator.__name__} on these numbers")


def _divmod(body: FunctionBody, left: Operand, right: Operand) -> Operand:
    """Rounded down, as in Python. The processor rounds towards zero, and traps on a zero."""
    if not {left.type, right.type} <= {BOOL, INT}:
        raise Unsupported("rounded division of floats, or of numbers with no sign")
    by_zero = compare(body, ast.Eq, right, ZERO)
    divisor = choose(body, by_zero, ONE, right)
    quotient, rest = (_apply(body, how, INT, left, divisor) for how in ("sdiv", "srem"))
    signs_differ = compare(body, ast.Lt, binary(body, ast.BitXor, rest, divisor), ZERO)
    over = binary(body, ast.BitAnd, signs_differ, body.convert(rest, BOOL))
    rest = binary(body, ast.Add, rest, choose(body, over, divisor, ZERO))
    return tuple_of([choose(body, by_zero, ZERO, binary(body, ast.Sub, quotient, over)), rest])


def _power(body: FunctionBody, base: Operand, exponent: Operand) -> Operand:
    """A whole power is multiplied out by squares, which decides its last bit."""
    times = known_integer(exponent)
    if exponent.type is FLOAT:
        return _of_floats("pow", body, base, exponent)
    if times is None or times < 0:
        raise Unsupported("a whole power that is negative or not constant")
    product = body.convert(ONE, base.type)
    while times:
        product = binary(body, ast.Mult, product, base) if times & 1 else product
        base, times = binary(body, ast.Mult, base, base), times >> 1
    return product


def negative(body: FunctionBody, value: Operand) -> Operand:
    if value.type is FLOAT:
        return Operand(FLOAT, (body.op(f"fneg double {value.only}"),))
    if value.type in UNSIGNED:
        raise Unsupported("the negative of a number with no sign")
    known = known_integer(value)
    return binary(body, ast.Sub, ZERO, value) if known is None else constant(-known)


def compare(body: FunctionBody, operator: type[ast.cmpop], left: Operand, right: Operand) -> Operand:
    kind, test = joined(left.type, right.type), COMPARISONS.get(operator)
    if isinstance(kind, TupleType) and kind.items:  # the first items that differ decide
        pairs = list(zip(body.items(left), body.items(right), strict=True))
        answer = compare(body, operator, *pairs.pop())
        for pair in reversed(pairs):
            answer = choose(body, compare(body, ast.Eq, *pair), answer, compare(body, operator, *pair))
        return answer
    if kind not in NUMBERS or test is None:
        raise Unsupported(f"the comparison {operator.__name__} of these values")
    if kind is FLOAT:
        instruction = "fcmp une" if test == "ne" else f"fcmp o{test}"
    else:
        instruction = f"icmp {'' if test in ('eq', 'ne') else 's' if kind is INT else 'u'}{test}"
    return Operand(BOOL, _apply(body, instruction, kind, left, right).parts)


def choose(body: FunctionBody, condition: Operand, yes: Operand, no: Operand) -> Operand:
    kind = joined(yes.type, no.type)
    both = zip(kind.parts, body.convert(yes, kind).parts, body.convert(no, kind).parts, strict=True)
    return Operand(kind, tuple(body.op(f"select i1 {condition.only}, {p} {a}, {p} {b}") for p, a, b in both))


def extreme(beats: type[ast.cmpop], body: FunctionBody, first: Operand, second: Operand, *more: Operand) -> Operand:
    return reduce(lambda best, new: choose(body, compare(body, beats, new, best), new, best), (second, *more), first)


def _of_floats(name: str, body: FunctionBody, *values: Operand) -> Operand:
    arguments = ", ".join(f"double {body.convert(value, FLOAT).only}" for value in values)
    return Operand(FLOAT, (body.op(f"call double @llvm.{name}.f64({arguments})"),))


def _abs(body: FunctionBody, value: Operand) -> Operand:
    if value.type is FLOAT:
        return _of_floats("fabs", body, value)
    return extreme(ast.Gt, body, value, negative(body, value))


def _as(kind: ValueType, body: FunctionBody, value: Operand) -> Operand:
    return body.convert(value, kind)


def _of_a_float(name: str, body: FunctionBody, value: Operand) -> Operand:
    """What numpy's functions make of an integer depends on its width."""
    if value.type is not FLOAT:
        raise Unsupported(f"numpy's {name} of an integer")
    return _of_floats(name, body, value)


def _trailing_zeros(body: FunctionBody, word: Operand) -> Operand:
    if word.type is not WORD:
        raise Unsupported("the trailing zeros of something that is no word")
    return Operand(WORD, (body.op(f"call i64 @llvm.cttz.i64(i64 {word.only}, i1 0)"),))


BUILT_IN: dict[Any, Callable[..., Operand]] = {
    **{name: partial(_as, BOOL) for name in (bool, np.bool_)},
    **{name: partial(_as, FLOAT) for name in (float, np.float64)},
    **{name: partial(_of_floats, name.__name__) for name in (math.exp, math.log, math.sqrt)},
    **{name: partial(_of_a_float, name.__name__) for name in (np.log, np.floor)},
    int: lambda body, value: value if value.type in UNSIGNED else body.convert(value, INT),
    np.int64: partial(_as, INT),
    np.uint64: partial(_as, WORD),
    min: partial(extreme, ast.Lt),
    max: partial(extreme, ast.Gt),
    abs: _abs,
    divmod: _divmod,
    trailing_zeros: _trailing_zeros,
}
