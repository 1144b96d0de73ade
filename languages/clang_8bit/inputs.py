"""Inputs for clang-8bit: words of every size, in every spelling that the machine's INI takes."""

from __future__ import annotations

from languages.clang.inputs import ClangInputs
from languages.clang.syntax import Program
from semantics.runtime.choices import Choices

PLENTY = 60
EDGES = (0, 1, -1, 127, -128, -127, 64, 128, 255, 256, 1000, 2**31 - 1, 1 - 2**31)
SEPARATORS = ("\n", " \t", "\r\n", ",", "-", "+", "g", "G", "@", "`", "/", ":", "é", " é\x02")
MISHAPS = ("\x01", "7\x01", "-\x01", "x", "!", "\x7f", "- ", "2147483648", "1a", "1f", "1A", "1F")


class ByteInputs(ClangInputs):
    def edges(self, program: Program) -> list[str]:
        if not self.reads(program):
            return [""]
        rows = [[z] * PLENTY for z in (0, 1, -1, 127, -128)]
        rows += [list(range(5, 5 - PLENTY, -1)), [*range(1, 8), 0] * 8, [200, -200, 0] * 20]
        return [" ".join(map(str, row)) + "\n" for row in rows] + ["x\n", "12a\n"]

    def invent(self, program: Program, choices: Choices) -> str:
        if not self.reads(program):
            return ""
        entries = [self.entry(choices) for _ in range(PLENTY)]
        if choices.chance(0.04):
            entries[choices.below(3)] = choices.pick(MISHAPS) + " "
        return "".join(entries)

    def entry(self, choices: Choices) -> str:
        """A number, and what ends it."""
        small, any_word = choices.between(-9, 9), choices.between(-128, 127)
        z = choices.pick((small, any_word, any_word, choices.pick(EDGES)))
        if choices.chance(0.8):
            return f"{z} "
        return choices.pick((f"{z}", f"{z:+}", f"{z:04}")) + choices.pick(SEPARATORS)
