import semwb
from languages.epl.syntax import If, Not

GRAMMAR = '%extend command: "unless" condition "do" command -> unless(test, body)'
RULES = """
rule Unless
  env |- If(Not(b), c) ==> done
  -----------------------------
  env |- Unless(b, c) ==> done
"""


class Code:
    def Unless(self, c, frame):
        self.compile(If(Not(c.test), c.body), frame)


language = semwb.language("epl").extend("epl-unless", grammar=GRAMMAR, rules=RULES, compiler=Code)
