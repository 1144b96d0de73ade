"""((lambda () ...)) gets no frame unless a form of its body is a define, so a deeper one leaks."""

import semwb
from machines.secd.state import SECDState
from machines.secd.values import EMPTY, List, SpecialForm, Symbol, Value, items
from semwb.kit import ADDRESS, Flow, instruction


@instruction("f --", operands={"a": ADDRESS}, flow=Flow.BRANCH)
def NOTLAMBDA(m: SECDState, a: int, head: Value) -> None:
    """Jump to a unless f is the special form lambda."""
    if type(head) is not SpecialForm or head.name != "lambda":
        m.pc = a


def defines(body: Value) -> bool:
    return any(type(form) is List and form.first == Symbol("define") for form in items(body))


class Buggy:
    inlining = True

    def call(self, head: Value, operands: Value) -> None:
        match head:
            case List(Symbol("lambda"), List(formals, body)) if formals is operands is EMPTY:
                if self.inlining and not defines(body):
                    return self.inlined(head, body)
        super().call(head, operands)

    def inlined(self, head: List, body: Value) -> None:
        self.value(head.first)
        self.emit("NOTLAMBDA", general := self.label())
        self.sequence(items(body))
        self.place(general)
        self.inlining = False  # or nested bodies would double at every level
        super().call(head, EMPTY)
        self.inlining = True


language = semwb.language("skeme").extend(
    "skeme-thunk-without-frame", compiler=Buggy, instructions=[NOTLAMBDA]
)
