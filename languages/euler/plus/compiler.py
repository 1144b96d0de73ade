"""The new instructions, and the code for the new phrases."""

from __future__ import annotations

from typing import Any

import attrs

from languages.euler.compiler import EulerCompiler, Frame
from languages.euler.plus import syntax as s
from machines.core.assembler import Label
from machines.core.instruction import instruction
from machines.euler import EulerState
from machines.euler.heights import Records
from machines.euler.operands import BLOCK, Up
from machines.euler.values import checked
from semantics.runtime.costs import spend_on_items


@instruction("s -- l")
def explode(m: EulerState, symbol: Any) -> list[str]:
    """A new list of the characters of s."""
    spend_on_items(len(checked(symbol, str)))
    return [*symbol]


@instruction("l -- s")
def implode(m: EulerState, elements: Any) -> str:
    """The symbols of l, joined."""
    symbols = [checked(element, str) for element in checked(elements, list)]
    spend_on_items(max(len(symbols), sum(map(len, symbols))))
    return "".join(symbols)


@instruction("... --", operands={"bn": BLOCK}, shape=Records.cut_to)
def popto(m: EulerState, bn: int | Up) -> None:
    """Cut the stack back to the record of block bn, and make that the current one."""
    m.unwind(m.find(bn))


@attrs.frozen
class Loop:
    block: int
    top: Label
    bottom: Label


class Compiling(EulerCompiler):
    def Explode(self, e: s.Explode, frame: Frame) -> None:
        self.compile(e.operand, frame)
        self.emit("explode")

    def Implode(self, e: s.Implode, frame: Frame) -> None:
        self.compile(e.operand, frame)
        self.emit("implode")

    def While(self, e: s.While, outer: Frame) -> None:
        frame = Frame(outer)
        self.emit("begin")
        frame[s.LOOP] = loop = Loop(frame.level, self.place(self.label()), self.label())
        self.compile(e.test, frame)
        self.emit("and", loop.bottom)
        self.compile(e.body, frame)
        self.emit(";")
        self.emit("else", loop.top)
        self.place(loop.bottom)
        self.emit("end")

    def Next(self, e: s.Next, frame: Frame) -> None:
        loop = frame[s.LOOP]
        self.emit("popto", self.block_number(loop.block, frame))
        self.emit("else", loop.top)

    def Break(self, e: s.Break, frame: Frame) -> None:
        loop = frame[s.LOOP]
        self.emit("popto", self.block_number(loop.block, frame))
        self.emit("logval", True)
        self.emit("else", loop.bottom)
