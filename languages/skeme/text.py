"""From text to trees, and back."""

from __future__ import annotations

import math

from languages.skeme import syntax as s
from semantics.runtime.numerals import INTEGER, numeral
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer
from semantics.text.source import Span

OPERATORS = {
    "+": "add",
    "-": "sub",
    "*": "mul",
    "/": "div",
    "=": "n_eq",
    "<": "n_lt",
    ">": "n_gt",
    "<=": "n_le",
    ">=": "n_ge",
}
SPELLINGS = {name: operator for operator, name in OPERATORS.items()}


class SkemeBuilder(Builder):
    enclosures = {'"': '"'}

    def NUMERAL(self, text: str) -> int | float:
        if INTEGER.fullmatch(text):
            return self.NUMBER(text)
        try:
            real = float(text)
        except ValueError:
            self.error("this is not a number", hint="put a blank after the number")
            return 0
        if math.isinf(real):
            self.error("this number is too large for a real")
        return real

    def STRING(self, text: str) -> str:
        return text[1:-1]

    def CHARACTER(self, text: str) -> str:
        return text[2]

    def BOOLEAN(self, text: str) -> bool:
        return text == "#t"

    def SYMBOL(self, text: str) -> str:
        return OPERATORS.get(text, text)

    def advice(self, found: Span, expected: set[str]) -> str:
        if not found.text and "')'" in expected:
            return "a '(' is never closed"
        return "no '(' is open here" if found.text == ")" and "')'" not in expected else ""


class SkemePrinter(Printer):
    def Program(self, program: s.Program) -> str:
        return "\n".join([self.show(datum) for datum in program.data])

    def Number(self, d: s.Number) -> str:
        return numeral(d.value) if isinstance(d.value, int) else repr(d.value)

    def String(self, d: s.String) -> str:
        return f'"{d.text}"'

    def Char(self, d: s.Char) -> str:
        return f"#\\{d.text}"

    def Boolean(self, d: s.Boolean) -> str:
        return "#t" if d.value else "#f"

    def Name(self, d: s.Name) -> str:
        return SPELLINGS.get(d.name, d.name)

    def Form(self, d: s.Form) -> str:
        return f"({' '.join([self.show(item) for item in d.items])})"

    def Quote(self, d: s.Quote) -> str:
        return f"'{self.show(d.datum)}"

    def Quasiquote(self, d: s.Quasiquote) -> str:
        return f"`{self.show(d.datum)}"

    def Unquote(self, d: s.Unquote) -> str:
        text = self.show(d.datum)
        return f", {text}" if text.startswith("@") else f",{text}"

    def Splice(self, d: s.Splice) -> str:
        return f",@{self.show(d.datum)}"
