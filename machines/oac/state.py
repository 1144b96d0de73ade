"""The machine's state: its registers, and the variables that the input gave."""

from __future__ import annotations

import itertools

from machines.core.code import Code, brief
from machines.core.diagram import Cell, Diagram
from machines.core.machine import MOST_SHOWN, State
from machines.oac.variables import load
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault


class Registers(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.variables = load(code, io.rest())
        self.registers: dict[int, int] = {}
        """The registers that have been set, by number."""

    def read(self, r: int) -> int:
        if r not in self.registers:
            raise Fault("unset register", f"R{brief(r)} has no value")
        return self.registers[r]

    def cells(self) -> int:
        return len(self.registers)

    def picture(self) -> str:
        return " ".join(f"{name}={value}" for name, value in self._shown())

    def diagram(self) -> Diagram:
        variables = [(name, str(value)) for name, value in self.variables.items()]
        return Diagram(registers=(*self._shown(), *variables))

    def _shown(self) -> list[Cell]:
        """Return the registers that came into use last, after a count of any others."""
        latest = sorted(itertools.islice(reversed(self.registers), MOST_SHOWN))
        shown = [(f"R{brief(r)}", str(self.registers[r])) for r in latest]
        others = len(self.registers) - len(shown)
        return [("others", str(others)), *shown] if others else shown
