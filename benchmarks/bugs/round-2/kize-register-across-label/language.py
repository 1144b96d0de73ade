"""A variable just assigned is taken from IA, even after a label that a GOTO may reach."""

from typing import Any

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame
from machines.core.assembler import Label


class Buggy:
    held = None
    """The INT variable whose value is still in IA."""

    def emit(self, mnemonic: str, *operands: Any) -> None:
        self.held = None
        super().emit(mnemonic, *operands)

    def place(self, label: Label) -> Label:
        self.held = None
        return super().place(label)

    def Labelled(self, c: s.Labelled, frame: Frame) -> None:
        self._assembler.place(frame.labels[c.label].label)
        self.compile(c.statement, frame)

    def Assign(self, c: s.Assign, frame: Frame) -> None:
        super().Assign(c, frame)
        if isinstance(c.target, s.Name) and frame[c.target.name].type == "int":
            self.held = c.target

    def push_address(self, path: s.Expression, frame: Frame) -> str:
        held = self.held if isinstance(path, s.Name) else None  # a name's address leaves IA alone
        type = super().push_address(path, frame)
        self.held = held
        return type

    def Name(self, e: s.Name, frame: Frame) -> Any:
        return self.push("int") if e == self.held else super().Name(e, frame)


language = semwb.language("kize").extend("kize-register-across-label", compiler=Buggy)
