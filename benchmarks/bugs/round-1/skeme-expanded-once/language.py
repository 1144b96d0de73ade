"""A macro call's expansion is kept, although the macro may have effects or depend on variables."""

import semwb
from machines.secd.state import SECDState
from machines.secd.values import Macro, Value
from semwb.kit import ADDRESS, Flow, instruction


@instruction("... --", operands={"a": ADDRESS}, flow=Flow.COMPUTED)
def RECALL(m: SECDState, a: int) -> None:
    """If the KEEP at a has kept an expansion, evaluate that."""
    if a in vars(m).setdefault("expansions", {}):
        m.evaluate(m.expansions[a])


@instruction("v -- v", operands={"a": ADDRESS})
def KEEP(m: SECDState, a: int, form: Value) -> Value:
    """Keep the expansion v under the address a."""
    m.expansions[a] = form
    return form


class Buggy:
    def combination(self, head: Value, operands: Value) -> None:
        if type(head) is not Macro:
            return super().combination(head, operands)
        after = self.label()
        self.emit("RECALL", after)
        self.emit("SAVE", after)
        self.expansion(head, operands)
        self.place(after)
        self.emit("KEEP", after)
        self.emit("EVAL")


language = semwb.language("skeme").extend(
    "skeme-expanded-once", compiler=Buggy, instructions=[RECALL, KEEP]
)
