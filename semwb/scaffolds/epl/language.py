"""newlang: EPL with `a % b`, the remainder of its truncating division."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import semwb
from languages.epl.compiler import EplCompiler, Frame
from semwb.kit import Fault, State, instruction

HERE = Path(__file__).parent
BASE = "epl"


@instruction("z1 z2 -- z")
def REM(m: State, z1: int, z2: int) -> int:
    """The remainder of z1 / z2, which has the sign of z1."""
    if z2 == 0:
        raise Fault("division by zero")
    return abs(z1) % abs(z2) * (-1 if z1 < 0 else 1)


class Compiling(EplCompiler):
    def Mod(self, a: Any, frame: Frame) -> None:
        self.binary(a.left, a.right, frame, "REM")


language = semwb.language(BASE).extend(
    "newlang",
    grammar='%extend term: term "%" factor -> mod(left, right)',
    rules=HERE / "newlang.rules",
    instructions=[REM],
    compiler=Compiling,
    examples=HERE / "examples",
)
