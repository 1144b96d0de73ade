"""READ finds all its places before it reads, as for scanf, so READ(I, A[I]) uses the old I."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame


class Buggy:
    def Read(self, c: s.Read, frame: Frame) -> None:
        for place in reversed(c.places):
            self.locate(place, frame)
        for _ in c.places:
            self.emit("INN")


language = semwb.language("clang").extend("clang-read-addresses-first", compiler=Buggy)
