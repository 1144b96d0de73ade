from typing import Any

import semwb
from languages.kize.compiler import KizeCompiler

GRAMMAR = '%extend action: "unless"i test statement -> unless(test, body)'
RULES = """
phrases e: expression
phrases c: action

rule Unless
  env |- `if (not e) then c` ==> done
  -----------------------------------
  env |- `unless (e) c` ==> done
"""


class Code(KizeCompiler):
    def Unless(self, c: Any, frame: Any) -> None:
        self.branch(c.test, frame, "JNE", end := self.label())
        self.compile(c.body, frame)
        self.place(end)


language = semwb.language("kize").extend("kize-unless", grammar=GRAMMAR, rules=RULES, compiler=Code)
