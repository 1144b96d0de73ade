"""A known constant survives a call unless the callee itself assigns it, whatever that calls."""

import semwb
from languages.epl import syntax as s
from semwb.kit import walk


class Buggy:
    known, writes = {}, {}

    def Proc(self, d, frame):
        super().Proc(d, frame)
        names = {c.name for c in walk(d.block.body) if isinstance(c, s.Assign)}
        self.writes = self.writes | {id(frame[d.name].entry): names}

    def place(self, label):
        self.known = {}
        return super().place(label)

    def Assign(self, c, frame):
        super().Assign(c, frame)
        self.known.pop(c.name, None)
        if isinstance(c.value, s.Number):
            self.known[c.name] = c.value.value

    def Call(self, c, frame):
        super().Call(c, frame)
        for name in self.writes[id(frame[c.name].entry)]:
            self.known.pop(name, None)

    def Name(self, a, frame):
        if a.name in self.known:
            self.emit("LIT", self.known[a.name])
        else:
            super().Name(a, frame)


language = semwb.language("epl").extend("epl-stale-after-call", compiler=Buggy)
