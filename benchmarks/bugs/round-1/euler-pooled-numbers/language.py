"""The pool of constants is keyed by numeric value, so 2 and 2.0 share whichever came first."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame


class Buggy:
    def Program(self, p: s.Program, scope: None) -> None:
        self.pool = {}
        super().Program(p, scope)

    def Number(self, e: s.Number, frame: Frame) -> None:
        self.emit("number", self.pool.setdefault(e.value, e.value))


language = semwb.language("euler").extend("euler-pooled-numbers", compiler=Buggy)
