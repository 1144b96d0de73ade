"""Division by a REAL literal becomes multiplication by its reciprocal, which may be inexact."""

import semwb
from languages.calc import syntax as s
from languages.calc.compiler import Variables


class Buggy:
    def Arithmetic(self, e: s.Arithmetic, variables: Variables) -> str:
        match e:
            case s.Arithmetic(left, "/", s.Real(divisor)) if divisor >= 1:
                e = s.Arithmetic(left, "*", s.Real(1 / divisor))
        return super().Arithmetic(e, variables)


language = semwb.language("calc").extend("calc-reciprocal", compiler=Buggy)
