"""EPL with `repeat ... until`."""

import semwb
from languages.epl.compiler import EplCompiler, Frame
from languages.epl.generator import EplGenerator, Surroundings
from languages.epl.syntax import Command, Condition, Not
from languages.epl.text import EplPrinter
from semwb.kit import case, node

GRAMMAR = '%extend command: "repeat" sequence "until" condition -> repeat'
RULES = """
rule Repeat
  env |- c ==> done
  env |- While(Not(b), c) ==> done
  --------------------------------
  env |- Repeat(c, b) ==> done
"""


@node
class Repeat(Command):
    body: Command
    test: Condition


class Printing(EplPrinter):
    def Repeat(self, c: Repeat) -> str:
        return f"repeat\n{self.indented(self.show(c.body))}\nuntil {self.show(c.test)}"


class Compiling(EplCompiler):
    def Repeat(self, c: Repeat, frame: Frame) -> None:
        top = self.place(self.label())
        self.compile(c.body, frame)
        self.compile(c.test, frame)
        self.emit("JFALSE", top)


class Generating(EplGenerator):
    @case(Command, weight=4)
    def Repeat(self, scope: Surroundings, size: int) -> Command | None:
        return self.loop(scope, size, lambda test, body: Repeat(body, Not(test)))


language = semwb.language("epl").extend(
    "epl-repeat", grammar=GRAMMAR, nodes=[Repeat], rules=RULES,
    printer=Printing, compiler=Compiling, generator=Generating,
)  # fmt: skip
