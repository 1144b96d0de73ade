"""Arguments travel on the data stack, and the callee moves them into its frame.

A reference is an address. The AM's links are distances from the top, which moves, so addresses
count from the bottom of the procedure stack, and three new instructions make and follow them.
"""

from __future__ import annotations

from typing import Any

import attrs

from languages.epl import syntax as epl
from languages.epl.compiler import EplCompiler, Frame, Routine, Slot
from machines.am import AMState
from semwb.kit import NATURAL, instruction

from .syntax import ByReference, Parameter


@instruction("-- a", operands={"dif": NATURAL, "off": NATURAL})
def ADDR(m: AMState, dif: int, off: int) -> int:
    """The address of the variable that LOAD(dif,off) would read."""
    return len(m.p) - (m.base(dif) + off + 2)


@instruction("a -- z")
def LOADI(m: AMState, a: int) -> int:
    """The value at address a."""
    return m.p[m.index(len(m.p) - a)]


@instruction("z a --")
def STOREI(m: AMState, z: int, a: int) -> None:
    """Set the variable at address a to z."""
    m.p[m.index(len(m.p) - a)] = z


class Pointer(Slot):
    """A slot that holds the address of the variable meant."""


@attrs.frozen
class Signature(Routine):
    parameters: tuple[Parameter, ...]


class Compiling(EplCompiler):
    def Proc(self, d: Any, frame: Frame) -> None:
        size = len(d.parameters) + self.frame_size(d.block)
        frame[d.name] = Signature(self.label(), frame.level, size, d.parameters)

    def procedure(self, d: Any, frame: Frame) -> None:
        inner = Frame(frame, self.label())
        self.place(frame[d.name].entry)
        for parameter in reversed(d.parameters):
            slot = inner.new_slot()
            is_reference = isinstance(parameter, ByReference)
            inner[parameter.name] = Pointer(slot.level, slot.offset) if is_reference else slot
            self.emit("STORE", 0, slot.offset)
        self.emit("JMP", inner.entry)  # over the code of its own procedures
        self.compile(d.block, inner)

    def Call(self, c: Any, frame: Frame) -> None:
        for parameter, argument in zip(frame[c.name].parameters, c.arguments, strict=True):
            if isinstance(parameter, ByReference):
                self.address(frame[argument.name], frame)
            else:
                self.compile(argument, frame)
        super().Call(c, frame)

    def address(self, slot: Slot, frame: Frame) -> None:
        mnemonic = "LOAD" if isinstance(slot, Pointer) else "ADDR"
        self.emit(mnemonic, frame.level - slot.level, slot.offset)

    def Name(self, a: epl.Name, frame: Frame) -> None:
        super().Name(a, frame)
        if isinstance(frame[a.name], Pointer):
            self.emit("LOADI")

    def Assign(self, c: epl.Assign, frame: Frame) -> None:
        if isinstance(frame[c.name], Pointer):
            self.compile(c.value, frame)
            self.address(frame[c.name], frame)
            self.emit("STOREI")
        else:
            super().Assign(c, frame)
