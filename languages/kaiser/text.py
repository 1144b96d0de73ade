"""The common phrases between text and trees."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from languages.kaiser import syntax as s
from semantics.runtime.numerals import numeral
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Diagnostic, reject_if_any
from semantics.text.source import Source, Span

RELATION, SUM, PRODUCT, FACTOR = 10, 20, 30, 40
COMMENT_OR_STRING = re.compile(r'#.*|"[^"\n]*(?:"|(?P<open>$))', re.MULTILINE)


class KaiserBuilder(Builder):
    enclosures = {}
    reserved: frozenset[str] = frozenset()
    """Words that the grammar has no use for, and that are no names all the same."""

    def __init__(self, source: Source, constructors: Mapping[str, type[Node]]) -> None:
        super().__init__(source, constructors)
        # A string ends with its line, so the lexer would only see a stray quote.
        reject_if_any(
            Diagnostic("this string is not closed on its line", Span(source, *found.span()))
            for found in COMMENT_OR_STRING.finditer(source.text)
            if found["open"] is not None
        )

    def NAME(self, text: str) -> str:
        if text.lower() in self.reserved:
            self.error(f"'{text}' is a reserved word")
        return text.lower()

    def REAL_NUMBER(self, text: str) -> float:
        return float(text)

    def STRING(self, text: str) -> str:
        return text[1:-1]

    def keyword(self, word: str) -> str:
        return word.lower()

    def advice(self, found: Span, expected: set[str]) -> str:
        before = self.source.text[: found.start].rstrip()
        if found.text == "=" and "':='" in expected:
            return "assignment is written ':='"
        if "';'" in expected and "\n" in self.source.text[len(before) : found.start]:
            return "is a ';' missing at the end of the line before?"
        return ""


class KaiserPrinter(Printer):
    def Number(self, e: s.Number) -> str:
        return numeral(e.value)

    def Real(self, e: s.Real) -> str:
        """There are no exponents. A literal beyond the largest double rounds to infinity."""
        digits = f"{Decimal('1e309' if math.isinf(e.value) else repr(e.value)):f}"
        return digits if "." in digits else f"{digits}.0"

    def String(self, e: s.String) -> str:
        return f'"{e.text}"'

    def Name(self, e: s.Name) -> str:
        return e.name

    def Arithmetic(self, e: s.Arithmetic) -> str:
        return self.infix(e.left, e.operator, e.right, SUM if e.operator in "+-" else PRODUCT)

    def Assign(self, c: s.Assign) -> str:
        return f"{self.show(c.target)} := {self.show(c.value)};"

    def Variable(self, d: s.Variable) -> str:
        return f"{d.name} : {d.type};"
