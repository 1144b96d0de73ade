"""Evaluates the expressions of plain Python."""

from __future__ import annotations

import ast
import builtins
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs

from proofs.induction.plain import operations as op
from proofs.induction.plain.objects import Objects, Super
from proofs.induction.plain.values import Lazy, Model, Native, joined, pieces_of
from proofs.symbolic.paths import Cut
from semantics.text.python import Definition

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.Div: operator.truediv,
    ast.Pow: operator.pow, ast.LShift: operator.lshift, ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_, ast.BitOr: operator.or_, ast.BitXor: operator.xor,
    ast.MatMult: operator.matmul,
    ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Invert: operator.invert,
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
    ast.Eq: operator.eq, ast.NotEq: operator.ne,
}  # fmt: skip


@attrs.define
class Frame:
    """The variables of one call, or of one comprehension."""

    name: str
    globals: Mapping[str, Any]
    locals: dict[str, Any]
    bound: frozenset[str] = frozenset()
    """The names that are local, whether or not they have a value yet."""
    outer: Frame | None = None
    first: Any = None
    """The first argument, for `super()`."""

    def value(self, name: str) -> Any:
        if name in self.locals:
            return self.locals[name]
        if name in self.bound:
            raise Cut(f"`{name}` is read without a value, or keeps one from round to round")
        if self.outer:
            return self.outer.value(name)
        if name not in self.globals and not hasattr(builtins, name):
            raise NameError(f"name '{name}' is not defined")
        return self.globals[name] if name in self.globals else getattr(builtins, name)


