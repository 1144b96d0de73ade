"""A FOR rereads a limit variable that its body seems to leave alone, but an alias may change it."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Exit, Frame, Loop
from machines.kbox.registers import IA
from semwb.kit import walk


def is_invariant(limit: s.Expression, c: s.For) -> bool:
    for part in walk(c):
        match part:
            case s.Call() | s.Apply() | s.Read():
                return False
            case s.Assign(target) | s.For(target) if target == limit:
                return False
    return isinstance(limit, s.Name)


class Buggy:
    limits = {}

    def For(self, c: s.For, frame: Frame) -> None:
        if is_invariant(c.limit, c):
            self.limits = self.limits | {id(c.body): c.limit}
        super().For(c, frame)

    def loop_body(self, body: s.Statement, frame: Frame, loop: Loop) -> None:
        if id(body) not in self.limits:
            return super().loop_body(body, frame, loop)
        reread = Exit(self.label(), loop.next.fors)
        super().loop_body(body, frame, Loop(reread, loop.end))
        self.place(reread.label)
        self.emit("POP", IA)
        self.compile(self.limits[id(body)], frame)


language = semwb.language("kize").extend("kize-limit-read-again", compiler=Buggy)
