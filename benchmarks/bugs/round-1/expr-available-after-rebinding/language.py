"""After x = x + 1, the term x + 1 counts as available in x, though it spoke of the old x."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names


def is_simple(e: s.Expression) -> bool:
    return isinstance(e, s.Add | s.Sub | s.Mul) and all(
        isinstance(operand, s.Name | s.Number) for operand in (e.left, e.right)
    )


def meanings(holder: str, e: s.Expression, scope: Names) -> list[object]:
    """What must not be rebound while the holder stands for the term."""
    names = [holder, *(a.name for a in (e.left, e.right) if isinstance(a, s.Name))]
    return [scope[name] for name in names]


class Buggy:
    def Binding(self, d: s.Binding, scope: Names) -> None:
        super().Binding(d, scope)
        if is_simple(d.value):
            scope[repr(d.value)] = d.name, meanings(d.name, d.value, scope)

    def compile(self, e: s.Expression, scope: Names) -> None:
        if is_simple(e) and (available := scope.get(repr(e))):
            holder, recorded = available
            if meanings(holder, e, scope) == recorded:
                e = s.Name(holder)
        super().compile(e, scope)


language = semwb.language("expr").extend("expr-available-after-rebinding", compiler=Buggy)
