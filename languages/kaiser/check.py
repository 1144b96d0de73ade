"""The static rules that CALC and KIZE both have."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from languages.kaiser import syntax as s
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

LARGEST_LITERAL = 2**63 - 1


class KaiserChecker(Checker):
    def Number(self, e: s.Number, scope: Any) -> str:
        self.literal(e, e.value)
        return "int"

    def literal(self, phrase: Node, value: int) -> None:
        if value > LARGEST_LITERAL:
            self.error(phrase, f"an integer literal may be at most {LARGEST_LITERAL}")

    def declare(self, declaration: Any, scope: Scope[Any]) -> None:
        self.declare_once(declaration, scope)

    def declaration(self, phrase: Node, name: str, scope: Scope[Any]) -> Any:
        """What a name stands for; None, after an error, if nothing."""
        found = scope.get(name)
        if found is None:
            self.error(phrase, f"'{name}' is not declared", self.suggestion(name, _names(scope)))
        return found


def _names(scope: Scope[Any]) -> Iterator[str]:
    """Lazily, since only the first errors get a suggestion."""
    yield from scope.visible()
