"""A routine that never names itself gets static variables, though one nested in it may call it."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame, Slot
from semwb.kit import walk


def is_recursive(routine: s.Procedure | s.Function) -> bool:
    return any(
        isinstance(part, s.Call | s.Apply | s.Name) and part.name == routine.name
        for statement in routine.block.statements
        for part in walk(statement)
    )


class Buggy:
    def Program(self, p: s.Program, scope: None) -> None:
        self.concurrent = any(isinstance(c, s.Cobegin) for c in walk(p))
        super().Program(p, scope)

    def Var(self, d: s.Var, frame: Frame) -> None:
        home = frame
        while home.level > 1 and not is_recursive(home.owner):
            home = home.outer
        if home.level > 1 or self.concurrent:
            super().Var(d, frame)
        else:
            frame[d.name] = Slot(home.level, home.allocate(1))


language = semwb.language("clang").extend("clang-static-locals", compiler=Buggy)
