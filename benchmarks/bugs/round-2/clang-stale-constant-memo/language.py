"""The memo of named constants is emptied on entering a block, but not on leaving it."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame, Literal


class Buggy:
    def Block(self, k: s.Block, frame: Frame) -> None:
        self.constants = {}
        super().Block(k, frame)

    def Const(self, d: s.Const, frame: Frame) -> None:
        self.constants.pop(d.name, None)
        super().Const(d, frame)

    def Name(self, e: s.Name, frame: Frame) -> None:
        if isinstance(meaning := frame[e.name], Literal):
            self.emit("LIT", self.constants.setdefault(e.name, meaning.value))
        else:
            super().Name(e, frame)


language = semwb.language("clang").extend("clang-stale-constant-memo", compiler=Buggy)
