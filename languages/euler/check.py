"""EULER's static rules: names are declared, and a label is placed once, in its own block."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from languages.euler import syntax as s
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

Names = Scope[Node]


class EulerChecker(Checker):
    def Block(self, e: s.Block, scope: Names | None) -> None:
        inner = self.declare(e.declarations, scope)
        placed: set[str] = set()
        for statement in e.statements:
            for label in statement.labels:
                self.placement(label, statement, inner, placed)
            self.check(statement.expression, inner)

    def Quote(self, e: s.Quote, scope: Names) -> None:
        self.check(e.body, self.declare(e.formals, scope))

    def Name(self, v: s.Name, scope: Names) -> None:
        if scope.get(v.name) is None:
            self.error(v, f"'{v.name}' is not declared", self.suggestion(v.name, _known(scope)))

    def declare(self, declarations: Iterable[Any], outer: Names | None) -> Names:
        """Of two declarations with one name, the later counts."""
        scope: Names = Scope(outer)
        for declaration in declarations:
            scope[declaration.name] = declaration
        return scope

    def placement(self, name: str, at: s.Statement, scope: Names, placed: set[str]) -> None:
        if not isinstance(scope.own.get(name), s.Label):
            hint = f"the block that it stands in must begin with 'label {name};'"
            self.error(at, f"'{name}' is not a label of this block", hint)
        elif name in placed:
            self.error(at, f"the label '{name}' is placed twice")
        placed.add(name)


def _known(scope: Names | None) -> Iterable[str]:
    """Lazily, since most errors of a long list get no suggestion."""
    while scope:
        yield from scope.own
        scope = scope.outer
