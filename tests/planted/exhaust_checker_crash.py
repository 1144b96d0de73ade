"""EPL with `swap x, y`. Two mistakes, both only when the names are the same: the checker raises
a Python exception, and the add-and-subtract code gives 0. The generator draws distinct names."""

import semwb
from languages.epl.generator import Variable
from languages.epl.syntax import Command
from semwb.kit import case, node


@node
class Swap(Command):
    a: str
    b: str


RULES = """
rule Swap
  where Variable(m) as p = env[x]
  where Variable(n) as q = env[y]
  do p.value, q.value = n, m
  ---
  env |- Swap(x, y) ==> done
"""


class Checking:
    def Swap(self, c, scope):
        first, second = {c.a, c.b}  # ValueError for `swap x, x`
        for name in (first, second):
            self.use(c, name, scope, ("Var",), "cannot be swapped")


class Printing:
    def Swap(self, c):
        return f"swap {c.a}, {c.b}"


class Compiling:
    def Swap(self, c, frame):
        a, b = [(frame.level - frame[x].level, frame[x].offset) for x in (c.a, c.b)]
        for op, to in (("ADD", a), ("SUB", b), ("SUB", a)):
            self.emit("LOAD", *a)
            self.emit("LOAD", *b)
            self.emit(op)
            self.emit("STORE", *to)


class Generating:
    @case(Command, weight=2, leaf=True)
    def Swap(self, scope, size):
        names = [v.name for v in scope.of_kind(Variable)]
        return Swap(*self.choices.sample(names, 2)) if len(names) > 1 else None


language = semwb.language("epl").extend(
    "epl-swap",
    grammar='%extend command: "swap" NAME "," NAME -> swap',
    nodes=[Swap],
    rules=RULES,
    checker=Checking,
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
