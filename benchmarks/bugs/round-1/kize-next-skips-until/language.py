"""NEXT in a REPEAT goes to the top of the loop, as in a WHILE, and so skips the test."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Exit, Frame, Loop


class Buggy:
    def Repeat(self, c: s.Repeat, frame: Frame) -> None:
        top, end = self.place(self.label()), self.label()
        self.loop_body(c.body, frame, Loop(Exit(top, frame.fors), Exit(end, frame.fors)))
        self.branch(c.test, frame, "JEQ", top)
        self.place(end)


language = semwb.language("kize").extend("kize-next-skips-until", compiler=Buggy)
