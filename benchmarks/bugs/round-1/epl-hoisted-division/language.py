"""An invariant division is hoisted out of a loop, and faults even if it would never have run."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semwb.kit import walk


def invariant_divisions(loop: s.While) -> list[s.Div]:
    if any(isinstance(c, s.Call) for c in walk(loop)):
        return []
    changed = {s.Name(c.name) for c in walk(loop) if isinstance(c, s.Assign)}
    return [a for a in walk(loop.body) if isinstance(a, s.Div) and changed.isdisjoint(walk(a))]


class Buggy:
    hoisted = {}

    def frame_size(self, block: s.Block) -> int:
        loops = [c for c in walk(block.body) if isinstance(c, s.While)]
        return super().frame_size(block) + sum(len(invariant_divisions(c)) for c in loops)

    def While(self, c: s.While, frame: Frame) -> None:
        outer = self.hoisted
        for a in invariant_divisions(c):
            slot = frame.new_slot()
            self.compile(a, frame)
            self.emit("STORE", 0, slot.offset)
            self.hoisted = self.hoisted | {a: slot}
        super().While(c, frame)
        self.hoisted = outer

    def Div(self, a: s.Div, frame: Frame) -> None:
        if a in self.hoisted:
            self.emit("LOAD", 0, self.hoisted[a].offset)
        else:
            super().Div(a, frame)


language = semwb.language("epl").extend("epl-hoisted-division", compiler=Buggy)
