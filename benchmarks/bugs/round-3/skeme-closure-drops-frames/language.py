"""A closure lets go of frames that it names nothing of, though a macro or eval may reach them."""

import semwb
from languages.skeme.compiler import names_in
from machines.secd import instructions as standard
from machines.secd.state import SECDState
from machines.secd.values import Lambda, List, Symbol, Value, items, list_of
from semwb.kit import instruction


@instruction("f -- f", operands={"names": standard.FORMALS})
def TRIM(m: SECDState, names: tuple[str, ...], function: Lambda) -> Value:
    """Close f over the nearest frame with one of the names, unless one is yet to be defined"""
    frames = [function.frame]
    while frames[-1].link:
        frames.append(frames[-1].link)
    if all(any(name in frame.names for frame in frames) for name in names):
        needed = (frame for frame in frames if any(name in frame.names for name in names))
        function.frame = next(needed, frames[-1])
    return function


def symbols(form: Value) -> set[str]:
    parts = [form]
    for part in parts:
        if type(part) is List:
            parts += items(part)
    return {part.name for part in parts if type(part) is Symbol}


class Buggy:
    def closure(self, mnemonic: str, formals: Value, body: list[Value]) -> None:
        if mnemonic != "LDF":
            return super().closure(mnemonic, formals, body)
        entry = self.label()
        self.emit("LDF", names_in(formals), entry)
        self.emit("TRIM", tuple(sorted(symbols(list_of(body)) - symbols(formals))))
        self.emit("RTN")
        self.place(entry)
        self.sequence(body)


language = semwb.language("skeme").extend(
    "skeme-closure-drops-frames", compiler=Buggy, instructions=[TRIM]
)
