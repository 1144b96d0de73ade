"""(-X) / c becomes X / (-c), but the least word is its own negation."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame


class Buggy:
    def Div(self, e: s.Div, frame: Frame) -> None:
        match e:
            case s.Div(s.Neg(x) | s.Sub(s.Number(0), x), s.Number(c)) if c > 1:
                e = s.Div(x, s.Number(-c))
        super().Div(e, frame)


language = semwb.language("clang").extend("clang-sign-into-divisor", compiler=Buggy)
