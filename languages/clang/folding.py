"""Constant folding and algebraic identities. Every call and every fault of the program stays."""

from __future__ import annotations

import operator

from languages.clang import syntax as s
from languages.clang.frames import Entry, Frame, Literal
from machines.stk.memory import word


class Folding:
    """Mixed into the compiler. A node that it does not know is left as it is."""

    def folded(self, e: s.Expression, frame: Frame) -> s.Expression:
        match e:
            case s.Name(name) if isinstance(frame[name], Literal):
                return s.Number(frame[name].value, span=e.span)
            case s.Index(name, index):
                return s.Index(name, self.folded(index, frame), span=e.span)
            case s.Apply(name, arguments):
                return s.Apply(name, tuple([self.folded(a, frame) for a in arguments]), span=e.span)
            case s.Neg(operand):
                return self.negated(self.folded(operand, frame))
            case s.Add(a, b) | s.Sub(a, b) | s.Mul(a, b) | s.Div(a, b):
                whole = type(e)(self.folded(a, frame), self.folded(b, frame), span=e.span)
                return self.computed(whole) or self.simplified(whole, frame)
        return e

    def negated(self, e: s.Expression) -> s.Expression:
        return s.Number(word(-e.value)) if isinstance(e, s.Number) else s.Neg(e)

    def computed(self, e: s.Expression) -> s.Number | None:
        """An operator on two numbers. A division by zero is left to fault if it is ever reached."""
        match e:
            case s.Add(s.Number(m), s.Number(n)):
                return s.Number(word(m + n))
            case s.Sub(s.Number(m), s.Number(n)):
                return s.Number(word(m - n))
            case s.Mul(s.Number(m), s.Number(n)):
                return s.Number(word(m * n))
            case s.Div(s.Number(m), s.Number(n)) if n != 0:
                return s.Number(word(int(m / n)))
        return None

    def simplified(self, e: s.Expression, frame: Frame) -> s.Expression:
        match e:
            case s.Add(x, s.Number(0)) | s.Add(s.Number(0), x) | s.Sub(x, s.Number(0)):
                return x
            case s.Mul(x, s.Number(1)) | s.Mul(s.Number(1), x) | s.Div(x, s.Number(1)):
                return x
            case s.Sub(s.Number(0), x):
                return s.Neg(x)
            case s.Mul(x, s.Number(0)) | s.Mul(s.Number(0), x) if self.can_drop(x, frame):
                return s.Number(0)
        return e

    def can_drop(self, e: s.Expression, frame: Frame) -> bool:
        """Whether an expression has no effect and cannot fault."""
        match e:
            case s.Name(name):
                return not isinstance(frame[name], Entry)
            case s.Neg(operand):
                return self.can_drop(operand, frame)
            case s.Add(a, b) | s.Sub(a, b) | s.Mul(a, b):
                return self.can_drop(a, frame) and self.can_drop(b, frame)
        return isinstance(e, s.Number)

    def settled(self, test: s.Compare, frame: Frame) -> bool | None:
        """The value of a condition, if it is known without running anything."""
        relations = {
            "=": operator.eq,
            "<>": operator.ne,
            "<": operator.lt,
            "<=": operator.le,
            ">": operator.gt,
            ">=": operator.ge,
        }
        match self.folded(test.left, frame), self.folded(test.right, frame):
            case s.Number(m), s.Number(n):
                return bool(relations[test.relation](m, n))
        return None
