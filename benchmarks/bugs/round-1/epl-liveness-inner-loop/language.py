"""The search for dead stores follows the back edge of the innermost loop, but of no outer one."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semwb.kit import walk


class Buggy:
    loop = None

    def Block(self, k: s.Block, frame: Frame) -> None:
        frame.phrases = list(walk(k.body))
        procedures = [d for d in k.declarations if isinstance(d, s.Proc)]
        frame.captured = {a.name for d in procedures for a in walk(d) if isinstance(a, s.Name)}
        super().Block(k, frame)

    def While(self, c: s.While, frame: Frame) -> None:
        outer, self.loop = self.loop, c
        super().While(c, frame)
        self.loop = outer

    def Assign(self, c: s.Assign, frame: Frame) -> None:
        may_fault = any(isinstance(a, s.Div) for a in walk(c))
        if may_fault or self.is_live(c, frame):
            super().Assign(c, frame)

    def is_live(self, c: s.Assign, frame: Frame) -> bool:
        if c.name not in frame.own or c.name in frame.captured:
            return True
        start = [id(phrase) for phrase in frame.phrases].index(id(self.loop or c))
        return any(isinstance(a, s.Name) and a.name == c.name for a in frame.phrases[start:])


language = semwb.language("epl").extend("epl-liveness-inner-loop", compiler=Buggy)
