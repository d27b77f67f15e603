"""The types that kernels work with, and their values as LLVM operands. Equal types are the same object."""

import struct
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np


class Unsupported(Exception):
    """The quick build does not know this. Nothing has run yet."""


@dataclass(frozen=True, eq=False)
class ValueType:
    parts: tuple[str, ...]  # the LLVM type of each operand of a value


BOOL, INT, WORD, FLOAT = (ValueType((part,)) for part in ("i1", "i64", "i64", "double"))  # a word has no sign
BYTE = ValueType(("i64",))  # it has no sign either, but any wider number can hold it
NOTHING, CLASH = ValueType(()), ValueType(())  # None, and a variable whose types on two paths have no join
NUMBERS = (BOOL, BYTE, INT, WORD, FLOAT)
UNSIGNED = {BYTE, WORD}
# By numpy's kind and size: how an element is stored, and what it is once loaded.
ELEMENTS = {
    "b1": ("i8", BOOL),
    "u1": ("i8", BYTE),
    "i4": ("i32", INT),
    "i8": ("i64", INT),
    "u8": ("i64", WORD),
    "f8": ("double", FLOAT),
}


@dataclass(frozen=True, eq=False)
class ArrayType(ValueType):
    """Its parts are the address and then the shape. The elements lie in C order."""

    element: str


@dataclass(frozen=True, eq=False)
class TupleType(ValueType):
    """One that comes from Python stays `in_memory`, 8 bytes a part. Passing it part by part is what slows numba."""

    items: tuple[ValueType, ...]
    names: tuple[str, ...]
    in_memory: bool


class Operand(NamedTuple):
    type: ValueType
    parts: tuple[str, ...]

    @property
    def only(self) -> str:
        return self.parts[0]


@cache
def array_type(element: str, dimensions: int) -> ArrayType:
    return ArrayType(("ptr", *["i64"] * dimensions), element)


@cache
def tuple_type(items: tuple[ValueType, ...], names: tuple[str, ...], in_memory: bool) -> TupleType:
    parts = ("ptr",) if in_memory else tuple(part for item in items for part in item.parts)
    return TupleType(parts, items, names, in_memory)


def tuple_of(items: list[Operand], names: tuple[str, ...] = ()) -> Operand:
    kind = tuple_type(tuple(item.type for item in items), names, False)
    return Operand(kind, tuple(part for item in items for part in item.parts))


@cache
def cells_of(kind: ValueType) -> int:
    """What it takes up in memory."""
    return sum(map(cells_of, kind.items)) if isinstance(kind, TupleType) else len(kind.parts)


@cache
def joined(one: ValueType, other: ValueType) -> ValueType:
    """The type that holds both, as where two paths meet."""
    if one is other:
        return one
    if one in NUMBERS and other in NUMBERS:
        narrow, wide = sorted((one, other), key=NUMBERS.index)
        return wide if narrow in (BOOL, BYTE) else FLOAT
    if isinstance(one, TupleType) and isinstance(other, TupleType) and len(one.items) == len(other.items):
        items = tuple(map(joined, one.items, other.items))
        return CLASH if CLASH in items or one.names != other.names else tuple_type(items, one.names, False)
    return CLASH


def type_of(value: Any) -> ValueType:
    if isinstance(value, tuple):
        return tuple_type(tuple(map(type_of, value)), getattr(value, "_fields", ()), True)
    if isinstance(value, np.ndarray | np.generic):
        element = value.dtype.str[1:]
        if element not in ELEMENTS or not (value.flags.c_contiguous and value.dtype.isnative):
            raise Unsupported(f"an array of {value.dtype}, or one that is not in C order")
        return array_type(element, value.ndim) if isinstance(value, np.ndarray) else ELEMENTS[element][1]
    if isinstance(value, bool | float):
        return BOOL if isinstance(value, bool) else FLOAT
    if isinstance(value, int) and -(2**63) <= value < 2**64:
        return INT if value < 2**63 else WORD
    raise Unsupported(f"the value {value!r}")


def bits_of(number: float) -> int:
    return int(struct.unpack("Q", struct.pack("d", number))[0])


def constant(value: Any) -> Operand:
    """An array is referred to, so it must outlive the code. A module's own does."""
    if value is None:
        return Operand(NOTHING, ())
    if isinstance(value, tuple):
        return tuple_of([*map(constant, value)], getattr(value, "_fields", ()))
    kind = type_of(value)
    if isinstance(value, np.ndarray):
        return Operand(kind, (f"inttoptr (i64 {value.ctypes.data} to ptr)", *map(str, value.shape)))
    return Operand(kind, (f"0x{bits_of(value):016X}" if kind is FLOAT else str(int(value)),))


def known_integer(value: Operand) -> int | None:
    return int(value.only) if value.type in (BOOL, INT) and not value.only.startswith("%") else None
