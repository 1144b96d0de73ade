"""EPL with a leak in `skip`, and another in `if`."""

import semwb
from languages.epl.compiler import EplCompiler


class Leaking(EplCompiler):
    def Skip(self, c, frame):
        self.emit("LIT", 0)

    def If(self, c, frame):
        self.emit("LIT", 1)
        super().If(c, frame)


language = semwb.language("epl").extend("leaking", compiler=Leaking)
