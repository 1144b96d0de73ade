"""A common factor is taken out of a sum or a difference, but a - a * b becomes a * (b - 1)."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names


def factors(e: s.Expression) -> list[tuple[s.Expression, s.Expression]]:
    """The ways to see a term as a factor and a cofactor."""
    return [(e.left, e.right), (e.right, e.left)] if isinstance(e, s.Mul) else [(e, s.Number(1))]


def factored(e: s.Add | s.Sub) -> s.Mul | None:
    product, other = (e.left, e.right) if isinstance(e.left, s.Mul) else (e.right, e.left)
    if isinstance(product, s.Mul):
        for a, b in factors(product):
            for c, d in factors(other):
                if a == c and not isinstance(a, s.Number):
                    return s.Mul(a, type(e)(b, d))
    return None


class Buggy:
    def Add(self, e: s.Add, scope: Names) -> None:
        if product := factored(e):
            self.compile(product, scope)
        else:
            super().Add(e, scope)

    def Sub(self, e: s.Sub, scope: Names) -> None:
        if product := factored(e):
            self.compile(product, scope)
        else:
            super().Sub(e, scope)


language = semwb.language("expr").extend("expr-common-factor", compiler=Buggy)
