"""Prints trees as text that parses back to the same trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node

ATOM = 1000


class Text(str):
    """Printed text with its precedence level. Plain strings count as atoms."""

    level = ATOM


class Printer(Clauses):
    """The base of pretty-printers. Each clause takes a node and returns its text."""

    brackets = "()"
    """The opening and closing characters that group an operand."""
    short_line = 60

    def show(self, phrase: Node) -> str:
        text: str = getattr(self, type(phrase).__name__)(phrase)
        return text

    def at_level(self, text: str, level: int) -> str:
        """Return the text marked with a precedence level. Higher levels bind tighter."""
        marked = Text(text)
        marked.level = level
        return marked

    def operand(self, phrase: Node, level: int) -> str:
        """Print a phrase, in brackets unless it binds at least as tightly as `level`."""
        text = self.show(phrase)
        if isinstance(text, Text) and text.level < level:
            return f"{self.brackets[0]}{text}{self.brackets[1]}"
        return text

    def infix(self, left: Node, operator: str, right: Node, level: int) -> str:
        """Print a left-associative binary operation at a precedence level."""
        text = f"{self.operand(left, level)} {operator} {self.operand(right, level + 1)}"
        return self.at_level(text, level)

    def prefix(self, operator: str, operand: Node, level: int) -> str:
        return self.at_level(operator + self.operand(operand, level), level)

    def indented(self, text: str) -> str:
        return "  " + text.replace("\n", "\n  ")

    def is_short(self, text: str) -> bool:
        return len(text) <= self.short_line and "\n" not in text

    def headed(self, heading: str, body: str) -> str:
        """Join a heading and a body: on one line if short, else with the body indented below."""
        if self.is_short(heading + body):
            return f"{heading} {body}"
        return f"{heading}\n{self.indented(body)}"


def operator(symbol: str, level: int) -> Callable[[Any, Any], str]:
    """Return an infix clause for a node with `left` and `right`: `Add = operator("+", SUM)`."""

    def clause(printer: Printer, phrase: Any) -> str:
        return printer.infix(phrase.left, symbol, phrase.right, level)

    return clause
