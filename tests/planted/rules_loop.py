"""`times n do c`. The RULE is wrong: it never counts down. The compiler is right."""

import semwb
from languages.epl.syntax import Command
from semwb.kit import case, node


@node
class Times(Command):
    count: int
    body: Command


RULES = """
rule Times
  where n > 0
  env |- c ==> done
  env |- Times(n, c) ==> done
  ---
  env |- Times(n, c) ==> done

rule Times-Done
  ---
  env |- Times(0, c) ==> done
"""


class Printing:
    def Times(self, c):
        return f"times {c.count} do [{self.show(c.body)}] end"


class Compiling:
    def Times(self, c, frame):
        for _ in range(c.count):
            self.compile(c.body, frame)


class Generating:
    @case(Command, weight=1)
    def Times(self, scope, size):
        return Times(self.choices.between(0, 3), self.command(scope, size - 1))


language = semwb.language("epl").extend(
    "epl-times",
    grammar='%extend command: "times" NUMBER "do" command "end" -> times',
    nodes=[Times],
    rules=RULES,
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
)
