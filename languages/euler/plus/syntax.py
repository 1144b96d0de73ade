"""The new phrases, with their printing and their static rule."""

from __future__ import annotations

from languages.euler.check import EulerChecker, Names
from languages.euler.syntax import Expression
from languages.euler.text import LOOSE, PRIMARY, EulerBuilder, EulerPrinter
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import node

LOOP = "while"
"""Scopes keep the innermost loop under this name, which no variable can have."""


@node
class Explode(Expression):
    operand: Expression


@node
class Implode(Expression):
    operand: Expression


@node
class While(Expression):
    test: Expression
    body: Expression


@node
class Next(Expression):
    pass


@node
class Break(Expression):
    pass


class Building(EulerBuilder):
    unbracketed = (*EulerBuilder.unbracketed, "while", "next", "break")


class Printing(EulerPrinter):
    def Explode(self, e: Explode) -> str:
        return self.prefix("explode ", e.operand, PRIMARY)

    def Implode(self, e: Implode) -> str:
        return self.prefix("implode ", e.operand, PRIMARY)

    def While(self, e: While) -> str:
        return self.at_level(f"while {self.show(e.test)} do {self.show(e.body)}", LOOSE)

    def Next(self, e: Next) -> str:
        return self.at_level("next", LOOSE)

    def Break(self, e: Break) -> str:
        return self.at_level("break", LOOSE)


class Checking(EulerChecker):
    def While(self, e: While, scope: Names) -> None:
        inner: Names = Scope(scope)
        inner[LOOP] = e
        self.check_children(e, inner)

    def Next(self, e: Next, scope: Names) -> None:
        self.in_loop(e, "next", scope)

    def Break(self, e: Break, scope: Names) -> None:
        self.in_loop(e, "break", scope)

    def in_loop(self, e: Expression, word: str, scope: Names) -> None:
        if scope.get(LOOP) is None:
            self.error(e, f"'{word}' is not inside a 'while'")
