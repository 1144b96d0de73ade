"""`if a then if b then c` becomes `if a and b then c`, but `and` runs b, which may fault."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame


class Buggy:
    def If(self, c: s.If, frame: Frame) -> None:
        while isinstance(c.then, s.If):
            c = s.If(s.And(c.test, c.then.test), c.then.then)
        super().If(c, frame)


language = semwb.language("epl").extend("epl-merged-ifs", compiler=Buggy)
