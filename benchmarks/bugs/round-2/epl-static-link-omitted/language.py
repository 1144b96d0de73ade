"""A procedure that names nothing outside gets no static link, though one nested in it may."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semwb.kit import walk


def is_closed(block: s.Block) -> bool:
    own = {d.name for d in block.declarations}
    uses = [p for p in walk(block.body) if isinstance(p, s.Name | s.Assign | s.Call)]
    return all(use.name in own for use in uses)


class Buggy:
    closed = frozenset()

    def Proc(self, d: s.Proc, frame: Frame) -> None:
        super().Proc(d, frame)
        if is_closed(d.block):
            self.closed |= {id(frame[d.name].entry)}

    def Call(self, c: s.Call, frame: Frame) -> None:
        routine = frame[c.name]
        if id(routine.entry) in self.closed:
            self.emit("CALL", routine.entry, 0, routine.size)  # no links are followed
        else:
            super().Call(c, frame)


language = semwb.language("epl").extend("epl-static-link-omitted", compiler=Buggy)
