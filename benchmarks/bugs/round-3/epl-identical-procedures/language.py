"""Procedures of one level and one text share their code, though their names may mean others."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame


class Buggy:
    def Program(self, p: s.Program, scope: None) -> None:
        self.routines, self.emitted = {}, set()
        super().Program(p, scope)

    def Proc(self, d: s.Proc, frame: Frame) -> None:
        super().Proc(d, frame)
        frame[d.name] = self.routines.setdefault((frame.level, d.block), frame[d.name])

    def procedure(self, d: s.Proc, frame: Frame) -> None:
        if (frame.level, d.block) not in self.emitted:
            self.emitted.add((frame.level, d.block))
            super().procedure(d, frame)


language = semwb.language("epl").extend("epl-identical-procedures", compiler=Buggy)
