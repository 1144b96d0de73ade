"""epl-mod: EPL with `a % b`, the remainder of its truncating division."""

from __future__ import annotations

from pathlib import Path

import semwb
from languages.epl.compiler import EplCompiler, Frame
from languages.epl.generator import EplGenerator, Surroundings
from languages.epl.syntax import Arithmetic
from languages.epl.text import PRODUCT, EplPrinter
from semwb.kit import Fault, State, case, instruction, node

HERE = Path(__file__).parent
BASE = "epl"


@node
class Mod(Arithmetic):
    left: Arithmetic
    right: Arithmetic


@instruction("z1 z2 -- z")
def REM(m: State, z1: int, z2: int) -> int:
    """The remainder of z1 / z2, which has the sign of z1."""
    if z2 == 0:
        raise Fault("division by zero")
    return abs(z1) % abs(z2) * (-1 if z1 < 0 else 1)


class Printing(EplPrinter):
    def Mod(self, a: Mod) -> str:
        return self.infix(a.left, "%", a.right, PRODUCT)


class Compiling(EplCompiler):
    def Mod(self, a: Mod, frame: Frame) -> None:
        self.compile(a.left, frame)
        self.compile(a.right, frame)
        self.emit("REM")


class Generating(EplGenerator):
    @case(Arithmetic, weight=2)
    def Mod(self, scope: Surroundings, size: int) -> Arithmetic:
        return Mod(self.expression(scope, size - 1), self.divisor(scope))


language = semwb.language(BASE).extend(
    "epl-mod",
    grammar='%extend term: term "%" factor -> mod',
    nodes=[Mod],
    rules=HERE / "epl-mod.rules",
    instructions=[REM],
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
    examples=HERE / "examples",
)
