"""Expr's one static rule: a program is closed."""

from __future__ import annotations

from languages.expr import syntax as s
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope

Names = Scope[s.Binding]


class ExprChecker(Checker):
    def Program(self, p: s.Program, scope: None) -> None:
        self.check(p.expression, Scope())

    def Let(self, e: s.Let, scope: Names) -> None:
        inner = Scope(scope)
        for phrase in (*e.bindings, e.body):
            self.check(phrase, inner)

    def Binding(self, d: s.Binding, scope: Names) -> None:
        self.check(d.value, scope)
        scope[d.name] = d

    def Name(self, e: s.Name, scope: Names) -> None:
        if scope.get(e.name) is None:
            hint = self.suggestion(e.name, scope.visible())
            self.error(e, f"the variable '{e.name}' is free: no 'let' binds it here", hint)
            self.free_names[e.name] = None
