"""An EULER program reads its input a character at a time."""

from __future__ import annotations

from languages.euler.syntax import In, Program
from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.syntax.tree import walk

ALPHABET = 'ab01 2789.-"Z\n'
INVENTED_LENGTH = 60


class EulerInputs(Inputs):
    def edges(self, program: Program) -> list[str]:
        if not _reads(program):
            return [""]
        return [line * 20 for line in ("\n", "0\n", "12 345 6.\n", "Some words, and a stop.\n")]

    def invent(self, program: Program, choices: Choices) -> str:
        if not _reads(program):
            return ""
        return "".join([choices.pick(ALPHABET) for _ in range(INVENTED_LENGTH)]) + "\n"


def _reads(program: Program) -> bool:
    return any(isinstance(phrase, In) for phrase in walk(program))
