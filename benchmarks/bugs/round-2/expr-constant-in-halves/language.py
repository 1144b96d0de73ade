"""A wide constant is built from signed 16-bit halves, and a low half of 0x8000 gets no carry."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names

BASE = 2**16
HALF = BASE // 2


class Buggy:
    def Number(self, e: s.Number, scope: Names) -> None:
        if -HALF <= e.value < HALF:
            return super().Number(e, scope)
        high, low = divmod(e.value, BASE)
        if low > HALF:  # it will be read as negative
            high += 1
        shifted = s.Mul(s.Mul(s.Number(high), s.Number(256)), s.Number(256))
        self.compile(s.Add(shifted, s.Number((low + HALF) % BASE - HALF)), scope)


language = semwb.language("expr").extend("expr-constant-in-halves", compiler=Buggy)
