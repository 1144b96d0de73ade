"""A let that is a binding's value joins the outer let, where its names hide others too long."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names


def flattened(binding: s.Binding) -> list[s.Binding]:
    if not isinstance(inner := binding.value, s.Let):
        return [binding]
    parts = (*inner.bindings, s.Binding(binding.name, inner.body))
    return [each for part in parts for each in flattened(part)]


class Buggy:
    def Let(self, e: s.Let, scope: Names) -> None:
        bindings = tuple(each for binding in e.bindings for each in flattened(binding))
        super().Let(s.Let(bindings, e.body), scope)


language = semwb.language("expr").extend("expr-flattened-let", compiler=Buggy)
