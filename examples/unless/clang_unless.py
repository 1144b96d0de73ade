from typing import Any

import semwb
from languages.clang.compiler import ClangCompiler

GRAMMAR = '%extend statement: "UNLESS"i condition "DO"i statement -> unless(test, body)'
RULES = """
phrases b: condition
phrases c: statement

rule Unless-True
  env |- b => True
  -------------------------------
  env |- `UNLESS b DO c` ==> done

rule Unless-False
  env |- b => False
  env |- c ==> done
  -------------------------------
  env |- `UNLESS b DO c` ==> done
"""


class Code(ClangCompiler):
    def Unless(self, c: Any, frame: Any) -> None:
        self.compile(c.test, frame)
        self.emit("BZE", body := self.label())
        self.emit("BRN", end := self.label())
        self.place(body)
        self.compile(c.body, frame)
        self.place(end)


language = semwb.language("clang").extend(
    "clang-unless", grammar=GRAMMAR, rules=RULES, compiler=Code
)
