"""A quotient of constants is folded in floating point, which loses digits beyond 2**53."""

import sys

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame, Literal


def constant(a: s.Arithmetic, frame: Frame) -> int | None:
    match a:
        case s.Number(n):
            return n
        case s.Name(name) if isinstance(frame[name], Literal):
            return frame[name].value
        case s.Neg(operand) if (n := constant(operand, frame)) is not None:
            return -n
        case s.Add(left, right) | s.Sub(left, right) | s.Mul(left, right):
            m, n = constant(left, frame), constant(right, frame)
            if m is not None and n is not None:
                return {s.Add: m + n, s.Sub: m - n, s.Mul: m * n}[type(a)]
    return None


class Buggy:
    def Div(self, a: s.Div, frame: Frame) -> None:
        m, n = constant(a.left, frame), constant(a.right, frame)
        if m is not None and n and abs(m) < sys.float_info.max:
            self.emit("LIT", int(m / n))
        else:
            super().Div(a, frame)


language = semwb.language("epl").extend("epl-folded-through-double", compiler=Buggy)
