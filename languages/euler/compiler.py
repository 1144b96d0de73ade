"""From EULER to its machine. The program's block is number 1; blocks and procedures add one."""

from __future__ import annotations

from typing import Any

import attrs

from languages.euler import syntax as s
from machines import euler
from machines.core.assembler import Label
from machines.core.code import Code
from machines.core.compiler import Compiler
from machines.euler.instructions import NOWHERE
from machines.euler.operands import Up
from machines.euler.optimizer import optimized
from semantics.syntax.scopes import Scope


@attrs.frozen
class Slot:
    block: int
    ordinal: int
    is_formal: bool


@attrs.frozen
class Mark:
    """A label of the program."""

    block: int
    address: Label | int


class Frame(Scope[Any]):
    """The names of one block or procedure. Its level is its block number."""

    def __init__(self, outer: Frame | None) -> None:
        super().__init__(outer)
        self.slots = 0
        self.addresses: dict[str, Label] = {}
        """Of the statements that have labels."""

    def new_slot(self, name: str, is_formal: bool) -> None:
        self.slots += 1
        self[name] = Slot(self.level, self.slots, is_formal)


class EulerCompiler(Compiler):
    machine = euler.machine
    optimizes = True
    never_emits = ("loadvalue", "pajt")  # but for -O; coverage asks for them once they are emitted

    def Program(self, p: s.Program, scope: None) -> None:
        self.compile(p.block, Frame(None))
        self.emit("halt")

    def improve(self, code: Code) -> Code:
        return optimized(code)

    def block_number(self, block: int, frame: Frame) -> int | Up:
        """How code inside a frame names a block around it."""
        return Up(frame.level - block) if self.optimize else block

    # Blocks and procedures

    def Block(self, e: s.Block, outer: Frame) -> None:
        frame = Frame(outer)
        frame.addresses = {name: self.label() for c in e.statements for name in c.labels}
        self.emit("begin")
        for declaration in e.declarations:
            self.compile(declaration, frame)
        for position, statement in enumerate(e.statements):
            if position:
                self.emit(";")
            self.compile(statement, frame)
        self.emit("end")

    def Statement(self, c: s.Statement, frame: Frame) -> None:
        for name in c.labels:
            self.place(frame.addresses[name])
        self.compile(c.expression, frame)

    def New(self, d: s.New, frame: Frame) -> None:
        frame.new_slot(d.name, is_formal=False)
        self.emit("new")

    def Label(self, d: s.Label, frame: Frame) -> None:
        frame[d.name] = Mark(frame.level, frame.addresses.get(d.name, NOWHERE))

    def Quote(self, e: s.Quote, outer: Frame) -> None:
        frame, after = Frame(outer), self.label()
        self.emit("proc", after)
        for formal in e.formals:
            frame.new_slot(formal.name, is_formal=True)
            self.emit("formal")
        self.compile(e.body, frame)
        self.emit("endproc")
        self.place(after)

    # Variables

    def Name(self, v: s.Name, frame: Frame) -> None:
        meaning = frame[v.name]
        block = self.block_number(meaning.block, frame)
        if isinstance(meaning, Mark):
            self.emit("label", meaning.address, block)
        else:
            self.emit("@", meaning.ordinal, block)
            if meaning.is_formal:
                self.emit("value")

    def Subscript(self, v: s.Subscript, frame: Frame) -> None:
        self.binary(v.variable, v.index, frame, "]")

    def Dot(self, v: s.Dot, frame: Frame) -> None:
        self.compile(v.variable, frame)
        self.emit("value")

    def Operand(self, e: s.Operand, frame: Frame) -> None:
        self.compile(e.variable, frame)
        self.emit("value")

    def Address(self, e: s.Address, frame: Frame) -> None:
        self.compile(e.variable, frame)

    def Inspect(self, e: s.Inspect, frame: Frame) -> None:
        self.compile(e.variable, frame)
        self.emit(e.operator)

    def Assign(self, e: s.Assign, frame: Frame) -> None:
        self.binary(e.variable, e.value, frame, "<-")

    def Call(self, e: s.Call, frame: Frame) -> None:
        self.compile(e.variable, frame)
        self.gather(e.arguments, frame)
        self.emit("call")

    # Constants and operators. An operator's instruction is spelt as the operator is.

    def Number(self, e: s.Number, frame: Frame) -> None:
        self.emit("number", e.value)

    def Truth(self, e: s.Truth, frame: Frame) -> None:
        self.emit("logval", e.value)

    def Symbol(self, e: s.Symbol, frame: Frame) -> None:
        self.emit("symbol", e.text)

    def Undef(self, e: s.Undef, frame: Frame) -> None:
        self.emit("undef")

    def ListOf(self, e: s.ListOf, frame: Frame) -> None:
        self.gather(e.items, frame)

    def gather(self, items: tuple[s.Expression, ...], frame: Frame) -> None:
        for item in items:
            self.compile(item, frame)
        self.emit(")", len(items))

    def Unary(self, e: s.Unary, frame: Frame) -> None:
        self.compile(e.operand, frame)
        if e.operator != "+":
            self.emit("neg" if e.operator == "-" else e.operator)

    def Binary(self, e: s.Binary, frame: Frame) -> None:
        self.binary(e.left, e.right, frame, e.operator)

    def In(self, e: s.In, frame: Frame) -> None:
        self.emit("in")

    def Out(self, e: s.Out, frame: Frame) -> None:
        self.compile(e.value, frame)
        self.emit("out")

    # Control

    def And(self, e: s.And, frame: Frame) -> None:
        self.short_circuit(e, frame, "and")

    def Or(self, e: s.Or, frame: Frame) -> None:
        self.short_circuit(e, frame, "or")

    def short_circuit(self, e: s.And | s.Or, frame: Frame, mnemonic: str) -> None:
        after = self.label()
        self.compile(e.left, frame)
        self.emit(mnemonic, after)
        self.compile(e.right, frame)
        self.place(after)

    def If(self, e: s.If, frame: Frame) -> None:
        otherwise, after = self.label(), self.label()
        self.compile(e.test, frame)
        self.emit("then", otherwise)
        self.compile(e.then, frame)
        self.emit("else", after)
        self.place(otherwise)
        self.compile(e.otherwise, frame)
        self.place(after)

    def Goto(self, e: s.Goto, frame: Frame) -> None:
        self.compile(e.target, frame)
        self.emit("goto")
