"""Static rules. A checker goes on after an error, so that the user sees them all at once."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from semantics.syntax.clauses import Clauses
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, children
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, did_you_mean


class Checker(Clauses):
    """The base of static checkers.

    Each clause takes a node and a scope. A node without a clause has its children checked.
    """

    _explains = True
    """False if the caller only asks whether there is an error."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.free_names: dict[str, None] = {}
        """Names that are errors only because they are unbound. `Inputs.bound` can bind them."""

    def program(self, tree: Node) -> None:
        """Check a whole program. Override this to start from a scope other than None."""
        self.check(tree, None)

    def check(self, phrase: Node, scope: Any) -> Any:
        if clause := getattr(self, type(phrase).__name__, None):
            return clause(phrase, scope)
        self.check_children(phrase, scope)
        return None

    def check_children(self, phrase: Node, scope: Any) -> None:
        for child in children(phrase):
            self.check(child, scope)

    def error(self, phrase: Node, message: str, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic(message, phrase.span, hint))

    def declare_once(self, declaration: Any, scope: Scope[Any]) -> None:
        """Add a declaration under its `name`, or report an error if this same scope has it."""
        if first := scope.own.get(declaration.name):
            hint = f"the first is on line {first.span.line}" if first.span else "it is predeclared"
            self.error(declaration, f"'{declaration.name}' is declared twice", hint)
        else:
            scope[declaration.name] = declaration

    def suggestion(self, name: str, known: Iterable[str]) -> str:
        """Return a "did you mean" hint. The search is slow, so errors past `MOST_SHOWN` skip it."""
        return did_you_mean(name, known) if len(self.diagnostics) < MOST_SHOWN else ""
