"""A loop's jump back is judged short before it counts itself, so one of 129 wraps in its byte."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from machines.core.assembler import Label

REACH = 128


def signed_byte(n: int) -> int:
    return (n + REACH) % (2 * REACH) - REACH


class Buggy:
    def While(self, c: s.While, frame: Frame) -> None:
        top, end = self.place(self.label()), self.label()
        self.unless(c.test, frame, end)
        self.compile(c.body, frame)
        self.jump_back(top)
        self.place(end)

    def jump_back(self, target: Label) -> None:
        """The short form holds the distance from the instruction after the jump."""
        here = self._assembler.here
        if here - target.address <= REACH:
            self.emit("JMP", here + 1 + signed_byte(target.address - (here + 1)))
        else:
            self.emit("JMP", target)


language = semwb.language("epl").extend("epl-short-backward-jump", compiler=Buggy)
