"""CALC's static rules: every variable is declared, once. The grammar sees to the types."""

from __future__ import annotations

from languages.calc import syntax as s
from languages.kaiser.check import KaiserChecker
from semantics.syntax.scopes import Scope


class CalcChecker(KaiserChecker):
    def Program(self, p: s.Program, scope: None) -> None:
        self.check_children(p, Scope())

    def Variable(self, d: s.Variable, scope: Scope[s.Variable]) -> None:
        self.declare(d, scope)

    def Name(self, e: s.Name, scope: Scope[s.Variable]) -> None:
        self.declaration(e, e.name, scope)
