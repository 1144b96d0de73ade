"""A FOR ends when its counter has met the limit, but the body may have moved it beyond."""

import semwb
from languages.kize import syntax as s
from languages.kize.compiler import FOR_INSTRUCTIONS
from languages.kize.layout import Exit, Frame, Loop
from machines.kbox.registers import DAR, IB, IC


class Buggy:
    def For(self, c: s.For, frame: Frame) -> None:
        """The loop is rotated: the order is tested once on entry, and equality at the bottom."""
        beyond, advance = FOR_INSTRUCTIONS[c.direction]
        step, end = Exit(self.label(), frame.fors + 1), Exit(self.label(), frame.fors)
        self.push_address(c.counter, frame)
        self.operands(c.start, c.limit, frame)
        self.emit("POP", DAR)
        self.emit("STR", IB, DAR)
        self.emit("CMP", IB, IC)
        self.emit(beyond, end.label)
        top = self.place(self.label())
        self.emit("PUSH", DAR)
        self.emit("PUSH", IC)
        self.loop_body(c.body, frame, Loop(step, end))
        self.place(step.label)
        self.emit("POP", IC)
        self.emit("POP", DAR)
        self.emit("LDR", IB, DAR)
        self.emit(advance, IB)
        self.emit(advance, IC)
        self.emit("STR", IB, DAR)
        self.emit("CMP", IB, IC)
        self.emit("JEQ", end.label)
        self.emit("DEC" if advance == "INC" else "INC", IC)
        self.emit("JMP", top)
        self.place(end.label)


language = semwb.language("kize").extend("kize-for-ends-on-equality", compiler=Buggy)
