"""Expr with `total`, the sum of the input's integers. The machine wrongly skips the first.
The author has not written an Inputs class."""

import semwb
from languages.expr.syntax import Expression
from semwb.kit import case, instruction, node


@node
class Total(Expression):
    pass


RULES = """
rule Total
  ---
  env |- Total() => sum(io.integers())
"""


@instruction("-- z", opcode=40)
def STotal(m):
    """The sum of the input."""
    return sum(m.io.integers()[1:])


class Printing:
    def Total(self, e):
        return "total"


class Compiling:
    def Total(self, e, scope):
        self.emit("STotal")


class Generating:
    @case(Expression, weight=1, leaf=True)
    def Total(self, scope, size):
        return Total()


language = semwb.language("expr").extend(
    "expr-total",
    grammar='%extend factor: "total" -> total',
    nodes=[Total],
    rules=RULES,
    targets={"indexed": None, "rpn": None, "postscript": None},
    instructions=[STotal],
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
