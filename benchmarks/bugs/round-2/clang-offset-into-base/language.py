"""A[I + c] moves c into the array's base and size, so a negative I faults though I + c fits."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame, Storage


class Buggy:
    def element(self, e: s.Index, frame: Frame) -> None:
        match frame[e.name], e.index:
            case Storage(level, offset, size), s.Add(index, s.Number(c)) if 0 < c < size:
                self.address(level, offset - c, frame)
                self.compile(index, frame)
                self.emit("LIT", size - c)
                self.emit("IND")
            case _:
                super().element(e, frame)


language = semwb.language("clang").extend("clang-offset-into-base", compiler=Buggy)
