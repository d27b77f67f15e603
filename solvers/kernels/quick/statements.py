"""Python's statements as instructions."""

import ast
from collections.abc import Callable

from solvers.kernels.quick import arrays
from solvers.kernels.quick.arithmetic import ONE, ZERO, binary, choose, compare
from solvers.kernels.quick.expressions import Expressions
from solvers.kernels.quick.values import BOOL, INT, Operand, Unsupported, constant

RETURN = "return"  # the label at which a function ends, and the variable that holds its answer


class Statements(Expressions):
    loop = ("", "")  # the labels for `continue` and `break`

    def whole_function(self, statements: list[ast.stmt]) -> Operand:
        self.block([*statements, ast.Return(None)])
        self.body.place(RETURN)
        return self.body.read(RETURN)

    def block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            if self.body.is_reachable:
                self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        body = self.body
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(value):
                self.value(value)
            case ast.Assign(targets, value):
                assigned = self.value(value)
                for target in targets:
                    self._assign(target, assigned)
            case ast.AugAssign(ast.Name(name) as target, operator, value):
                body.write(name, binary(body, type(operator), self.value(target), self.value(value)))
            case ast.AugAssign(ast.Subscript() as target, operator, value):
                element = self.subscript(target)
                arrays.store(
                    body, element, binary(body, type(operator), arrays.loaded(body, element), self.value(value))
                )
            case ast.If(test, then, otherwise):
                yes, no, end = body.new_label(), body.new_label(), body.new_label()
                self.test(test, yes, no)
                for label, statements in ((yes, then), (no, otherwise)):
                    body.place(label)
                    self.block(statements)
                    body.jump(end)
                body.place(end)
            case ast.While(test, statements, []):
                self._repeat(lambda inside, end: self.test(test, inside, end), lambda: self.block(statements))
            case ast.For(orelse=[]):
                self._for(node)
            case ast.Continue() | ast.Break():
                body.jump(self.loop[isinstance(node, ast.Break)])
            case ast.Return(answer):
                body.write(RETURN, self.value(answer) if answer else constant(None))
                body.jump(RETURN)
            case _:
                raise Unsupported(ast.unparse(node))

    def _assign(self, target: ast.expr, value: Operand) -> None:
        match target:
            case ast.Name(name):
                self.body.write(name, value)
            case ast.Tuple(targets):
                for each, item in zip(targets, self.body.items(value), strict=True):
                    self._assign(each, item)
            case ast.Subscript():
                self._fill(self.subscript(target), value)
            case _:
                raise Unsupported(ast.unparse(target))

    def _fill(self, array: Operand, value: Operand) -> None:
        if arrays.is_element(array):
            arrays.store(self.body, array, value)
        else:
            self._count(
                ZERO, arrays.length(array), ONE, lambda at: self._fill(arrays.indexed(self.body, array, at), value)
            )

    def _for(self, node: ast.For) -> None:
        body = self.body

        def turn(item: Operand) -> None:
            self._assign(node.target, item)
            self.block(node.body)

        match node.iter:
            case ast.Call(ast.Name("range"), arguments, []):
                given = [*map(self.value, arguments)]
                if not {each.type for each in given} <= {BOOL, INT}:
                    raise Unsupported("a range of floats, or of numbers with no sign")
                ends = [body.convert(each, INT) for each in given]
                start, stop, step = [ZERO, *ends, ONE] if len(ends) == 1 else [*ends, ONE][:3]
                self._count(start, stop, step, turn)
            case _:
                items = self.value(node.iter)
                self._count(
                    ZERO,
                    arrays.length(items),
                    ONE,
                    lambda at: turn(arrays.loaded(body, arrays.indexed(body, items, at))),
                )

    def _count(self, start: Operand, stop: Operand, step: Operand, turn: Callable[[Operand], None]) -> None:
        body = self.body
        counter = body.new_label()
        body.write(counter, start)

        def test(inside: str, end: str) -> None:
            at, rises = body.read(counter), compare(body, ast.Gt, step, ZERO)
            goes_on = choose(body, rises, compare(body, ast.Lt, at, stop), compare(body, ast.Gt, at, stop))
            body.branch(goes_on.only, inside, end)

        def counted_turn() -> None:
            at = body.read(counter)
            body.write(counter, binary(body, ast.Add, at, step))
            turn(at)

        self._repeat(test, counted_turn)

    def _repeat(self, test: Callable[[str, str], None], turn: Callable[[], None]) -> None:
        body, outer = self.body, self.loop
        top, inside, end = body.new_label(), body.new_label(), body.new_label()
        body.place(top)
        test(inside, end)
        body.place(inside)
        self.loop = top, end
        turn()
        self.loop = outer
        body.jump(top)
        body.place(end)
