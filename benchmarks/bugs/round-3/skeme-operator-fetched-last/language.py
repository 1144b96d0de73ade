"""A named function is fetched after its operands, though one of them may assign the name."""

import semwb
from machines.core.instruction import NATURAL
from machines.secd import instructions as standard
from machines.secd.state import SECDState
from machines.secd.values import Symbol, Value, items
from semwb.kit import instruction


@instruction("... --", operands={"x": standard.NAME, "n": NATURAL})
def CALLEE(m: SECDState, x: str, n: int) -> None:
    """Put the function x in the callee's place, below n arguments"""
    if type(function := m.holder(x)[x]) in standard.FUNCTIONS:
        m.stack[-n - 1] = function


class Buggy:
    def call(self, head: Value, operands: Value) -> None:
        if type(head) is not Symbol:
            return super().call(head, operands)
        self.value(head)
        self.emit("FUN", operands)
        for operand in items(operands):
            self.value(operand)
        self.emit("CALLEE", head.name, operands.length)
        self.emit("AP", operands.length)


language = semwb.language("skeme").extend(
    "skeme-operator-fetched-last", compiler=Buggy, instructions=[CALLEE]
)
