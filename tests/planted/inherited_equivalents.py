"""EPL with `x++`. The order of operands now matters, which EPL's list of mutants denies."""

import semwb
from languages.epl.generator import Variable
from languages.epl.syntax import Arithmetic, Assign, Command
from semwb.kit import case, node


@node
class Bump(Arithmetic):
    name: str


RULES = """
rule Bump
  where Variable(z) as place = env[x]
  do place.value = z + 1
  ---
  env |- Bump(x) => z
"""


class Checking:
    def Bump(self, a, scope):
        self.use(a, a.name, scope, ("Var",), "cannot be incremented")


class Printing:
    def Bump(self, a):
        return f"{a.name}++"


class Compiling:
    def Bump(self, a, frame):
        at = frame.level - frame[a.name].level, frame[a.name].offset
        self.emit("LOAD", *at)
        self.emit("LOAD", *at)
        self.emit("LIT", 1)
        self.emit("ADD")
        self.emit("STORE", *at)


class Generating:
    makes = [Bump]

    @case(Command, weight=2, leaf=True)
    def Bump(self, scope, size):  # a weak generator: only `y := x++`
        names = [v.name for v in scope.of_kind(Variable)]
        return Assign(self.choices.pick(names), Bump(self.choices.pick(names))) if names else None


language = semwb.language("epl").extend(
    "epl-bump",
    grammar='%extend factor: NAME "++" -> bump',
    nodes=[Bump],
    rules=RULES,
    checker=Checking,
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
