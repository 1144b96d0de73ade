"""A variable that seems unassigned is 0; the search skips a procedure if a nested one hides it."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame, Slot
from semwb.kit import walk


def hides(procedure: s.Proc, name: str) -> bool:
    return any(isinstance(d, s.Declaration) and d.name == name for d in walk(procedure.block))


def is_assigned(name: str, block: s.Block) -> bool:
    if any(isinstance(c, s.Assign) and c.name == name for c in walk(block.body)):
        return True
    procedures = [d for d in block.declarations if isinstance(d, s.Proc)]
    return any(is_assigned(name, d.block) for d in procedures if not hides(d, name))


class Zero(Slot):
    """A variable that keeps the value that it starts with."""


class Buggy:
    def Block(self, k: s.Block, frame: Frame) -> None:
        frame.block = k
        super().Block(k, frame)

    def Var(self, d: s.Var, frame: Frame) -> None:
        super().Var(d, frame)
        if frame.level and not is_assigned(d.name, frame.block):
            frame[d.name] = Zero(frame.level, frame[d.name].offset)

    def Name(self, a: s.Name, frame: Frame) -> None:
        if isinstance(frame[a.name], Zero):
            self.emit("LIT", 0)
        else:
            super().Name(a, frame)


language = semwb.language("epl").extend("epl-unassigned-is-zero", compiler=Buggy)
