from typing import Any

import semwb
from languages.epl.compiler import EplCompiler, Frame

GRAMMAR = '%extend command: "repeat" sequence "until" condition -> repeat(body, test)'
RULES = """
rule Repeat
  env |- c ==> done
  env |- While(Not(b), c) ==> done
  --------------------------------
  env |- Repeat(c, b) ==> done
"""


class Code(EplCompiler):
    def Repeat(self, c: Any, frame: Frame) -> None:
        top = self.place(self.label())
        self.compile(c.body, frame)
        self.compile(c.test, frame)
        self.emit("JFALSE", top)


language = semwb.language("epl").extend("epl-repeat", grammar=GRAMMAR, rules=RULES, compiler=Code)
