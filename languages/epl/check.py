"""EPL's static rules: every name is declared, once in its block, and used as what it is."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from languages.epl import syntax as s
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

Names = Scope[s.Declaration]


class EplChecker(Checker):
    nouns: dict[str, str] = {"Const": "a constant", "Var": "a variable", "Proc": "a procedure"}

    def Program(self, p: s.Program, scope: None) -> None:
        self.check(p.block, self.declare(p.variables, None))

    def Block(self, k: s.Block, scope: Names) -> None:
        inner = self.declare(k.declarations, scope)
        for phrase in (*k.declarations, k.body):
            self.check(phrase, inner)

    def Name(self, a: s.Name, scope: Names) -> None:
        self.use(a, a.name, scope, ("Const", "Var"), "has no value")

    def Assign(self, c: s.Assign, scope: Names) -> None:
        self.use(c, c.name, scope, ("Var",), "cannot be assigned")
        self.check(c.value, scope)

    def Call(self, c: s.Call, scope: Names) -> None:
        self.use(c, c.name, scope, ("Proc",), "cannot be called")

    def declare(self, declarations: Iterable[Any], outer: Names | None) -> Names:
        """A scope in which some declarations all see each other."""
        scope: Names = Scope(outer)
        for declaration in declarations:
            self.declare_once(declaration, scope)
        return scope

    def use(
        self, phrase: Node, name: str, scope: Names, kinds: tuple[str, ...], otherwise: str
    ) -> Any:
        """The declaration of a name, after checking that its constructor is among the kinds."""
        declaration = scope.get(name)
        if declaration is None:
            fitting = [n for n, d in scope.visible().items() if type(d).__name__ in kinds]
            self.error(phrase, f"'{name}' is not declared", self.suggestion(name, fitting))
        elif (kind := type(declaration).__name__) not in kinds:
            self.error(phrase, f"'{name}' is {self.nouns.get(kind, kind)}, so it {otherwise}")
        else:
            return declaration
        return None
