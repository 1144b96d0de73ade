"""From EPL to the AM. In/out variables are at level 0, and the main block is level 1."""

from __future__ import annotations

from typing import Any

import attrs

from languages.epl import syntax as s
from machines.am import AM
from machines.core.assembler import Label
from machines.core.compiler import Compiler, Printed
from semantics.syntax.scopes import Scope


@attrs.frozen
class Literal:
    value: int


@attrs.frozen
class Slot:
    level: int
    offset: int


@attrs.frozen
class Routine:
    entry: Label
    level: int
    """Of the block that declares it."""
    size: int


class Frame(Scope[Any]):
    """The names of one block, and where its code begins."""

    def __init__(self, outer: Frame | None, entry: Label) -> None:
        super().__init__(outer)
        self.entry = entry
        self.slots = 0

    def new_slot(self) -> Slot:
        self.slots += 1
        return Slot(self.level, self.slots)


class EplCompiler(Compiler):
    machine = AM

    def Program(self, p: s.Program, scope: None) -> None:
        in_out, main = Frame(None, Label()), self.label()
        for variable in p.variables:
            self.compile(variable, in_out)
        self.emit("CALL", main, 0, self.frame_size(p.block))
        self.emit("JMP", 0)
        self.compile(p.block, Frame(in_out, main))

    @classmethod
    def output(cls, program: s.Program, printed: str) -> str:
        """Put names to the final values. What an extension printed earlier stays as it is."""
        start = printed.results_at if isinstance(printed, Printed) else 0
        lines = printed[start:].splitlines(keepends=True)
        names = [f"{variable.name} = " for variable in program.variables]
        return printed[:start] + "".join(
            name + line for name, line in zip(names + [""] * len(lines), lines, strict=False)
        )

    # Blocks. A declaration's clause only enters its name, so that all are known before any is used.

    def Block(self, k: s.Block, frame: Frame) -> None:
        for declaration in k.declarations:
            self.compile(declaration, frame)
        for declaration in k.declarations:
            if isinstance(declaration, s.Proc):
                self.procedure(declaration, frame)
        self.place(frame.entry)
        self.compile(k.body, frame)
        self.emit("RET")

    def Const(self, d: s.Const, frame: Frame) -> None:
        frame[d.name] = Literal(d.value)

    def Var(self, d: s.Var, frame: Frame) -> None:
        frame[d.name] = frame.new_slot()

    def Proc(self, d: s.Proc, frame: Frame) -> None:
        frame[d.name] = Routine(self.label(), frame.level, self.frame_size(d.block))

    def procedure(self, d: s.Proc, frame: Frame) -> None:
        self.compile(d.block, Frame(frame, frame[d.name].entry))

    def frame_size(self, block: s.Block) -> int:
        return sum(isinstance(declaration, s.Var) for declaration in block.declarations)

    # Commands

    def Skip(self, c: s.Skip, frame: Frame) -> None:
        pass

    def Assign(self, c: s.Assign, frame: Frame) -> None:
        slot = frame[c.name]
        self.compile(c.value, frame)
        self.emit("STORE", frame.level - slot.level, slot.offset)

    def Call(self, c: s.Call, frame: Frame) -> None:
        routine = frame[c.name]
        self.emit("CALL", routine.entry, frame.level - routine.level, routine.size)

    def Sequence(self, c: s.Sequence, frame: Frame) -> None:
        for command in c.commands:
            self.compile(command, frame)

    def If(self, c: s.If, frame: Frame) -> None:
        end = self.label()
        self.unless(c.test, frame, end)
        self.compile(c.then, frame)
        self.place(end)

    def IfElse(self, c: s.IfElse, frame: Frame) -> None:
        otherwise, end = self.label(), self.label()
        self.unless(c.test, frame, otherwise)
        self.compile(c.then, frame)
        self.emit("JMP", end)
        self.place(otherwise)
        self.compile(c.otherwise, frame)
        self.place(end)

    def While(self, c: s.While, frame: Frame) -> None:
        top, end = self.place(self.label()), self.label()
        self.unless(c.test, frame, end)
        self.compile(c.body, frame)
        self.emit("JMP", top)
        self.place(end)

    def unless(self, test: s.Condition, frame: Frame, target: Label) -> None:
        """Jump to the target if the test is false."""
        self.compile(test, frame)
        self.emit("JFALSE", target)

    # Expressions, in postfix order

    def Number(self, a: s.Number, frame: Frame) -> None:
        self.emit("LIT", a.value)

    def Name(self, a: s.Name, frame: Frame) -> None:
        meaning = frame[a.name]
        if isinstance(meaning, Literal):
            self.emit("LIT", meaning.value)
        else:
            self.emit("LOAD", frame.level - meaning.level, meaning.offset)

    def Neg(self, a: s.Neg, frame: Frame) -> None:
        self.emit("LIT", 0)
        self.compile(a.operand, frame)
        self.emit("SUB")

    def Add(self, a: s.Add, frame: Frame) -> None:
        self.binary(a.left, a.right, frame, "ADD")

    def Sub(self, a: s.Sub, frame: Frame) -> None:
        self.binary(a.left, a.right, frame, "SUB")

    def Mul(self, a: s.Mul, frame: Frame) -> None:
        self.binary(a.left, a.right, frame, "MULT")

    def Div(self, a: s.Div, frame: Frame) -> None:
        self.binary(a.left, a.right, frame, "DIV")

    def Truth(self, b: s.Truth, frame: Frame) -> None:
        self.emit("LIT", 1 if b.value else 0)

    def Compare(self, b: s.Compare, frame: Frame) -> None:
        mnemonics = {"<": "LT", "<=": "LE", ">": "GT", ">=": "GE", "=": "EQ", "<>": "NE"}
        self.binary(b.left, b.right, frame, mnemonics[b.relation])

    def Not(self, b: s.Not, frame: Frame) -> None:
        self.compile(b.operand, frame)
        self.emit("NOT")

    def And(self, b: s.And, frame: Frame) -> None:
        self.binary(b.left, b.right, frame, "AND")

    def Or(self, b: s.Or, frame: Frame) -> None:
        self.binary(b.left, b.right, frame, "OR")
