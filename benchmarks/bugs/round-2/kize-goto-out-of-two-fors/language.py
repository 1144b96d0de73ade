"""A GOTO takes the words of only one FOR off the stack, however many it leaves."""

import semwb
from languages.kize import syntax as s
from languages.kize.compiler import FOR_WORDS
from languages.kize.layout import Frame


class Buggy:
    def Goto(self, c: s.Goto, frame: Frame) -> None:
        exit = frame.labels[c.label]
        if exit.fors < frame.fors:
            self.drop(FOR_WORDS)
        self.emit("JMP", exit.label)


language = semwb.language("kize").extend("kize-goto-out-of-two-fors", compiler=Buggy)
