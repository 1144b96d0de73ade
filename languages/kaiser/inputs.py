"""Input for CALC and KIZE: lines of numbers, in the forms that the machine can read."""

from __future__ import annotations

from typing import Any

from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.syntax.tree import all_nodes

MOST_LINES = 200
ODD_INTEGERS = ("+4", "007", "-0", *[str(z) for z in (2**63 - 1, 1 - 2**63, -(2**63), 10**25)])
REALS = ("2.5", "-0.75", "6.", "1e3", "2.5E-2", "-1.5e+1", "3e", "0.1", ".25", "-.5")
MALFORMED = ("x", "-", ".", "+e1")


class NumberInputs(Inputs):
    lines_for_each_read = 1

    def reads(self, program: Any) -> bool:
        return self.lines(program) > 0

    def edges(self, program: Any) -> list[str]:
        lines = self.lines(program)
        rows = [[str(z)] * lines for z in (0, 1, -1, 2, 2**63 - 1, -(2**63))]
        rows.append([str(z) for z in range(lines, 0, -1)])
        return list(dict.fromkeys("".join(f"{number}\n" for number in row) for row in rows))

    def invent(self, program: Any, choices: Choices) -> str:
        # An INT that reads a real leaves its fraction behind, so some inputs have none.
        reals = 0.5 if choices.chance(0.3) else 0
        return "".join(_line(choices, reals) for _ in range(self.lines(program)))

    def lines(self, program: Any) -> int:
        """How many lines the program is likely to be content with."""
        reads = [phrase for phrase in all_nodes(program) if type(phrase).__name__ == "Read"]
        return min(len(reads) * self.lines_for_each_read, max(len(reads), MOST_LINES))


def _line(choices: Choices, reals: float) -> str:
    unusual = MALFORMED if choices.chance(0.06) else REALS
    first = choices.pick(unusual) if choices.chance(reals) else _integer(choices)
    return first + choices.pick(("\n", " 3\n", "\n\n", "\t-2 8\n", "\n  "))


def _integer(choices: Choices) -> str:
    return choices.pick(ODD_INTEGERS) if choices.chance(0.1) else str(choices.integer())
