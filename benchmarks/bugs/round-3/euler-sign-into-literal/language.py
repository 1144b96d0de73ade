"""A minus is folded into the literal that begins its term, even the base of a power."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame

TIGHTER_THAN_A_SIGN = ("*", "/", "div", "mod", "**")


def negated(term: s.Expression) -> s.Expression | None:
    match term:
        case s.Number(value):
            return s.Number(-value)
        case s.Binary(left, operator, right) if operator in TIGHTER_THAN_A_SIGN:
            first = negated(left)
            return s.Binary(first, operator, right) if first else None
    return None


class Buggy:
    def Unary(self, e: s.Unary, frame: Frame) -> None:
        if e.operator == "-" and (term := negated(e.operand)):
            self.compile(term, frame)
        else:
            super().Unary(e, frame)


language = semwb.language("euler").extend("euler-sign-into-literal", compiler=Buggy)
