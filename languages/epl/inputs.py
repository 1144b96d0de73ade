"""An EPL program takes one integer for each of its in/out variables."""

from __future__ import annotations

from languages.epl.syntax import Number, Program
from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.runtime.io import integers
from semantics.runtime.numerals import numeral
from semantics.syntax.tree import walk
from semantics.text.diagnostics import counted, error, listed

MOST_BOUNDARIES = 4


class EplInputs(Inputs):
    def request(self, program: Program) -> str:
        return listed([variable.name for variable in program.variables])

    def check(self, program: Program, text: str) -> None:
        wanted, given = len(program.variables), len(integers(text))
        if given != wanted:
            message = f"the program takes {counted(wanted, 'integer')}, for {self.request(program)}"
            raise error(f"{message}, but the input has {given}", program.variables[0].span)

    def edges(self, program: Program) -> list[str]:
        count = len(program.variables)
        rows = [[z] * count for z in (0, 1, -1, 2, 2**63, -(2**31) - 1)]
        rows += [list(range(1, count + 1)), [7 - 9 * i for i in range(count)]]
        # A program's own numbers are where its behaviour is likely to change.
        numbers = sorted({a.value for a in walk(program) if isinstance(a, Number) and a.value > 2})
        rows += [[z] * count for z in numbers[-MOST_BOUNDARIES:]]
        return [_line(row) for row in rows]

    def invent(self, program: Program, choices: Choices) -> str:
        return _line([choices.integer() for _ in program.variables])


def _line(values: list[int]) -> str:
    return " ".join(map(numeral, values)) + "\n"
