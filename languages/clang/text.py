"""Clang between text and trees."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

from languages.clang import syntax as s
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer, operator
from semantics.syntax.tree import Node
from semantics.text.source import Span

SUM, PRODUCT = 10, 20
SIGNIFICANT = 15
LARGEST_LITERAL = 2**31 - 1


class ClangBuilder(Builder):
    @functools.cached_property
    def spellings(self) -> dict[str, str]:
        return {}

    def NAME(self, text: str) -> str:
        """Names that count as the same get one spelling, so nothing later has to know the rule."""
        return self.spellings.setdefault(text[:SIGNIFICANT].upper(), text)

    def NUMBER(self, text: str) -> int:
        if (value := super().NUMBER(text)) > LARGEST_LITERAL:
            self.error(f"a number may be at most {LARGEST_LITERAL}")
        return value

    def STRING(self, text: str) -> str:
        return text[1:-1].replace("''", "'")

    def enclosed(self, e: s.Expression) -> s.Expression:
        """A name in brackets or after `+` takes them into its span: it cannot pass an array."""
        return s.Name(e.name) if isinstance(e, s.Name) else e

    def advice(self, found: Span, expected: set[str]) -> str:
        before = self.source.text[: found.start].rstrip()
        if found.text == "=" and "':='" in expected:
            return "assignment is written ':='"
        if found.text in ("+", "-") and before[-1:] in tuple("+-*/"):
            return "a sign may only open an expression: put this one in brackets"
        if found.text == ")" and before.endswith("("):
            return "leave the brackets out when there is nothing between them"
        if found.text.upper() == "ELSE":
            return "Clang has no ELSE"
        if "';'" in expected and "\n" in self.source.text[len(before) : found.start]:
            return "is a ';' missing at the end of the line before?"
        return ""


class ClangPrinter(Printer):
    def Number(self, e: s.Number) -> str:
        return str(e.value)

    def Name(self, e: s.Name) -> str:
        return e.name

    def Index(self, e: s.Index) -> str:
        return f"{e.name}[{self.show(e.index)}]"

    def Apply(self, e: s.Apply) -> str:
        return e.name + self.listed(e.arguments)

    def Neg(self, e: s.Neg) -> str:
        return self.at_level(f"-{self.operand(e.operand, PRODUCT)}", SUM)

    Add = operator("+", SUM)
    Sub = operator("-", SUM)
    Mul = operator("*", PRODUCT)
    Div = operator("/", PRODUCT)

    def Compare(self, b: s.Compare) -> str:
        return f"{self.show(b.left)} {b.relation} {self.show(b.right)}"

    def Text(self, item: s.Text) -> str:
        return "'" + item.text.replace("'", "''") + "'"

    def Shown(self, item: s.Shown) -> str:
        return str(self.show(item.value))

    def Skip(self, c: s.Skip) -> str:
        return ""

    def Assign(self, c: s.Assign) -> str:
        return f"{self.show(c.place)} := {self.show(c.value)}"

    def Call(self, c: s.Call) -> str:
        return c.name + self.listed(c.arguments)

    def Compound(self, c: s.Compound) -> str:
        return self.between("BEGIN", c.statements, "END")

    def If(self, c: s.If) -> str:
        return self.headed(f"IF {self.show(c.test)} THEN", self.show(c.body))

    def While(self, c: s.While) -> str:
        return self.headed(f"WHILE {self.show(c.test)} DO", self.show(c.body))

    def Return(self, c: s.Return) -> str:
        return "RETURN"

    def ReturnValue(self, c: s.ReturnValue) -> str:
        return f"RETURN {self.show(c.value)}"

    def Read(self, c: s.Read) -> str:
        return "READ" + self.listed(c.places)

    def Write(self, c: s.Write) -> str:
        return "WRITE" + self.listed(c.items)

    def Cobegin(self, c: s.Cobegin) -> str:
        return self.between("COBEGIN", c.calls, "COEND")

    def Wait(self, c: s.Wait) -> str:
        return f"WAIT({self.show(c.semaphore)})"

    def Signal(self, c: s.Signal) -> str:
        return f"SIGNAL({self.show(c.semaphore)})"

    def StackDump(self, c: s.StackDump) -> str:
        return "STACKDUMP"

    def Scalar(self, p: s.Scalar) -> str:
        return p.name

    def OpenArray(self, p: s.OpenArray) -> str:
        return f"{p.name}[]"

    def Const(self, d: s.Const) -> str:
        return f"{d.name} = {d.value}"

    def Var(self, d: s.Var) -> str:
        return d.name

    def ArrayVar(self, d: s.ArrayVar) -> str:
        return f"{d.name}[{d.bound}]"

    def Procedure(self, d: s.Procedure) -> str:
        return self.headed(f"PROCEDURE {d.name}{self.listed(d.parameters)};", self.show(d.block))

    def Function(self, d: s.Function) -> str:
        return self.headed(f"FUNCTION {d.name}{self.listed(d.parameters)};", self.show(d.block))

    def Block(self, k: s.Block) -> str:
        lines = []
        for word, group in itertools.groupby(k.declarations, section_of):
            shown = [self.show(declaration) for declaration in group]
            lines += (
                [f"{word} {(', ' if word == 'VAR' else '; ').join(shown)};"]
                if word
                else [f"{text};" for text in shown]
            )
        return "\n".join([*lines, self.between("BEGIN", k.statements, "END")])

    def Program(self, p: s.Program) -> str:
        return f"PROGRAM {p.name};\n{self.show(p.block)}."

    def listed(self, phrases: Sequence[Node]) -> str:
        return f"({', '.join([self.show(phrase) for phrase in phrases])})" if phrases else ""

    def between(self, opener: str, phrases: Sequence[Node], closer: str) -> str:
        shown = [self.show(phrase) for phrase in phrases]
        if self.is_short(line := "; ".join(shown)):
            return " ".join(word for word in (opener, line, closer) if word)
        return "\n".join([opener, self.indented(";\n".join(shown)), closer])


def section_of(declaration: s.Declaration) -> str:
    if isinstance(declaration, s.Var | s.ArrayVar):
        return "VAR"
    return "CONST" if isinstance(declaration, s.Const) else ""
