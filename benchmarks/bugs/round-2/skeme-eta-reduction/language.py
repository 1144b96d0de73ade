"""(lambda (x) (f x)) becomes f where f is a lambda already, so a later set! of f is missed."""

import semwb
from languages.skeme.compiler import names_in
from machines.secd import instructions as standard
from machines.secd.state import SECDState
from machines.secd.values import (
    Lambda,
    List,
    Symbol,
    Value,
)
from semwb.kit import instruction


@instruction("f -- g", operands={"x": standard.NAME})
def ETA(m: SECDState, x: str, wrapper: Lambda) -> Value:
    """A copy of the lambda x, if it takes as many arguments as f; and otherwise f"""
    frame = m.frame
    while frame and x not in frame.names:
        frame = frame.link
    inner = frame.names[x] if frame else None
    if type(inner) is not Lambda or type(inner.formals) is not tuple:
        return wrapper
    fits = len(inner.formals) == len(wrapper.formals)
    return Lambda(inner.formals, inner.body, inner.frame) if fits else wrapper


def wrapped(formals: Value, body: list[Value]) -> str | None:
    """The name of the function that a body only hands its arguments on to."""
    names = names_in(formals)
    match body:
        case [List(Symbol(f), operands)] if type(names) is tuple and names_in(operands) == names:
            return f if len({f, *names}) > len(names) else None
    return None


class Buggy:
    def closure(self, mnemonic: str, formals: Value, body: list[Value]) -> None:
        if mnemonic != "LDF" or not (name := wrapped(formals, body)):
            return super().closure(mnemonic, formals, body)
        entry = self.label()
        self.emit("LDF", names_in(formals), entry)
        self.emit("ETA", name)
        self.emit("RTN")
        self.place(entry)
        self.sequence(body)


language = semwb.language("skeme").extend("skeme-eta-reduction", compiler=Buggy, instructions=[ETA])
