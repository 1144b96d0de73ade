"""v ** 2 becomes v * v, though v may hold a procedure, which then runs twice."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame


class Buggy:
    def Binary(self, e: s.Binary, frame: Frame) -> None:
        match e:
            case s.Binary(s.Operand(s.Name()) as base, "**", s.Number(int(2))):
                e = s.Binary(base, "*", base)
        super().Binary(e, frame)


language = semwb.language("euler").extend("euler-square-by-product", compiler=Buggy)
