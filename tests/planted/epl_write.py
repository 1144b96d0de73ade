"""EPL with `write a`. The rule and the instruction print exactly the same text."""

import semwb
from languages.epl.syntax import Arithmetic, Command
from semwb.kit import case, instruction, node


@node
class Write(Command):
    value: Arithmetic


RULES = r"""
rule Write
  env |- a => z
  do io.write(f"{numeral(z)}\n")
  ---
  env |- Write(a) ==> done
"""


@instruction("z --")
def WRITE(m, z):
    """Print z."""
    m.io.write(f"{z}\n")


class Printing:
    def Write(self, c):
        return f"write {self.show(c.value)}"


class Compiling:
    def Write(self, c, frame):
        self.compile(c.value, frame)
        self.emit("WRITE")


class Generating:
    @case(Command, weight=2, leaf=True)
    def Write(self, scope, size):
        return Write(self.expression(scope, 2))


language = semwb.language("epl").extend(
    "epl-write",
    grammar='%extend command: "write" arithmetic -> write',
    nodes=[Write],
    rules=RULES,
    instructions=[WRITE],
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
