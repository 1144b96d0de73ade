"""EULER between text and trees."""

from __future__ import annotations

import math
import re
from typing import Any

from languages.euler import syntax as s
from languages.euler.comments import without_comments
from semantics.runtime.numerals import numeral
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer
from semantics.text.source import Span

LOOSE, CATENA, OR, AND, NOT, RELATION, CHOICE, SUM, TERM, FACTOR, PRIMARY = range(0, 110, 10)
LEVELS = {
    "&": CATENA,
    **dict.fromkeys(("=", "~=", "<", "<=", ">", ">="), RELATION),
    **dict.fromkeys(("min", "max"), CHOICE),
    **dict.fromkeys(("+", "-"), SUM),
    **dict.fromkeys(("*", "/", "div", "mod"), TERM),
    "**": FACTOR,
}


class EulerBuilder(Builder):
    enclosures = {}
    synonyms = {
        **{"Ω": "undef", "∧": "and", "∨": "or", "¬": "~", "←": "<-"},
        **{"↑": "**", "÷": "div", "×": "*", "≠": "~=", "≤": "<=", "≥": ">="},
    }
    unbracketed: tuple[str, ...] = ("begin", "if", "goto", "out")
    """The words that begin an expression which is no operand."""

    def scannable(self) -> str:
        return without_comments(self.source, self.diagnostics)

    def NUMBER(self, text: str) -> Any:
        if "." not in text:
            return super().NUMBER(text)
        if math.isinf(real := float(text)):
            self.error("this number is too large for a real")
        return real

    def SYMBOL(self, text: str) -> str:
        return text[1:-1].replace('""', '"')

    def statement(self, *parts: Any) -> s.Statement:
        return s.Statement(parts[:-1], parts[-1])

    def true(self) -> s.Truth:
        return s.Truth(True)

    def false(self) -> s.Truth:
        return s.Truth(False)

    def advice(self, found: Span, expected: set[str]) -> str:
        text = self.scannable()[: found.start]
        before, word = text.rstrip(), found.text
        if word == "end" and before.endswith(";"):
            return "';' separates statements, so none may stand before 'end'"
        if word in ("new", "label") and before.endswith(";"):
            return "declarations come first in a block"
        if word in self.unbracketed and "a number" in expected:
            return f"'{word}' cannot begin an operand: put the expression in [brackets]"
        if word in ("+", "-") and "a number" in expected:
            return "a sign may only open a sum: put the operand in [brackets]"
        if word == "=" and before.endswith(":"):
            return "assignment is written '<-'"
        if word == "to" and re.search(r"\bgo\Z", before[-3:]):
            return "write 'goto'"
        if expected == {"a name"} and re.search(r"(@|\blength|\bis\w\w?)\Z", before[-7:]):
            return "only a variable may stand here"
        if "'else'" in expected and word in (";", "end"):
            return "every 'if' needs an 'else'"
        if "';'" in expected and "\n" in text[len(before) :]:
            return "is a ';' missing at the end of the line before?"
        return ""


class EulerPrinter(Printer):
    short_line = 70
    brackets = "[]"

    def Program(self, p: s.Program) -> str:
        return self.show(p.block)

    def Block(self, e: s.Block) -> str:
        heading = " ".join(["begin", *[f"{self.show(d)};" for d in e.declarations]])
        statements = [self.show(statement) for statement in e.statements]
        if self.is_short(line := f"{heading} {'; '.join(statements)} end"):
            return self.at_level(line, LOOSE)
        body = self.indented(";\n".join(statements))
        return self.at_level(f"{heading}\n{body}\nend", LOOSE)

    def Statement(self, c: s.Statement) -> str:
        return "".join(f"{label}: " for label in c.labels) + self.show(c.expression)

    def New(self, d: s.New) -> str:
        return f"new {d.name}"

    def Label(self, d: s.Label) -> str:
        return f"label {d.name}"

    def Formal(self, d: s.Formal) -> str:
        return f"formal {d.name}"

    def Name(self, v: s.Name) -> str:
        return v.name

    def Subscript(self, v: s.Subscript) -> str:
        return f"{self.show(v.variable)}[{self.show(v.index)}]"

    def Dot(self, v: s.Dot) -> str:
        return f"{self.show(v.variable)}."

    def Number(self, e: s.Number) -> str:
        if isinstance(e.value, int):
            return numeral(e.value)
        digits, _, exponent = repr(e.value).partition("e")
        if "." not in digits:
            digits += ".0"
        return f"{digits}E{int(exponent)}" if exponent else digits

    def Truth(self, e: s.Truth) -> str:
        return "true" if e.value else "false"

    def Symbol(self, e: s.Symbol) -> str:
        return '"' + e.text.replace('"', '""') + '"'

    def Undef(self, e: s.Undef) -> str:
        return "undef"

    def Operand(self, e: s.Operand) -> str:
        return self.show(e.variable)

    def Address(self, e: s.Address) -> str:
        return f"@{self.show(e.variable)}"

    def Inspect(self, e: s.Inspect) -> str:
        return f"{e.operator} {self.show(e.variable)}"

    def Assign(self, e: s.Assign) -> str:
        return self.at_level(f"{self.show(e.variable)} <- {self.show(e.value)}", LOOSE)

    def Call(self, e: s.Call) -> str:
        return self.show(e.variable) + self.listed(e.arguments)

    def Quote(self, e: s.Quote) -> str:
        return f"'{'; '.join([self.show(part) for part in (*e.formals, e.body)])}'"

    def ListOf(self, e: s.ListOf) -> str:
        return self.listed(e.items)

    def Unary(self, e: s.Unary) -> str:
        if e.operator == "~":
            return self.at_level(f"~ {self.operand(e.operand, RELATION)}", NOT)
        if e.operator in ("+", "-"):
            return self.at_level(e.operator + self.operand(e.operand, TERM), SUM)
        return self.prefix(f"{e.operator} ", e.operand, PRIMARY)

    def Binary(self, e: s.Binary) -> str:
        level = LEVELS[e.operator]
        left = self.operand(e.left, CHOICE if level == RELATION else level)
        right = self.operand(e.right, PRIMARY if level == CATENA else level + 1)
        return self.at_level(f"{left} {e.operator} {right}", level)

    def And(self, e: s.And) -> str:
        return self.at_level(f"{self.operand(e.left, NOT)} and {self.operand(e.right, AND)}", AND)

    def Or(self, e: s.Or) -> str:
        return self.at_level(f"{self.operand(e.left, AND)} or {self.operand(e.right, OR)}", OR)

    def If(self, e: s.If) -> str:
        first = f"if {self.show(e.test)} then {self.show(e.then)}"
        second = f"else {self.show(e.otherwise)}"
        gap = " " if self.is_short(first + second) else "\n"
        return self.at_level(first + gap + second, LOOSE)

    def Goto(self, e: s.Goto) -> str:
        return self.at_level(f"goto {self.operand(e.target, PRIMARY)}", LOOSE)

    def In(self, e: s.In) -> str:
        return "in"

    def Out(self, e: s.Out) -> str:
        return self.at_level(f"out {self.show(e.value)}", LOOSE)

    def listed(self, items: tuple[s.Expression, ...]) -> str:
        return f"({', '.join([self.show(item) for item in items])})"
