"""A procedure's tail call of itself is a jump, so its variables do not start at 0 again."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame


def last_commands(c: s.Command) -> list[s.Command]:
    match c:
        case s.Sequence([*_, last]) | s.If(_, last):
            return last_commands(last)
        case s.IfElse(_, then, otherwise):
            return last_commands(then) + last_commands(otherwise)
    return [c]


class Buggy:
    def Block(self, k: s.Block, frame: Frame) -> None:
        frame.last = last_commands(k.body)
        super().Block(k, frame)

    def Call(self, c: s.Call, frame: Frame) -> None:
        if frame[c.name].entry is frame.entry and any(c is last for last in frame.last):
            self.emit("JMP", frame.entry)
        else:
            super().Call(c, frame)


language = semwb.language("epl").extend("epl-tail-call-keeps-locals", compiler=Buggy)
