"""Compiles syntax trees to machine code, with one clause for each node."""

from __future__ import annotations

from typing import Any

from semwb.kit import Compiler

from .machine import MACHINE

Cells = dict[str, int]


class Stack(Compiler):
    machine = MACHINE

    def Program(self, p: Any, scope: None) -> None:
        cells: Cells = {}
        for statement in p.statements:
            self.compile(statement, cells)

    def Assign(self, c: Any, cells: Cells) -> None:
        self.compile(c.value, cells)
        self.emit("STORE", cells.setdefault(c.name, len(cells)))

    Declare = Assign

    def If(self, c: Any, cells: Cells) -> None:
        self.compile(c.test, cells)
        self.emit("JUMPZ", end := self.label())
        for statement in c.body:
            self.compile(statement, cells)
        self.place(end)

    def Print(self, c: Any, cells: Cells) -> None:
        self.compile(c.value, cells)
        self.emit("PRINT")

    def Times(self, c: Any, cells: Cells) -> None:
        self.compile(c.count, cells)  # the count stays on the stack while the body runs
        top, end = self.place(self.label()), self.label()
        self.emit("COUNT", end)
        for statement in c.body:
            self.compile(statement, cells)
        self.emit("JUMP", top)
        self.place(end)
        self.emit("DROP")

    def Number(self, e: Any, cells: Cells) -> None:
        self.emit("PUSH", e.value)

    def Name(self, e: Any, cells: Cells) -> None:
        self.emit("LOAD", cells[e.name])

    def Add(self, e: Any, cells: Cells) -> None:
        self.binary(e.left, e.right, cells, "ADD")

    def Sub(self, e: Any, cells: Cells) -> None:
        self.binary(e.left, e.right, cells, "SUB")

    def Less(self, e: Any, cells: Cells) -> None:
        self.binary(e.left, e.right, cells, "LESS")
