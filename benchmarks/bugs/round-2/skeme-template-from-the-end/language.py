"""A template's list is built from its end, so its holes are evaluated from right to left."""

import semwb
from machines.secd.state import SECDState
from machines.secd.values import EMPTY, List, Symbol, Value, items
from semwb.kit import instruction


@instruction("v w -- w v")
def SWAP(m: SECDState, v: Value, w: Value) -> tuple[Value, Value]:
    """Exchange the top two"""
    return w, v


class Buggy:
    def template(self, template: Value) -> str:
        match template:
            case List(Symbol("unquote" | "unquote-splicing"), length=2):
                pass
            case List() if self.room >= 0:
                self.room -= template.length
                self.emit("LDC", EMPTY)
                for part in reversed(items(template)):
                    joint = self.template(part)
                    self.emit("SWAP")
                    self.emit(joint)
                return "CONS"
        return super().template(template)


language = semwb.language("skeme").extend(
    "skeme-template-from-the-end", compiler=Buggy, instructions=[SWAP]
)
