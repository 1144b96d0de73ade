"""INTs are compared by the sign of their difference, which may wrap."""

import semwb
from languages.kize import syntax as s
from languages.kize.compile_expressions import EXCHANGED, JUMPS
from languages.kize.layout import Frame
from machines.kbox.registers import FB, FC, IA, IB, IC, ZR


class Buggy:
    def Compare(self, e: s.Compare, frame: Frame) -> str:
        of_reals = self.operands(e.left, e.right, frame) == "real"
        left, right = (FB, FC) if of_reals else (IB, IC)
        if e.relation in EXCHANGED:
            left, right = right, left
        if of_reals:
            self.emit("FCMP", left, right)
        else:
            self.emit("SUB", IA, left, right)
            self.emit("CMP", IA, ZR)
        return self.push_whether(JUMPS[e.relation])


language = semwb.language("kize").extend("kize-compare-by-subtraction", compiler=Buggy)
