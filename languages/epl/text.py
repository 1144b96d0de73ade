"""EPL between text and trees."""

from __future__ import annotations

import functools
import itertools
from typing import Any

from languages.epl import syntax as s
from languages.epl.layout import Layout
from semantics.runtime.numerals import numeral
from semantics.syntax.builder import Builder
from semantics.syntax.printer import Printer, operator
from semantics.text.source import Span

OR, AND, NOT, RELATION, SUM, PRODUCT, SIGN = 10, 20, 30, 40, 50, 60, 70


class EplBuilder(Builder):
    @functools.cached_property
    def layout(self) -> Layout:
        return Layout(self.source, self.diagnostics)

    def block(self, data: tuple[Any, Any], *rest: Any) -> s.Block:
        (constants, variables), (*procedures, body) = data, rest
        if procedures:
            self.layout.check(procedures[-1], self.layout.first_of(body))
        return s.Block((*(constants or ()), *(variables or ()), *procedures), body)

    def sequence(self, *commands: s.Command) -> s.Command:
        for command, following in itertools.pairwise(commands):
            self.layout.check(command, following)
        return s.sequence(list(commands))

    def group(self, command: s.Command) -> s.Command:
        self.layout.bracket(command, self.span)
        return command

    def signed(self, minus: str | None, value: int) -> int:
        return -value if minus else value

    def true(self) -> s.Truth:
        return s.Truth(True)

    def false(self) -> s.Truth:
        return s.Truth(False)

    def advice(self, found: Span, expected: set[str]) -> str:
        before = self.source.text[: found.start].rstrip()
        if found.text == "=" and "':='" in expected:
            return "assignment is written ':='"
        if found.text == "else" and before.endswith(";"):
            return "no ';' may stand before 'else', and several commands need [brackets]"
        if found.text in ("<", "<=", ">", ">=", "=", "<>") and "'+'" in expected:
            return "a comparison is not a number: it can only be tested, by 'if' or 'while'"
        if not found.text and "'.'" in expected:
            return "a program ends with '.'"
        if "';'" in expected and "\n" in self.source.text[len(before) : found.start]:
            return "is a ';' missing at the end of the line before?"
        return ""


class EplPrinter(Printer):
    def Number(self, a: s.Number) -> str:
        return numeral(a.value)

    def Name(self, a: s.Name) -> str:
        return a.name

    def Neg(self, a: s.Neg) -> str:
        return self.prefix("-", a.operand, SIGN)

    Add = operator("+", SUM)
    Sub = operator("-", SUM)
    Mul = operator("*", PRODUCT)
    Div = operator("/", PRODUCT)

    def Truth(self, b: s.Truth) -> str:
        return "true" if b.value else "false"

    def Compare(self, b: s.Compare) -> str:
        return self.infix(b.left, b.relation, b.right, RELATION)

    def Not(self, b: s.Not) -> str:
        return self.prefix("not ", b.operand, NOT)

    And = operator("and", AND)
    Or = operator("or", OR)

    def Skip(self, c: s.Skip) -> str:
        return "skip"

    def Assign(self, c: s.Assign) -> str:
        return f"{c.name} := {self.show(c.value)}"

    def Call(self, c: s.Call) -> str:
        return f"{c.name}()"

    def Sequence(self, c: s.Sequence) -> str:
        return self.bracketed([self.show(command) for command in c.commands])

    def If(self, c: s.If) -> str:
        return self.headed(f"if {self.show(c.test)} then", self.show(c.then))

    def IfElse(self, c: s.IfElse) -> str:
        then = self.show(c.then)
        if not isinstance(c.then, s.Skip | s.Assign | s.Call | s.Sequence):
            then = self.bracketed([then])  # it might end in an `if`, which would take the `else`
        first = self.headed(f"if {self.show(c.test)} then", then)
        second = self.headed("else", self.show(c.otherwise))
        return f"{first} {second}" if self.is_short(first + second) else f"{first}\n{second}"

    def While(self, c: s.While) -> str:
        return self.headed(f"while {self.show(c.test)} do", self.show(c.body))

    def Const(self, d: s.Const) -> str:
        return f"{d.name} = {numeral(d.value)}"

    def Var(self, d: s.Var) -> str:
        return d.name

    def Proc(self, d: s.Proc) -> str:
        return self.headed(f"proc {d.name};", self.show(d.block))

    def Block(self, k: s.Block) -> str:
        return "\n".join([*self.declarations(k), self.show(k.body)])

    def Program(self, p: s.Program) -> str:
        heading = f"in/out {', '.join([self.show(variable) for variable in p.variables])};"
        body = p.block.body
        commands = body.commands if isinstance(body, s.Sequence) else [body]
        main = ";\n".join([self.show(command) for command in commands])
        return "\n".join([heading, *self.declarations(p.block), main + "."])

    def declarations(self, block: s.Block) -> list[str]:
        lines = []
        for word, kind in (("const", s.Const), ("var", s.Var)):
            if items := [self.show(d) for d in block.declarations if isinstance(d, kind)]:
                lines.append(f"{word} {', '.join(items)};")
        others = [d for d in block.declarations if not isinstance(d, s.Const | s.Var)]
        return lines + [f"{self.show(declaration)};" for declaration in others]

    def bracketed(self, commands: list[str]) -> str:
        if self.is_short(line := "; ".join(commands)):
            return f"[{line}]"
        return "[" + ";\n".join(commands).replace("\n", "\n ") + "]"
