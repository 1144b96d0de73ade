"""Expr between text and trees."""

from __future__ import annotations

from languages.expr import syntax as s
from semantics.runtime.numerals import numeral
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer, operator
from semantics.text.source import Span

SUM, PRODUCT = 10, 20


class ExprBuilder(Builder):
    def negative(self, value: int) -> s.Number:
        return s.Number(-value)

    def advice(self, found: Span, expected: set[str]) -> str:
        return "only a number can have a sign: write 0 - e" if expected == {"a number"} else ""


class ExprPrinter(Printer):
    def Program(self, p: s.Program) -> str:
        return self.show(p.expression)

    def Number(self, e: s.Number) -> str:
        return numeral(e.value)

    def Name(self, e: s.Name) -> str:
        return e.name

    Add = operator("+", SUM)
    Sub = operator("-", SUM)
    Mul = operator("*", PRODUCT)

    def Binding(self, d: s.Binding) -> str:
        return f"{d.name} = {self.show(d.value)}"

    def Let(self, e: s.Let) -> str:
        bindings, body = [self.show(binding) for binding in e.bindings], self.show(e.body)
        if sum(map(len, bindings)) + len(body) <= self.short_line:
            return f"let {'  '.join(bindings)} in {body} end"
        return "\n".join(["let", *map(self.indented, bindings), "in", self.indented(body), "end"])
