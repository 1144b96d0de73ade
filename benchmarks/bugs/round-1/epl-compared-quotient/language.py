"""a / c < k becomes a < k * c, and >= likewise, as if division rounded down and not to zero."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame, Literal


def constant(a: s.Arithmetic, frame: Frame) -> int | None:
    match a:
        case s.Number(n):
            return n
        case s.Neg(s.Number(n)):
            return -n
        case s.Name(name) if isinstance(frame[name], Literal):
            return frame[name].value
    return None


class Buggy:
    def Compare(self, b: s.Compare, frame: Frame) -> None:
        if isinstance(b.left, s.Div) and b.relation in ("<", ">="):
            c, k = constant(b.left.right, frame), constant(b.right, frame)
            if c is not None and k is not None and c > 0:
                b = s.Compare(b.left.left, b.relation, s.Number(k * c))
        super().Compare(b, frame)


language = semwb.language("epl").extend("epl-compared-quotient", compiler=Buggy)
