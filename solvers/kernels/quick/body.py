"""The LLVM text of one function: its instructions, its blocks and its variables.

A variable may change its type. Where paths meet it gets the join of its types on them, as in numba. A later path can
widen what an earlier one has already stored, so a function is written again until that no longer happens.
"""

from collections.abc import Iterator
from itertools import count

from solvers.kernels.quick.values import (
    BOOL,
    CLASH,
    FLOAT,
    INT,
    NUMBERS,
    Operand,
    TupleType,
    Unsupported,
    ValueType,
    cells_of,
    joined,
    tuple_of,
)

Variables = dict[str, ValueType]


class FunctionBody:
    def __init__(self, at_labels: dict[str, Variables]) -> None:
        """`at_labels` has the variables' types at each label, as far as earlier passes have found them."""
        self.at_labels, self.is_settled = at_labels, True
        self.lines: list[str] = []
        self.variables: Variables = {}
        self.is_reachable = True
        self._slots: dict[tuple[str, ValueType], int] = {}
        self._placed: set[str] = set()
        self._registers, self._labels = count(), count()

    @property
    def text(self) -> str:
        slots = (f"%s{n}.{at} = alloca {p}" for (_, kind), n in self._slots.items() for at, p in enumerate(kind.parts))
        return "\n".join([*slots, *self.lines])

    def op(self, instruction: str) -> str:
        register = f"%r{next(self._registers)}"
        self.lines.append(f"{register} = {instruction}")
        return register

    def new_label(self) -> str:
        return f"L{next(self._labels)}"

    def place(self, label: str) -> None:
        """Go on at the label, which the block in hand falls into."""
        self.jump(label)
        self._placed.add(label)
        if label in self.at_labels:
            self.lines.append(f"{label}:")
            self.variables, self.is_reachable = dict(self.at_labels[label]), True

    def jump(self, label: str) -> None:
        if self.is_reachable:
            self._leave_for(label)
            self.lines.append(f"br label %{label}")
            self.is_reachable = False

    def branch(self, condition: str, yes: str, no: str) -> None:
        if condition == "1":
            self.jump(yes)
            return
        self._leave_for(yes)
        self._leave_for(no)
        self.lines.append(f"br i1 {condition}, label %{yes}, label %{no}")
        self.is_reachable = False

    def _leave_for(self, label: str) -> None:
        there = self.at_labels.setdefault(label, {})
        for name, kind in self.variables.items():
            if (known := there.get(name)) is not kind:
                wide = there[name] = joined(known or kind, kind)
                if wide is not known and (known or label in self._placed):
                    self.is_settled = False
                if wide not in (kind, CLASH):
                    self._store(name, self.convert(self.read(name), wide))

    def write(self, name: str, value: Operand) -> None:
        self.variables[name] = value.type
        self._store(name, value)

    def _store(self, name: str, value: Operand) -> None:
        for part, operand, slot in zip(value.type.parts, value.parts, self._slots_of(name, value.type), strict=True):
            self.lines.append(f"store {part} {operand}, ptr {slot}")

    def read(self, name: str) -> Operand:
        kind = self.variables.get(name, CLASH)
        if kind is CLASH:
            raise Unsupported(f"the variable {name} has no one type here")
        slots = zip(kind.parts, self._slots_of(name, kind), strict=True)
        return Operand(kind, tuple(self.op(f"load {part}, ptr {slot}") for part, slot in slots))

    def _slots_of(self, name: str, kind: ValueType) -> Iterator[str]:
        number = self._slots.setdefault((name, kind), len(self._slots))
        return (f"%s{number}.{at}" for at in range(len(kind.parts)))

    def convert(self, value: Operand, to: ValueType) -> Operand:
        kind = value.type
        if kind is to:
            return value
        if isinstance(to, TupleType) and not to.in_memory:
            return tuple_of([*map(self.convert, self.items(value), to.items)], to.names)
        if kind not in NUMBERS or to not in NUMBERS:
            raise Unsupported("a conversion of something that is no number")
        typed = f"{kind.parts[0]} {value.only}"
        if to is BOOL:
            return Operand(to, (self.op(f"fcmp une {typed}, 0.0" if kind is FLOAT else f"icmp ne {typed}, 0"),))
        if to is FLOAT:
            return Operand(to, (self.op(f"{'sitofp' if kind is INT else 'uitofp'} {typed} to double"),))
        if kind in (BOOL, FLOAT):
            how = "zext" if kind is BOOL else "fptosi" if to is INT else "fptoui"
            return Operand(to, (self.op(f"{how} {typed} to i64"),))
        return Operand(to, value.parts)

    def items(self, value: Operand) -> list[Operand]:
        if not isinstance(value.type, TupleType):
            raise Unsupported("unpacking something that is no tuple")
        return [self.item(value, index) for index in range(len(value.type.items))]

    def item(self, value: Operand, index: int) -> Operand:
        whole = value.type
        assert isinstance(whole, TupleType)
        kind, before = whole.items[index], whole.items[:index]
        if not whole.in_memory:
            return Operand(kind, value.parts[sum(len(each.parts) for each in before) :][: len(kind.parts)])
        first = sum(map(cells_of, before))
        cells = [self.op(f"getelementptr i64, ptr {value.only}, i64 {first + at}") for at in range(len(kind.parts))]
        if isinstance(kind, TupleType):
            return Operand(kind, (*cells,))
        held = INT if kind is BOOL else kind
        loads = (f"load {part}, ptr {cell}, !invariant.load !0" for part, cell in zip(held.parts, cells, strict=True))
        return self.convert(Operand(held, (*map(self.op, loads),)), kind)
