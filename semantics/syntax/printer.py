"""Trees to text that parses back to the same trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node

ATOM = 1000


class Text(str):
    """Printed text that knows how tightly it binds. Plain strings count as atoms."""

    level = ATOM


class Printer(Clauses):
    """A clause takes a node and returns its text."""

    brackets = "()"
    """What groups an operand."""
    short_line = 60

    def show(self, phrase: Node) -> str:
        text: str = getattr(self, type(phrase).__name__)(phrase)
        return text

    def at_level(self, text: str, level: int) -> str:
        """Mark text as binding at a level; higher levels bind tighter."""
        marked = Text(text)
        marked.level = level
        return marked

    def operand(self, phrase: Node, level: int) -> str:
        """The text of a phrase, in brackets unless it binds at least as tightly as the level."""
        text = self.show(phrase)
        if isinstance(text, Text) and text.level < level:
            return f"{self.brackets[0]}{text}{self.brackets[1]}"
        return text

    def infix(self, left: Node, operator: str, right: Node, level: int) -> str:
        """An operator that groups to the left."""
        text = f"{self.operand(left, level)} {operator} {self.operand(right, level + 1)}"
        return self.at_level(text, level)

    def prefix(self, operator: str, operand: Node, level: int) -> str:
        return self.at_level(operator + self.operand(operand, level), level)

    def indented(self, text: str) -> str:
        return "  " + text.replace("\n", "\n  ")

    def is_short(self, text: str) -> bool:
        return len(text) <= self.short_line and "\n" not in text

    def headed(self, heading: str, body: str) -> str:
        """A body after its heading: on the same line if it is short, and indented below if not."""
        if self.is_short(heading + body):
            return f"{heading} {body}"
        return f"{heading}\n{self.indented(body)}"


def operator(symbol: str, level: int) -> Callable[[Any, Any], str]:
    """The clause for a node with a `left` and a `right`, as in `Add = operator("+", SUM)`."""

    def clause(printer: Printer, phrase: Any) -> str:
        return printer.infix(phrase.left, symbol, phrase.right, level)

    return clause
