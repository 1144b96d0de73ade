"""A skeme program reads as many data as it likes, so an invented input has plenty."""

from __future__ import annotations

from languages.skeme.syntax import Name, Program
from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.syntax.tree import all_nodes

DATA = 30
OTHER_DATA = ("word", "(1 (2.5 #t))", '"text"', "#\\a", "'(+ 1\n 2)", "()")


class SkemeInputs(Inputs):
    def reads(self, program: Program) -> bool:
        """A guess: a program can also reach `read` without spelling it."""
        return any(type(d) is Name and d.name in ("read", "load") for d in all_nodes(program))

    def edges(self, program: Program) -> list[str]:
        if not self.reads(program):
            return [""]
        return [f"{datum}\n" * DATA for datum in ("0", "1", "-1", "3", "()", ")")]

    def invent(self, program: Program, choices: Choices) -> str:
        if not self.reads(program):
            return ""
        return "".join(self.datum(choices) + choices.pick("\n ") for _ in range(DATA)) + "\n"

    def datum(self, choices: Choices) -> str:
        return choices.pick(OTHER_DATA) if choices.chance(0.2) else str(choices.integer())
