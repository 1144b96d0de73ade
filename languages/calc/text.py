"""CALC between text and trees."""

from __future__ import annotations

from typing import Any

from languages.calc import syntax as s
from languages.kaiser.text import KaiserBuilder, KaiserPrinter
from semantics.text.source import Span


class CalcBuilder(KaiserBuilder):
    reserved = frozenset({"astring", "decimal", "global", "identifier", "number"})

    def program(self, name: str, variables: Any, procedure: str, statements: Any) -> s.Program:
        return s.Program(name, variables or (), procedure, statements)

    def advice(self, found: Span, expected: set[str]) -> str:
        if found.text == "-" and "a number" in expected:
            return "CALC has no unary minus: write 0 - x"
        return super().advice(found, expected)


class CalcPrinter(KaiserPrinter):
    def Read(self, c: s.Read) -> str:
        return f"readln ({self.show(c.target)});"

    def Write(self, c: s.Write) -> str:
        return f"writeln ({self.show(c.item)});"

    def Program(self, p: s.Program) -> str:
        lines = [f"program {p.name}"]
        if p.variables:
            lines.append("  variables")
        lines += [f"    {self.show(variable)}" for variable in p.variables]
        lines += ["begin", f"  procedure {p.procedure}", "  begin"]
        lines += [f"    {self.show(statement)}" for statement in p.statements]
        return "\n".join([*lines, "  end", "end"])
