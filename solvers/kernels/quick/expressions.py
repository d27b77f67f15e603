"""Python's expressions as instructions."""

import ast
import builtins
from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba.core.dispatcher import Dispatcher

from solvers.kernels.quick import arrays
from solvers.kernels.quick.arithmetic import BUILT_IN, ONE, binary, compare, negative
from solvers.kernels.quick.body import FunctionBody
from solvers.kernels.quick.values import BOOL, ArrayType, Operand, TupleType, Unsupported, constant, tuple_of

Caller = Callable[[FunctionBody, FunctionType, list[Operand]], Operand]
# Python works out an expression of these before numba sees it, so `(1 << 64) - 1` does not wrap around.
LITERAL = (ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop)


class Expressions:
    def __init__(self, body: FunctionBody, function: FunctionType, call: Caller) -> None:
        self.body, self.call = body, call
        self.locals, self.globals = function.__code__.co_varnames, function.__globals__

    def value(self, node: ast.expr) -> Operand:
        body = self.body
        match node:
            case ast.Constant(value):
                return constant(value)
            case ast.Name(name) if name in self.locals:
                return body.read(name)
            case ast.Name() | ast.Attribute() if self._is_global(node):
                return constant(self.global_object(node))
            case ast.Attribute(owner, name):
                return self._attribute(self.value(owner), name)
            case ast.Tuple(items):
                return tuple_of([*map(self.value, items)])
            case ast.Subscript():
                return arrays.loaded(body, self.subscript(node))
            case ast.BinOp() | ast.UnaryOp() if all(isinstance(each, LITERAL) for each in ast.walk(node)):
                return constant(eval(compile(ast.Expression(node), "<literal>", "eval")))
            case ast.BinOp(left, operator, right):
                return binary(body, type(operator), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return negative(body, self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return binary(body, ast.BitXor, body.convert(self.value(operand), BOOL), body.convert(ONE, BOOL))
            case ast.Compare(left, [operator], [right]):
                return compare(body, type(operator), self.value(left), self.value(right))
            case ast.Compare() | ast.BoolOp() | ast.IfExp():
                return self._by_branches(node)
            case ast.Call(callee, arguments, []) if self._is_global(callee):
                return self._call(self.global_object(callee), [*map(self.value, arguments)])
        raise Unsupported(ast.unparse(node))

    def test(self, node: ast.expr, yes: str, no: str) -> None:
        """Go on at one of the labels."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                self.test(operand, no, yes)
            case ast.BoolOp(operator, [*earlier, last]):
                for each in earlier:
                    onward = self.body.new_label()
                    self.test(each, *((onward, no) if isinstance(operator, ast.And) else (yes, onward)))
                    self.body.place(onward)
                self.test(last, yes, no)
            case _:
                self.body.branch(self.body.convert(self.value(node), BOOL).only, yes, no)

    def _by_branches(self, node: ast.Compare | ast.BoolOp | ast.IfExp) -> Operand:
        """The answer is a variable that bears the name of the label at which the paths meet."""
        body = self.body
        end = body.new_label()

        def go_on_if(is_true: bool, value: Operand) -> None:
            body.write(end, value)
            onward = body.new_label()
            body.branch(body.convert(value, BOOL).only, *((onward, end) if is_true else (end, onward)))
            body.place(onward)

        if isinstance(node, ast.IfExp):
            yes, no = body.new_label(), body.new_label()
            self.test(node.test, yes, no)
            for label, side in ((yes, node.body), (no, node.orelse)):
                body.place(label)
                body.write(end, self.value(side))
                body.jump(end)
        elif isinstance(node, ast.BoolOp):
            for each in node.values[:-1]:
                go_on_if(isinstance(node.op, ast.And), self.value(each))
            body.write(end, self.value(node.values[-1]))
        else:
            left = self.value(node.left)
            for operator, right in zip(node.ops, map(self.value, node.comparators), strict=True):
                go_on_if(True, compare(body, type(operator), left, right))
                left = right
        body.place(end)
        answer = body.read(end)
        del body.variables[end]
        return answer

    def subscript(self, node: ast.Subscript) -> Operand:
        value = self.value(node.value)
        *outer, last = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        for index in outer:
            value = arrays.indexed(self.body, value, self.value(index))
        if isinstance(last, ast.Slice) and last.step is None:
            lower, upper = (self.value(end) if end else None for end in (last.lower, last.upper))
            return arrays.sliced(self.body, value, lower, upper)
        return arrays.indexed(self.body, value, self.value(last))

    def _attribute(self, owner: Operand, name: str) -> Operand:
        if isinstance(owner.type, TupleType) and name in owner.type.names:
            return self.body.item(owner, owner.type.names.index(name))
        if isinstance(owner.type, ArrayType) and name == "shape":
            return arrays.shape(owner)
        raise Unsupported(f"the attribute {name}")

    def _call(self, callee: Any, arguments: list[Operand]) -> Operand:
        if isinstance(callee, Dispatcher):
            return self.call(self.body, callee.py_func, arguments)
        if callee is len:
            return arrays.length(*arguments)
        if callee in BUILT_IN:
            return BUILT_IN[callee](self.body, *arguments)
        if len(getattr(callee, "_fields", ())) == len(arguments) > 0:
            return tuple_of(arguments, callee._fields)
        raise Unsupported(f"a call of {callee}")

    def _is_global(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Attribute):
            return self._is_global(node.value)
        return isinstance(node, ast.Name) and node.id not in self.locals

    def global_object(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Attribute):
            return getattr(self.global_object(node.value), node.attr)
        assert isinstance(node, ast.Name)
        return self.globals[node.id] if node.id in self.globals else getattr(builtins, node.id)
