"""A procedure of one assignment is inlined, and the caller's variables capture its names."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame, Slot
from semwb.kit import walk


class Buggy:
    bodies = {}

    def Proc(self, d: s.Proc, frame: Frame) -> None:
        super().Proc(d, frame)
        if not d.block.declarations and isinstance(d.block.body, s.Assign):
            self.bodies = self.bodies | {id(frame[d.name].entry): d.block.body}

    def Call(self, c: s.Call, frame: Frame) -> None:
        body = self.bodies.get(id(frame[c.name].entry))
        if body and self.uses_only_variables(body, frame):
            self.compile(body, frame)
        else:
            super().Call(c, frame)

    def uses_only_variables(self, body: s.Assign, frame: Frame) -> bool:
        names = [part.name for part in walk(body) if isinstance(part, s.Name | s.Assign)]
        return all(isinstance(frame[name], Slot) for name in names)


language = semwb.language("epl").extend("epl-inlined-capture", compiler=Buggy)
