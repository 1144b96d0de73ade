"""A Clang program reads as many integers as it likes, so an invented input has plenty."""

from __future__ import annotations

from languages.clang.syntax import Program, Read
from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.syntax.tree import all_nodes

NUMBERS = 40


class ClangInputs(Inputs):
    def reads(self, program: Program) -> bool:
        return any(isinstance(phrase, Read) for phrase in all_nodes(program))

    def edges(self, program: Program) -> list[str]:
        if not self.reads(program):
            return [""]
        rows = [[z] * NUMBERS for z in (0, 1, -1, 2**31 - 1, -(2**31))]
        rows += [list(range(5, 5 - NUMBERS, -1)), [*range(1, 8), 0] * 5]
        return [" ".join(map(str, row)) + "\n" for row in rows] + ["x\n"]

    def invent(self, program: Program, choices: Choices) -> str:
        if not self.reads(program):
            return ""
        words = [self.number(choices) for _ in range(NUMBERS)]
        if choices.chance(0.04):
            words.insert(choices.below(3), choices.pick(("x", " - 1", ",")))
        return "".join(words) + "\n"

    def number(self, choices: Choices) -> str:
        """In any spelling that READ takes. A sign also parts a number from the one before."""
        z = choices.integer()
        if choices.chance(0.85):
            return f" {z}"
        return choices.pick((f"{z:+}", f"\n{z}", f" \t{z:+04}"))
