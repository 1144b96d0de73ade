"""Clang with CASE e OF 1: s | 2: s OTHERWISE s END."""

import semwb
from languages.clang.syntax import Expression, Statement
from semwb.kit import Part, case, instruction, node


@node
class Arm(Part):
    label: int
    body: Statement


@node
class Case(Statement):
    selector: Expression
    arms: tuple[Arm, ...]
    default: Statement


GRAMMAR = """
%extend statement: "CASE"i expression "OF"i arms "OTHERWISE"i statement "END"i -> case
arms: (arm ("|" arm)*)?
arm: NUMBER ":" statement
"""

RULES = """
rule Case
  env |- e => z
  env |- next((arm.body for arm in arms if arm.label == z), default) ==> done
  ---
  env |- Case(e, arms, default) ==> done
"""


@instruction("a -- a a")
def DUP(m, a):
    return a, a


@instruction("a --")
def POP(m, a):
    pass


class Printing:
    def Case(self, c):
        arms = "\n| ".join(f"{a.label}: {self.show(a.body)}" for a in c.arms)
        return f"CASE {self.show(c.selector)} OF\n  {arms}\nOTHERWISE {self.show(c.default)} END"


class Compiling:
    def Case(self, c, frame):
        end = self.label()
        self.value(c.selector, frame)
        for arm in c.arms:
            following = self.label()
            for op in (("DUP",), ("LIT", arm.label), ("EQL",), ("BZE", following), ("POP",)):
                self.emit(*op)
            self.compile(arm.body, frame)
            self.emit("BRN", end)
            self.place(following)
        self.emit("POP")
        self.compile(c.default, frame)
        self.place(end)


class Generating:
    @case(Statement, weight=3)
    def Case(self, scope, size):
        arms = tuple(
            Arm(self.choices.below(4), self.statement(scope, size // 4))
            for _ in range(self.choices.below(4))
        )
        return Case(self.expression(scope, 2), arms, self.statement(scope, size // 4))


language = semwb.language("clang").extend(
    "clang-case",
    grammar=GRAMMAR,
    nodes=[Case, Arm],
    rules=RULES,
    instructions=[DUP, POP],
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
