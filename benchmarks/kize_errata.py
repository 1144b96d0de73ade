"""Six bugs of the KIZE compiler in Kaiser's *Fun With Programming Languages*, planted in ours."""

from __future__ import annotations

import semwb
from languages.kize import syntax as s
from languages.kize.compiler import KizeCompiler
from languages.kize.layout import Frame, Slot
from machines.core.assembler import Label
from machines.core.instruction import Flow, instruction
from machines.core.machine import State
from machines.kbox.registers import IA
from semantics.definition.language import Language
from semantics.runtime.outcomes import Fault


class ReturnGoesOn(KizeCompiler):
    """RETURN is only its expression. As the last statement, it works by luck."""

    def Return(self, c: s.Return, frame: Frame) -> None:
        if c.value:
            self.compile(c.value, frame)


@instruction(flow=Flow.HALT)
def JMPNOWHERE(m: State) -> None:
    """Stands for a jump to a label that is not defined."""
    raise Fault("bad instruction", "there is no such label")


class CaseLosesItsExit(KizeCompiler):
    """The first arm jumps to no label, and later arms to the end of the program's first CASE."""

    first_end: Label | None = None

    def Case(self, c: s.Case, frame: Frame) -> None:
        self.first_end = self.first_end or self.label()
        super().Case(c, frame)
        if self.first_end.address is None:
            self.place(self.first_end)

    def arm(self, c: s.Case, arm: s.Arm, end: Label, frame: Frame) -> None:
        self.compile(arm.statement, frame)
        if arm is c.arms[0]:
            self.emit("JMPNOWHERE")
        else:
            self.emit("JMP", self.first_end)


class CaseKeepsItsSelector(KizeCompiler):
    """An arm that matches leaves the selector on the stack."""

    def arm(self, c: s.Case, arm: s.Arm, end: Label, frame: Frame) -> None:
        self.emit("PUSH", IA)
        super().arm(c, arm, end, frame)


class BreakKeepsTheCounter(KizeCompiler):
    """BREAK leaves a FOR's two words on the stack."""

    def Break(self, c: s.Break, frame: Frame) -> None:
        self.emit("JMP", frame.loops[-1].end.label)


class ForOverwritesTheReference(KizeCompiler):
    """A VAR parameter that is a counter is taken for an ordinary variable."""

    counter: s.Name | None = None

    def For(self, c: s.For, frame: Frame) -> None:
        self.counter = c.counter
        super().For(c, frame)

    def address(self, path: s.Expression, frame: Frame) -> str:
        counter, self.counter = self.counter, None  # a FOR asks for its counter's address first
        if counter is None:
            return super().address(path, frame)
        slot = frame[counter.name]
        return self.slot_address(Slot(slot.type, slot.static, slot.offset))


class ConstantHidesLocal(KizeCompiler):
    """Reading a name tries the constants first. Storing does not.

    It is planted only where the two have one type. Elsewhere it would crash our compiler, which is
    too easy to find.
    """

    def Name(self, e: s.Name, frame: Frame) -> object:
        constant = frame.outer.get(e.name) if frame.outer else None
        if isinstance(constant, s.Constant) and isinstance(local := frame[e.name], Slot):
            literal = {"int": s.Number, "real": s.Real}.get(local.type)
            if type(constant.value) is literal:
                return self.compile(constant.value, frame)
        return super().Name(e, frame)


ERRATA = (
    ReturnGoesOn,
    CaseLosesItsExit,
    CaseKeepsItsSelector,
    BreakKeepsTheCounter,
    ForOverwritesTheReference,
    ConstantHidesLocal,
)


def with_erratum(bug: type[KizeCompiler]) -> Language:
    added = [JMPNOWHERE] if bug is CaseLosesItsExit else []
    return semwb.language("kize").extend("planted", compiler=bug, instructions=added)
