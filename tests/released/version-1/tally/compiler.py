"""From trees to the machine: one clause for each node."""

from __future__ import annotations

from semwb.kit import Compiler

from . import syntax as s
from .machine import MACHINE

Cells = dict[str, int]


class ToStackMachine(Compiler):
    machine = MACHINE

    def Program(self, p: s.Program, scope: None) -> None:
        cells: Cells = {}
        for statement in p.statements:
            self.compile(statement, cells)

    def Assign(self, c: s.Assign, cells: Cells) -> None:
        self.compile(c.value, cells)
        self.emit("STORE", cells.setdefault(c.name, len(cells)))

    def Print(self, c: s.Print, cells: Cells) -> None:
        self.compile(c.value, cells)
        self.emit("PRINT")

    def Times(self, c: s.Times, cells: Cells) -> None:
        self.compile(c.count, cells)  # it stays on the stack while the body runs
        top, end = self.place(self.label()), self.label()
        self.emit("COUNT", end)
        for statement in c.body:
            self.compile(statement, cells)
        self.emit("JUMP", top)
        self.place(end)
        self.emit("DROP")

    def Number(self, e: s.Number, cells: Cells) -> None:
        self.emit("PUSH", e.value)

    def Name(self, e: s.Name, cells: Cells) -> None:
        self.emit("LOAD", cells.setdefault(e.name, len(cells)))

    def Add(self, e: s.Add, cells: Cells) -> None:
        self.binary(e.left, e.right, cells, "ADD")

    def Sub(self, e: s.Sub, cells: Cells) -> None:
        self.binary(e.left, e.right, cells, "SUB")
