from typing import Any

import semwb
from languages.epl.compiler import EplCompiler
from languages.epl.syntax import If, Not

GRAMMAR = '%extend command: "unless" condition "do" command -> unless(test, body)'
RULES = """
rule Unless
  env |- If(Not(b), c) ==> done
  -----------------------------
  env |- Unless(b, c) ==> done
"""


class Code(EplCompiler):
    def Unless(self, c: Any, frame: Any) -> None:
        self.compile(If(Not(c.test), c.body), frame)


language = semwb.language("epl").extend("epl-unless", grammar=GRAMMAR, rules=RULES, compiler=Code)
