"""Elements, rows and slices of arrays. A negative index counts from the end, and no index is checked."""

import ast

from solvers.kernels.quick.arithmetic import ZERO, binary, choose, compare, extreme
from solvers.kernels.quick.body import FunctionBody
from solvers.kernels.quick.values import (
    BOOL,
    BYTE,
    ELEMENTS,
    INT,
    WORD,
    ArrayType,
    Operand,
    TupleType,
    Unsupported,
    array_type,
    constant,
    known_integer,
    tuple_of,
)

WIDENINGS = {"i8": "zext", "i32": "sext"}


def shape(array: Operand) -> Operand:
    return tuple_of([Operand(INT, (extent,)) for extent in array.parts[1:]])


def length(value: Operand) -> Operand:
    if isinstance(value.type, TupleType):
        return constant(len(value.type.items))
    if not isinstance(value.type, ArrayType) or len(value.parts) == 1:
        raise Unsupported("the length of a number")
    return Operand(INT, value.parts[1:2])


def _from_the_start(body: FunctionBody, index: Operand, extent: Operand) -> Operand:
    if index.type not in (BOOL, BYTE, INT, WORD):
        raise Unsupported("an index that is no integer")
    known = known_integer(index)
    if index.type is not INT or (known is not None and known >= 0):
        return body.convert(index, INT)
    return choose(body, compare(body, ast.Lt, index, ZERO), binary(body, ast.Add, index, extent), index)


def _address(body: FunctionBody, array: Operand, row: Operand) -> str:
    assert isinstance(array.type, ArrayType)
    offset = row.only
    for extent in array.parts[2:]:
        offset = body.op(f"mul i64 {offset}, {extent}")
    return body.op(f"getelementptr {ELEMENTS[array.type.element][0]}, ptr {array.only}, i64 {offset}")


def indexed(body: FunctionBody, value: Operand, index: Operand) -> Operand:
    """An array's element is given as an array of no dimensions, which `loaded` reads and `store` writes."""
    if isinstance(value.type, TupleType) and (known := known_integer(index)) is not None:
        return body.item(value, known % len(value.type.items))
    index = _from_the_start(body, index, length(value))
    if isinstance(value.type, ArrayType):
        row = array_type(value.type.element, len(value.parts) - 2)
        return Operand(row, (_address(body, value, index), *value.parts[2:]))
    chosen, *others = body.items(value)
    for at, item in enumerate(others, 1):
        chosen = choose(body, compare(body, ast.Eq, index, constant(at)), item, chosen)
    return chosen


def sliced(body: FunctionBody, array: Operand, lower: Operand | None, upper: Operand | None) -> Operand:
    if not isinstance(array.type, ArrayType):
        raise Unsupported("a slice of a tuple")
    extent = length(array)

    def within(end: Operand, least: Operand) -> Operand:
        return extreme(ast.Lt, body, extreme(ast.Gt, body, _from_the_start(body, end, extent), least), extent)

    start = within(lower, ZERO) if lower else ZERO
    rows = binary(body, ast.Sub, within(upper, start) if upper else extent, start)
    return Operand(array.type, (_address(body, array, start), rows.only, *array.parts[2:]))


def is_element(value: Operand) -> bool:
    return isinstance(value.type, ArrayType) and len(value.parts) == 1


def loaded(body: FunctionBody, value: Operand) -> Operand:
    if not (isinstance(value.type, ArrayType) and is_element(value)):
        return value
    stored, kind = ELEMENTS[value.type.element]
    number = body.op(f"load {stored}, ptr {value.only}")
    if stored in WIDENINGS:
        return body.convert(Operand(INT, (body.op(f"{WIDENINGS[stored]} {stored} {number} to i64"),)), kind)
    return Operand(kind, (number,))


def store(body: FunctionBody, element: Operand, value: Operand) -> None:
    assert isinstance(element.type, ArrayType)
    stored, kind = ELEMENTS[element.type.element]
    value = body.convert(value, kind)
    number = body.op(f"trunc i64 {body.convert(value, INT).only} to {stored}") if stored in WIDENINGS else value.only
    body.lines.append(f"store {stored} {number}, ptr {element.only}")
