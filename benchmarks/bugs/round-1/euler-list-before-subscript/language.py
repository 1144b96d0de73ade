"""In v[e] the list is fetched before e is evaluated, though e may give v another list."""

from typing import Any

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame
from machines.euler.state import EulerState
from machines.euler.values import deref
from semwb.kit import instruction


@instruction("v -- w")
def pin(m: EulerState, v: Any) -> Any:
    """The list deref(v). Anything else is left for `]` to report."""
    return deref(v) if type(deref(v)) is list else v


class Buggy:
    def Subscript(self, v: s.Subscript, frame: Frame) -> None:
        self.compile(v.variable, frame)
        self.emit("pin")
        self.compile(v.index, frame)
        self.emit("]")


language = semwb.language("euler").extend(
    "euler-list-before-subscript", compiler=Buggy, instructions=[pin]
)
