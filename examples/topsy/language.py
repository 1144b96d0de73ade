"""Topsy: Clang in the style of C. Only the text is new; the tree, rules and compilers are Clang's.

Terry gives one sample program and no grammar, so the rest is ours. `int A[N]` keeps Clang's N + 1
elements, each `cout` ends its line, and the case of names is ignored.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import semwb
from languages.clang import syntax as s
from languages.clang.text import ClangBuilder, ClangPrinter
from semwb.kit import Node

HERE = Path(__file__).parent
RELATIONS = {"=": "==", "<>": "!="}


class Building(ClangBuilder):
    enclosures = {"/*": "*/"}

    def STRING(self, text: str) -> str:
        return re.sub(r"\\(.)", r"\1", text[1:-1])

    def relation(self, text: str) -> str:
        return {topsy: clang for clang, topsy in RELATIONS.items()}.get(text, text)

    def advice(self, *_: object) -> str:
        return ""  # Clang's is about Clang's spelling


class Printing(ClangPrinter):
    def Program(self, p: s.Program) -> str:
        return f"void {p.name}(void) {self.show(p.block)}"

    def Block(self, k: s.Block) -> str:
        return self.braced([*k.declarations, *k.statements])

    def Const(self, d: s.Const) -> str:
        return f"const {super().Const(d)};"

    def Var(self, d: s.Var) -> str:
        return f"int {d.name};"

    def ArrayVar(self, d: s.ArrayVar) -> str:
        return f"int {super().ArrayVar(d)};"

    def Procedure(self, d: s.Procedure | s.Function) -> str:
        formals = ", ".join([f"int {self.show(parameter)}" for parameter in d.parameters])
        result = "int" if isinstance(d, s.Function) else "void"
        return f"{result} {d.name}({formals or 'void'}) {self.show(d.block)}"

    Function = Procedure

    def Skip(self, c: s.Skip) -> str:
        return ";"

    def Assign(self, c: s.Assign) -> str:
        return f"{self.show(c.place)} = {self.show(c.value)};"

    def Call(self, c: s.Call) -> str:
        return f"{c.name}{self.listed(c.arguments) or '()'};"

    def Compound(self, c: s.Compound) -> str:
        return self.braced(c.statements)

    def If(self, c: s.If) -> str:
        return f"if ({self.show(c.test)}) {self.show(c.body)}"

    def While(self, c: s.While) -> str:
        return f"while ({self.show(c.test)}) {self.show(c.body)}"

    def Return(self, c: s.Return) -> str:
        return "return;"

    def ReturnValue(self, c: s.ReturnValue) -> str:
        return f"return {self.show(c.value)};"

    def Read(self, c: s.Read) -> str:
        return " >> ".join(["cin", *[self.show(place) for place in c.places]]) + ";"

    def Write(self, c: s.Write) -> str:
        return " << ".join(["cout", *[self.show(item) for item in c.items]]) + ";"

    def Text(self, item: s.Text) -> str:
        return '"' + re.sub(r'["\\]', r"\\\g<0>", item.text) + '"'

    def Cobegin(self, c: s.Cobegin) -> str:
        return f"cobegin {self.braced(c.calls)}"

    def Wait(self, c: s.Wait) -> str:
        return f"wait({self.show(c.semaphore)});"

    def Signal(self, c: s.Signal) -> str:
        return f"signal({self.show(c.semaphore)});"

    def StackDump(self, c: s.StackDump) -> str:
        return "stackdump;"

    def Compare(self, b: s.Compare) -> str:
        return f"{self.show(b.left)} {RELATIONS.get(b.relation, b.relation)} {self.show(b.right)}"

    def braced(self, phrases: Sequence[Node]) -> str:
        return "\n".join(["{", *[self.indented(self.show(phrase)) for phrase in phrases], "}"])


language = semwb.language("clang").extend(
    "topsy",
    summary="Clang in the style of C",
    suffixes=[".topsy"],
    grammar=HERE / "grammar.lark",
    builder=Building,
    printer=Printing,
    examples=HERE / "examples",
)
