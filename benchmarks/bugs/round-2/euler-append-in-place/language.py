"""v <- v & (...) extends v's list in place, though another variable may share it."""

from typing import Any

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame
from machines.euler.state import EulerState
from machines.euler.values import checked
from semantics.runtime.costs import spend_on_items
from semwb.kit import instruction


@instruction("l1 l2 -- l")
def extend(m: EulerState, l1: Any, l2: Any) -> list[Any]:
    """Add the elements of l2 to l1."""
    spend_on_items(len(checked(l1, list)) + len(checked(l2, list)))
    l1.extend(l2)
    return l1


class Buggy:
    def Assign(self, e: s.Assign, frame: Frame) -> None:
        match e.value:
            case s.Binary(s.Operand(s.Name() as v) as old, "&", more) if v == e.variable:
                self.compile(v, frame)
                self.binary(old, more, frame, "extend")
                self.emit("<-")
            case _:
                super().Assign(e, frame)


language = semwb.language("euler").extend(
    "euler-append-in-place", compiler=Buggy, instructions=[extend]
)
