"""A CASE of four arms or more goes through a table, where the last of two equal arms wins."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame
from machines.kbox.registers import IA, IB

FEWEST_FOR_A_TABLE = 4


class Buggy:
    def Case(self, c: s.Case, frame: Frame) -> None:
        if len(c.arms) < FEWEST_FOR_A_TABLE:
            return super().Case(c, frame)
        entries, end = [(arm, self.label()) for arm in c.arms], self.label()
        table = {arm.value: entry for arm, entry in entries}
        self.evaluate(c.selector, frame)
        for value in sorted(table):
            self.emit("MOVI", IB, value)
            self.emit("CMP", IA, IB)
            self.emit("JEQ", table[value])
        self.compile(c.default, frame)
        self.emit("JMP", end)
        for arm, entry in entries:
            self.place(entry)
            self.arm(c, arm, end, frame)
        self.place(end)


language = semwb.language("kize").extend("kize-case-table", compiler=Buggy)
