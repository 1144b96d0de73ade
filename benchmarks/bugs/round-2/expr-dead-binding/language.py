"""An unused binding is not computed, but the x in an inner `x = x + 1` is not seen as a use."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names
from semantics.syntax.tree import children


def uses(name: str, e: s.Expression) -> bool:
    if isinstance(e, s.Let):
        for binding in e.bindings:
            if binding.name == name:
                return False
            if uses(name, binding.value):
                return True
        return uses(name, e.body)
    return e == s.Name(name) or any(uses(name, child) for child in children(e))


class Buggy:
    def Let(self, e: s.Let, scope: Names) -> None:
        bindings = []
        for position, binding in enumerate(e.bindings, 1):
            later = e.bindings[position:]
            is_live = any(uses(binding.name, part) for part in (*[d.value for d in later], e.body))
            bindings.append(binding if is_live else s.Binding(binding.name, s.Number(0)))
        super().Let(s.Let(tuple(bindings), e.body), scope)


language = semwb.language("expr").extend("expr-dead-binding", compiler=Buggy)
