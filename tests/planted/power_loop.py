"""EPL with `x ^= a` (a power), compiled correctly as a loop of multiplications."""

import semwb
from languages.epl.generator import Variable
from languages.epl.syntax import Arithmetic, Command
from semantics.runtime.costs import check_power
from semwb.kit import case, instruction, node


@node
class Raise(Command):
    name: str
    exponent: Arithmetic


def power(m, n):
    if abs(m) > 1:
        check_power(m, max(n, 0))
    return m ** max(n, 0)


RULES = """
rule Raise
  env |- a => n
  where Variable(m) as place = env[x]
  do place.value = power(m, n)
  ---
  env |- Raise(x, a) ==> done
"""


@instruction("m n -- m n n")
def DUP(s, m, n):
    """Copy the top."""
    return m, n, n


@instruction("m n -- m n m")
def OVER(s, m, n):
    """Copy the one below."""
    return m, n, m


@instruction("m n --")
def DROP2(s, m, n):
    """Drop two."""


class Printing:
    def Raise(self, c):
        return f"{c.name} ^= {self.show(c.exponent)}"


class Compiling:
    def Raise(self, c, frame):
        x, emit, end = (
            (frame.level - frame[c.name].level, frame[c.name].offset),
            self.emit,
            self.label(),
        )
        emit("LOAD", *x)
        self.compile(c.exponent, frame)
        emit("LIT", 1)
        emit("STORE", *x)
        top = self.place(self.label())
        emit("DUP")
        emit("LIT", 0)
        emit("GT")
        emit("JFALSE", end)
        emit("OVER")
        emit("LOAD", *x)
        emit("MULT")
        emit("STORE", *x)
        emit("LIT", 1)
        emit("SUB")
        emit("JMP", top)
        self.place(end)
        emit("DROP2")


class Generating:
    @case(Command, weight=2, leaf=True)
    def Raise(self, scope, size):
        names = scope.of_kind(Variable)
        return Raise(self.choices.pick(names).name, self.expression(scope, 1)) if names else None


language = semwb.language("epl").extend(
    "epl-power",
    grammar='%extend command: NAME "^=" arithmetic -> raise',
    nodes=[Raise],
    rules=RULES,
    domains=[power],
    instructions=[DUP, OVER, DROP2],
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
