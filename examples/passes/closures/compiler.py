"""The last step of the pipeline: from blocks with closures to the register machine."""

from __future__ import annotations

from typing import Any

from semwb.kit import Compiler

from .machine import MACHINE

Scope = tuple[str, ...]  # the name in each register of the frame


class Registers(Compiler):
    """The code of a block, or of an operation, leaves its value on the stack."""

    machine = MACHINE

    def load(self, scope: Scope, *names: str) -> None:
        for name in names:
            self.emit("LOAD", max(at for at, each in enumerate(scope) if each == name))

    def Program(self, program: Any, scope: None) -> None:
        self.compile(program.body, ())
        self.emit("OUT")

    def Ret(self, block: Any, scope: Scope) -> None:
        self.load(scope, block.name)

    def Bind(self, block: Any, scope: Scope) -> None:
        self.compile(block.op, scope)
        self.emit("STORE", len(scope))
        self.compile(block.rest, (*scope, block.name))

    def Const(self, op: Any, scope: Scope) -> None:
        self.emit("PUSH", op.value)

    def Copy(self, op: Any, scope: Scope) -> None:
        self.load(scope, op.name)

    def Slot(self, op: Any, scope: Scope) -> None:
        self.emit("SLOT", op.index)

    def Minus(self, op: Any, scope: Scope) -> None:
        self.load(scope, op.left, op.right)
        self.emit("SUB")

    def Invoke(self, op: Any, scope: Scope) -> None:
        self.load(scope, op.function, op.argument)
        self.emit("CALL")

    def Out(self, op: Any, scope: Scope) -> None:
        self.load(scope, op.name, op.name)
        self.emit("OUT")

    def Branch(self, op: Any, scope: Scope) -> None:
        otherwise, end = self.label(), self.label()
        self.load(scope, op.test)
        self.emit("JNZ", otherwise)
        self.compile(op.then, scope)
        self.emit("JUMP", end)
        self.place(otherwise)
        self.compile(op.otherwise, scope)
        self.place(end)

    def Clo(self, op: Any, scope: Scope) -> None:
        end = self.label()
        self.emit("JUMP", end)
        body = self.place(self.label())
        self.compile(op.body, (op.name,))
        self.emit("RETURN")
        self.place(end)
        self.load(scope, *op.captured)
        self.emit("CLOSE", body, len(op.captured))
