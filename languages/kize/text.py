"""KIZE between text and trees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from languages.kaiser.text import FACTOR, PRODUCT, RELATION, SUM, KaiserBuilder, KaiserPrinter
from languages.kize import syntax as s
from semantics.syntax.printer import operator
from semantics.syntax.tree import Node, children
from semantics.text.source import Span

SECTIONS: dict[str, tuple[type, ...]] = {
    "constants": (s.Constant,),
    "types": (s.ArrayType, s.RecordType),
    "variables": (s.Variable,),
    "procedures": (s.Signature,),
}


class KizeBuilder(KaiserBuilder):
    reserved = frozenset(
        {"astring", "char", "decimal", "identifier", "number", "pointer", "string"}
    )

    def program(self, name: str, *parts: Any) -> s.Program:
        *sections, procedures = parts
        return s.Program(name, tuple([d for each in sections for d in each or ()]), procedures)

    def procedure(self, name: str, labels: Any, variables: Any, body: s.Block) -> s.Procedure:
        return s.Procedure(name, labels or (), variables or (), body)

    def parameter(self, passing: str | None, name: str, type: str) -> s.Parameter:
        return s.Parameter(name, type, passing == "var")

    def pointer_to(self, type: str) -> str:
        return f"^{type}"

    def block(self, *statements: s.Statement) -> s.Block:
        return s.Block(statements)

    def read(self, targets: Any) -> s.Read:
        return s.Read(targets, False)

    def read_line(self, targets: Any) -> s.Read:
        return s.Read(targets, True)

    def write(self, items: Any) -> s.Write:
        return s.Write(items, False)

    def write_line(self, items: Any) -> s.Write:
        return s.Write(items, True)

    def group(self, e: s.Expression) -> s.Expression:
        return s.Bracketed(e) if isinstance(e, s.PATHS) else e

    def advice(self, found: Span, expected: set[str]) -> str:
        word = found.text.lower()
        if word == "to" and "'upto'" in expected:
            return "FOR counts with 'upto' or 'downto'"
        if word in ("+", "-") and "a number" in expected:
            return "a sign can only open an expression; elsewhere, put it in parentheses"
        if word in ("=", "<>", "<", "<=", ">", ">=") and "'and'" in expected:
            return "'and' and 'or' bind tighter than comparisons: write (a < b) and (c < d)"
        if word == "(" and "':='" in expected:
            return "a subroutine is called with 'call'"
        return super().advice(found, expected)


def ends_in_if(c: s.Statement) -> bool:
    """Whether an `else` after this statement would become a part of it."""
    while isinstance(c, s.IfElse | s.Case | s.While | s.For | s.Labelled):
        c = getattr(c, c.__match_args__[-1])
    # A statement that an extension declares may end in another, whatever that is.
    is_open = c._is_declared and any(isinstance(part, s.Statement) for part in children(c)[-1:])
    return isinstance(c, s.If) or is_open


class KizePrinter(KaiserPrinter):
    short_line = 72
    # Expressions

    def Element(self, e: s.Element) -> str:
        return f"{self.show(e.array)}[{self.show(e.index)}]"

    def Field(self, e: s.Field) -> str:
        return f"{self.show(e.record)}.{e.name}"

    def Target(self, e: s.Target) -> str:
        return f"{self.show(e.pointer)}^"

    def Bracketed(self, e: s.Bracketed) -> str:
        return f"({self.show(e.path)})"

    def Null(self, e: s.Null) -> str:
        return "null"

    def Address(self, e: s.Address) -> str:
        return f"&{self.show(e.path)}"

    def New(self, e: s.New) -> str:
        return f"new {e.type}"

    def Plus(self, e: s.Plus) -> str:
        return self.at_level(f"+{self.operand(e.operand, PRODUCT)}", SUM)

    def Minus(self, e: s.Minus) -> str:
        return self.at_level(f"-{self.operand(e.operand, PRODUCT)}", SUM)

    def Compare(self, e: s.Compare) -> str:
        text = f"{self.operand(e.left, SUM)} {e.relation} {self.operand(e.right, SUM)}"
        return self.at_level(text, RELATION)

    def Not(self, e: s.Not) -> str:
        return self.prefix("not ", e.operand, FACTOR)

    And = operator("and", PRODUCT)
    Or = operator("or", SUM)

    def Apply(self, e: s.Apply) -> str:
        return f"{e.name} {self.listed(e.arguments)}"

    # Statements

    def Empty(self, c: s.Empty) -> str:
        return ";"

    def Read(self, c: s.Read) -> str:
        return f"{'readln' if c.ends_line else 'read'} {self.listed(c.targets)};"

    def Write(self, c: s.Write) -> str:
        return f"{'writeln' if c.ends_line else 'write'} {self.listed(c.items)};"

    def Block(self, c: s.Block) -> str:
        return self.between("do", c.statements, "end;")

    def Labelled(self, c: s.Labelled) -> str:
        return f"{c.label} {self.show(c.statement)}"

    def Goto(self, c: s.Goto) -> str:
        return f"goto {c.label};"

    def If(self, c: s.If) -> str:
        return self.between(f"if ({self.show(c.test)}) then", [c.then])

    def IfElse(self, c: s.IfElse) -> str:
        then = s.Block((c.then,)) if ends_in_if(c.then) else c.then
        first = self.between(f"if ({self.show(c.test)}) then", [then])
        return f"{first}\n{self.between('else', [c.otherwise])}"

    def Arm(self, arm: s.Arm) -> str:
        return self.between(f"{arm.value} :", [arm.statement])

    def Case(self, c: s.Case) -> str:
        arms = [*[self.show(arm) for arm in c.arms], self.between("default :", [c.default])]
        return self.laid_out(f"case ({self.show(c.selector)}) of", arms)

    def While(self, c: s.While) -> str:
        return self.between(f"while ({self.show(c.test)})", [c.body])

    def Repeat(self, c: s.Repeat) -> str:
        return self.between("repeat", c.body.statements, f"until ({self.show(c.test)});")

    def For(self, c: s.For) -> str:
        bounds = f"{self.show(c.start)} {c.direction} {self.show(c.limit)}"
        return self.between(f"for {self.show(c.counter)} := {bounds}", [c.body])

    def Next(self, c: s.Next) -> str:
        return "next;"

    def Break(self, c: s.Break) -> str:
        return "break;"

    def Call(self, c: s.Call) -> str:
        return f"call {c.name} {self.listed(c.arguments)};"

    def Return(self, c: s.Return) -> str:
        return f"return {self.show(c.value)};" if c.value else "return;"

    def Dispose(self, c: s.Dispose) -> str:
        return f"dispose {self.show(c.pointer)};"

    # Declarations

    def Constant(self, d: s.Constant) -> str:
        return f"{d.name} : {self.show(d.value)};"

    def ArrayType(self, d: s.ArrayType) -> str:
        return f"{d.name} : array [{self.show(d.length)}] of {d.element};"

    def RecordType(self, d: s.RecordType) -> str:
        return self.between(f"{d.name} : record", d.fields, "end;")

    def Parameter(self, d: s.Parameter) -> str:
        return f"{'var ' if d.is_var else ''}{d.name} : {d.type}"

    def Signature(self, d: s.Signature) -> str:
        return f"{d.name} {self.listed(d.parameters)}{f' : {d.result}' if d.result else ''};"

    def Label(self, d: s.Label) -> str:
        return f"{d.number};"

    def Procedure(self, p: s.Procedure) -> str:
        sections = self.sections({"labels": p.labels, "variables": p.variables})
        body = [self.indented(self.show(c)) for c in p.body.statements]
        return "\n".join([f"procedure {p.name}", *sections, "begin", *body, "end"])

    def Program(self, p: s.Program) -> str:
        sections = {
            word: [d for d in p.declarations if isinstance(d, kinds)]
            for word, kinds in SECTIONS.items()
        }
        body = [self.indented(self.show(procedure)) for procedure in p.procedures]
        return "\n".join([f"program {p.name}", *self.sections(sections), "begin", *body, "end"])

    # Layout

    def listed(self, phrases: Sequence[Node]) -> str:
        return f"({', '.join([self.show(phrase) for phrase in phrases])})"

    def sections(self, by_word: Mapping[str, Sequence[Node]]) -> list[str]:
        return [self.indented(self.between(word, ds)) for word, ds in by_word.items() if ds]

    def between(self, opening: str, phrases: Sequence[Node], closing: str = "") -> str:
        return self.laid_out(opening, [self.show(phrase) for phrase in phrases], closing)

    def laid_out(self, opening: str, texts: list[str], closing: str = "") -> str:
        """On one line if that is short, and otherwise with the texts indented."""
        line = " ".join(filter(None, [opening, *texts, closing]))
        if self.is_short(line):
            return line
        return "\n".join(filter(None, [opening, *map(self.indented, texts), closing]))