class Expressions(Objects):
    """Evaluates expressions, with a method for each supported kind."""

    def closure(self, definition: Definition, frame: Frame) -> Native:
        raise NotImplementedError

    def assign(self, target: ast.expr, value: Any, frame: Frame) -> None:
        raise NotImplementedError

    def value(self, part: ast.expr, frame: Frame) -> Any:
        if (method := getattr(self, type(part).__name__, None)) is None:
            raise Cut(f"`{ast.unparse(part):.40}` is not plain Python")
        return method(part, frame)

    def values(self, parts: list[ast.expr], frame: Frame) -> list[Any]:
        found: list[Any] = []
        for part in parts:
            if isinstance(part, ast.Starred):
                found += self.iterate(self.value(part.value, frame))
            else:
                found.append(self.value(part, frame))
        return found

    def holds(self, test: ast.expr, frame: Frame) -> bool:
        return op.truth(self.value(test, frame))

    def Constant(self, part: ast.Constant, frame: Frame) -> Any:
        return part.value

    def Name(self, part: ast.Name, frame: Frame) -> Any:
        if part.id.startswith("__"):
            raise Cut(f"`{part.id}` is used")
        return frame.value(part.id)

    def NamedExpr(self, part: ast.NamedExpr, frame: Frame) -> Any:
        if frame.outer and frame.name == frame.outer.name:
            raise Cut("`:=` is used in a comprehension")
        frame.locals[part.target.id] = value = self.value(part.value, frame)
        return value

    def Attribute(self, part: ast.Attribute, frame: Frame) -> Any:
        return self.attribute(self.value(part.value, frame), part.attr)

    def Subscript(self, part: ast.Subscript, frame: Frame) -> Any:
        return self.item(self.value(part.value, frame), self.value(part.slice, frame))

    def Slice(self, part: ast.Slice, frame: Frame) -> slice:
        bounds = part.lower, part.upper, part.step
        return slice(*[bound and self.value(bound, frame) for bound in bounds])

    def Call(self, part: ast.Call, frame: Frame) -> Any:
        function, arguments = self.value(part.func, frame), self.values(part.args, frame)
        if function is super and not arguments:
            return Super(frame.value("__class__"), frame.first)
        if any(keyword.arg is None for keyword in part.keywords):
            raise Cut("a call has `**`")
        options = {keyword.arg: self.value(keyword.value, frame) for keyword in part.keywords}
        return self.call(function, arguments, options)

    def Lambda(self, part: ast.Lambda, frame: Frame) -> Native:
        return self.closure(part, frame)

    # Operators

    def UnaryOp(self, part: ast.UnaryOp, frame: Frame) -> Any:
        if isinstance(part.op, ast.Not):
            return not self.holds(part.operand, frame)
        return self.replaced[OPERATORS[type(part.op)]](self.value(part.operand, frame))

    def BinOp(self, part: ast.BinOp, frame: Frame) -> Any:
        left, right = self.value(part.left, frame), self.value(part.right, frame)
        if isinstance(part.op, ast.BitOr) and type(right) is dict:
            return self._updated(self.copy_of(left), right)
        result = op.combined(OPERATORS[type(part.op)], left, right)
        return self.own(result) if type(result) is list else result

    def BoolOp(self, part: ast.BoolOp, frame: Frame) -> Any:
        for operand in part.values[:-1]:
            if op.truth(value := self.value(operand, frame)) == isinstance(part.op, ast.Or):
                return value
        return self.value(part.values[-1], frame)

    def IfExp(self, part: ast.IfExp, frame: Frame) -> Any:
        return self.value(part.body if self.holds(part.test, frame) else part.orelse, frame)

    def Compare(self, part: ast.Compare, frame: Frame) -> bool:
        left = self.value(part.left, frame)
        for relation, operand in zip(part.ops, part.comparators, strict=True):
            if not self._related(relation, left, left := self.value(operand, frame)):
                return False
        return True

    def _related(self, relation: ast.cmpop, a: Any, b: Any) -> bool:
        if isinstance(relation, ast.Is | ast.IsNot):
            return op.identical(a, b) == isinstance(relation, ast.Is)
        if isinstance(relation, ast.In | ast.NotIn):
            return op.contains(b, a) == isinstance(relation, ast.In)
        return bool(self.replaced[OPERATORS[type(relation)]](a, b))

    # Displays

    def Tuple(self, part: ast.Tuple, frame: Frame) -> tuple[Any, ...]:
        return tuple(self.values(part.elts, frame))

    def List(self, part: ast.List, frame: Frame) -> list[Any]:
        return self.own(self.values(part.elts, frame))

    def Set(self, part: ast.Set, frame: Frame) -> set[Any]:
        return op.set_of(self.values(part.elts, frame))

    def Dict(self, part: ast.Dict, frame: Frame) -> Any:
        made = self.copy_of()
        for count, (key, value) in enumerate(zip(part.keys, part.values, strict=True)):
            if key:
                self.set_item(made, self.value(key, frame), self.value(value, frame))
            else:
                more = self.value(value, frame)
                made = self._updated(made, more) if count else self.copy_of(more)
        return made

    def _updated(self, mapping: Any, more: Any) -> Any:
        if isinstance(more, Model):
            more.refuse("a dict is updated with")
        for key, value in self.copy_of(more).items():
            self.set_item(mapping, key, value)
        return mapping

    def JoinedStr(self, part: ast.JoinedStr, frame: Frame) -> Any:
        return joined(p for text in self.values(part.values, frame) for p in pieces_of(text))

    def FormattedValue(self, part: ast.FormattedValue, frame: Frame) -> Any:
        if part.format_spec or part.conversion not in (-1, ord("s")):
            raise Cut("a value is formatted in a special way")
        return op.shown(self.value(part.value, frame))

    # Comprehensions

    def ListComp(self, part: ast.ListComp, frame: Frame) -> list[Any]:
        return self.own([self.value(part.elt, f) for f in self._rounds(part.generators, frame)])

    def GeneratorExp(self, part: ast.GeneratorExp, frame: Frame) -> Lazy:
        rounds = self._rounds(part.generators, frame)
        return self.own(Lazy(self.value(part.elt, inner) for inner in rounds))

    def DictComp(self, part: ast.DictComp, frame: Frame) -> Any:
        made = self.copy_of()
        for inner in self._rounds(part.generators, frame):
            self.set_item(made, self.value(part.key, inner), self.value(part.value, inner))
        return made

    def _rounds(self, loops: list[ast.comprehension], frame: Frame) -> Iterator[Frame]:
        """Return a comprehension's frames lazily. Only its first iterable is evaluated now."""
        inner = Frame(frame.name, frame.globals, {}, outer=frame)

        def nested(depth: int, items: Iterator[Any]) -> Iterator[Frame]:
            for item in items:
                self.assign(loops[depth].target, item, inner)
                if not all(self.holds(test, inner) for test in loops[depth].ifs):
                    continue
                if depth + 1 == len(loops):
                    yield inner
                else:
                    following = self.value(loops[depth + 1].iter, inner)
                    yield from nested(depth + 1, self.iterate(following))

        return nested(0, self.iterate(self.value(loops[0].iter, frame)))
